// @ts-check
// A driver's or a contractor's page. It shows the last work that came, with the taps that are still on their way.

import { keep, kept, post, send } from "./outbox.js";
import { ask, call, hasEnded, keepDoing, link, make, show } from "./page.js";

/**
 * @typedef {import("./page.js").Child} Child
 * @typedef {{time: string, expected: ?string, place: string, at: ?[number, number]}} Stop
 * @typedef {{kind: "job", id: string, digest: string, acceptance: string, progress: string, is_past: boolean, stops: Stop[],
 *   passenger: string, phone: string, flight: string, notes: string, needs: string[]}} Job
 * @typedef {{kind: "break", time: string, minutes: number, is_past: boolean}} Break
 * @typedef {{date: string, label: string, is_ready: boolean, is_live: boolean, is_on_shift: boolean, gone: string[],
 *   shift: ?{hours: string, cars: string[], start: string, is_seen: boolean}, items: (Job | Break)[]}} Day
 * @typedef {{name: string, firm?: string, firm_phone?: string, is_driver: boolean, days: Day[]}} Page
 */

const ASK_EVERY_MS = 10_000;
const UNDO_FOR_MS = 20_000;
const POSITION_EVERY_MS = 5_000;
/** The next step's button comes up under the thumb that pressed the last one. */
const DOUBLE_TAP_MS = 700;

/** @type {Record<string, string>} */
const STEP_AFTER = { waiting: "on_my_way", on_my_way: "arrived", arrived: "picked_up", picked_up: "dropped_off" };
/** @type {Record<string, string>} */
const STEP_WORDS = { on_my_way: "On my way", arrived: "Arrived", picked_up: "Picked up", dropped_off: "Dropped off", no_show: "No-show" };
/** @type {Record<string, string>} */
const NEWS_WORDS = { new: "New", changed: "Changed", declined: "Declined" };

/** @type {Map<string, boolean>} What the driver has opened or closed. */
const opened = new Map();
/** @type {?{words: string, at: number, number: number, undo: () => void}} `number` is that of its message. */
let last = null;
let [hasSignal, isOver, isAsking, asksAgain, drawn, calendar, positionTrouble] = [true, false, false, false, "", "", ""];
/** @type {?number} */
let watch = null;

/** @type {(day: Day) => Job[]} */
const jobsOf = (day) => day.items.filter((item) => item.kind === "job");
/** @type {(job: Job) => boolean} */
const isNews = (job) => !job.is_past && ["new", "changed"].includes(job.acceptance);

/** @type {(page: Page | undefined, message: import("./outbox.js").Message) => void} */
function applyTo(page, { date, what }) {
  const day = page?.days.find((day) => day.date === date);
  if (!day) return;
  for (const job of jobsOf(day)) {
    const progress = what.back_to ?? (what.tap in STEP_WORDS && what.tap);
    if (what.ride === job.id && progress) Object.assign(job, { progress, is_past: !(progress in STEP_AFTER) });
    if (what.accepts?.some((/** @type {{ride: string}} */ it) => it.ride === job.id)) job.acceptance = "accepted";
    if (what.declines?.includes(job.id)) job.acceptance = "declined";
  }
  if (what.start && day.shift) day.shift.is_seen = true;
  day.gone = day.gone.filter((id) => !what.lets_go?.includes(id));
}

/** @type {(kind: string, words: string, act: () => unknown) => HTMLElement} */
function button(kind, words, act) {
  const onclick = async () => {
    await act();
    draw();
    refresh();
  };
  return Object.assign(make(kind, words), { onclick });
}

/** @type {(words: string, undo: () => void) => void} */
function offerUndo(words, undo) {
  last = { words, at: Date.now(), number: kept().number, undo };
  setTimeout(draw, UNDO_FOR_MS + 50);
}

/** @type {(day: Day, job: Job, tap: string, minutes?: number) => void} */
function report(day, job, tap, minutes) {
  if (last && Date.now() - last.at < DOUBLE_TAP_MS) return;
  const words = STEP_WORDS[tap] ?? `${minutes} min late`;
  const of = post("/phone/tap", day.date, words, { tap, ride: job.id, minutes });
  const undo = { tap: "undo", of, ride: job.id, back_to: job.progress };
  offerUndo(words, () => post("/phone/tap", day.date, `Undo ${words}`, undo));
}

/** @type {(day: Day, jobs: Job[], rest?: object) => void} */
function accept(day, jobs, rest) {
  const accepts = jobs.map((job) => ({ ride: job.id, digest: job.digest }));
  post("/phone/reply", day.date, "Accept", { start: null, accepts, declines: [], lets_go: [], ...rest });
}

/** @type {(day: Day, job: Job) => void} */
function decline(day, job) {
  post("/phone/reply", day.date, "Decline", { start: null, accepts: [], declines: [job.id], lets_go: [] });
  offerUndo(`Declined ${job.id}`, () => accept(day, [job]));
}

/** @type {(at: [number, number]) => string} */
function navigation([lat, lon]) {
  const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  return isApple ? `https://maps.apple.com/?daddr=${lat},${lon}` : `geo:${lat},${lon}?q=${lat},${lon}`;
}

/** @type {(stop: Stop) => HTMLElement} */
function stopView({ time, expected, place, at }) {
  const words = make("div", make("p.time", time), expected && make("p.muted", `Planned for ${expected}`), make("p", place));
  return make("div.row", words, at && link("Navigate", navigation(at)));
}

/** @type {(key: string, kind: string, summary: Child[], isOpen: boolean, ...body: Child[]) => HTMLElement} */
function fold(key, kind, summary, isOpen, ...body) {
  const open = opened.get(key) ?? isOpen;
  const head = make("summary", ...summary);
  const details = Object.assign(make(kind, head, make("div.stack", ...body)), { open });
  head.onclick = () => opened.set(key, !details.open);
  return details;
}

/** @type {(page: Page, day: Day, job: Job, isNext: boolean) => Child[]} */
function actions(page, day, job, isNext) {
  if (job.is_past) return [];
  const [step, isWaiting] = [STEP_AFTER[job.progress], job.progress === "waiting"];
  const drives = page.is_driver && day.is_live && job.acceptance !== "declined";
  const late = [5, 10, 20].map((minutes) => button("button", `${minutes} min`, () => report(day, job, "late", minutes)));
  const waitsForOffice = page.is_driver && isNext && !day.is_live;
  return [
    waitsForOffice && make("p.muted", "“On my way” appears once the office has started the day."),
    drives && isNext && job.progress !== "picked_up" && make("div", make("p.muted", "Running late by"), make("div.buttons", ...late)),
    make(
      "div.buttons",
      job.acceptance !== "accepted" && button("button", "Accept", () => accept(day, [job])),
      drives && !isNext && button("button", STEP_WORDS[step], () => report(day, job, step)),
      drives && job.progress === "arrived" && button("button.danger", "No-show", () => report(day, job, "no_show")),
      isWaiting && job.acceptance !== "declined" && button("button.danger", "Decline", () => decline(day, job)),
    ),
  ];
}

/** @type {(page: Page, day: Day, job: Job, isNext: boolean) => HTMLElement} */
function jobView(page, day, job, isNext) {
  const tags = [!job.is_past && NEWS_WORDS[job.acceptance], STEP_WORDS[job.progress]];
  const marks = tags.flatMap((tag) => (tag ? [" ", make("span.tag", tag)] : []));
  const who = make("div", make("p", make("b", job.passenger || job.id)), job.phone && make("p.muted", job.phone));
  const body = [
    ...job.stops.map(stopView),
    make("div.row", who, call("Call", job.phone)),
    job.flight && make("p", `Flight ${job.flight}`),
    job.needs.length > 0 && make("p", ...job.needs.flatMap((need) => [make("span.tag", need), " "])),
    job.notes && make("p.notes", job.notes),
    ...actions(page, day, job, isNext),
  ];
  if (isNext) return make("article.card.next", make("h2", `Next: ${job.id}`, ...marks), ...body);
  const summary = [make("span.time", job.stops[0].time), ` ${job.stops[0].place}`, ...marks];
  return fold(day.date + job.id, isNews(job) ? "details.card.news" : "details.card", summary, !page.is_driver && isNews(job), ...body);
}

/** @type {(page: Page, day: Day) => Child} */
function newsView(page, day) {
  const [jobs, start] = [jobsOf(day).filter(isNews), day.shift?.is_seen === false && day.shift.start];
  const count = (/** @type {string} */ acceptance) => {
    const { length } = jobs.filter((job) => job.acceptance === acceptance);
    return length > 0 && `${length} ${acceptance} ${page.is_driver ? "job" : "offer"}${length > 1 ? "s" : ""}.`;
  };
  const gone = day.gone.length > 0 && `No longer yours: ${day.gone.join(", ")}.`;
  const lines = [start && `You work ${day.shift?.hours}.`, count("new"), count("changed"), gone].filter(Boolean);
  const answer = () => accept(day, jobs, { start: start || null, lets_go: day.gone });
  const words = jobs.length > 1 ? "Accept all" : jobs.length > 0 ? "Accept" : "Seen";
  return lines.length > 0 && make("section.card.news", make("div.row", make("div", ...lines.map((line) => make("p", make("b", line)))), button("button.primary", words, answer)));
}

/** @type {(page: Page, day: Day, next?: Job) => Child[]} */
function dayView(page, day, next) {
  const itemView = (/** @type {Job | Break} */ item) =>
    item.kind === "job" ? jobView(page, day, item, item === next) : make("p.rest", `${item.time} Break, ${item.minutes} min`);
  const [past, coming] = [jobsOf(day).filter((job) => job.is_past), day.items.filter((item) => !item.is_past)];
  const shift = day.shift && `${day.shift.hours} · ${day.shift.cars.join(", then ")}`;
  const nothing = day.is_ready ? (past.length > 0 ? "All done." : "No work.") : "The plan is not ready yet.";
  return [
    make("div", make("h2", day.label), shift && make("p.muted", shift)),
    newsView(page, day),
    ...coming.map(itemView),
    coming.length === 0 && make("p.rest", nothing),
    past.length > 0 && fold(day.date, "details.card", [`Earlier (${past.length})`], false, ...past.map(itemView)),
  ];
}

/** @returns {HTMLElement} */
function settingsView() {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: kept().consents === true });
  box.onchange = () => {
    keep((it) => (it.consents = box.checked));
    positionTrouble = "";
    draw();
  };
  const getLink = async () => (calendar = (await ask("/phone/calendar", {})).body.link ?? "");
  return make(
    "section.card",
    make("label.row", "Share my position with the office", box),
    make("p.muted", positionTrouble || "Only during your shift, and while this page is open."),
    calendar ? link("Add to my calendar", calendar.replace(/^https?/, "webcal")) : button("button", "Get a calendar link", getLink),
    calendar && make("p.muted", calendar),
  );
}

/** @param {boolean} isWanted */
function followPosition(isWanted) {
  if (!isWanted && watch !== null) {
    navigator.geolocation.clearWatch(watch);
    watch = null;
  } else if (isWanted && watch === null) {
    let sentAt = 0;
    const tell = (/** @type {GeolocationPosition} */ { coords, timestamp }) => {
      if (Date.now() - sentAt < POSITION_EVERY_MS) return;
      [sentAt, positionTrouble] = [Date.now(), ""];
      ask("/phone/position", { lat: coords.latitude, lon: coords.longitude, age_s: Math.max(0, sentAt - timestamp) / 1000 });
    };
    const fail = () => {
      positionTrouble = isSecureContext ? "The phone gives no position. Allow it in the browser." : "A phone gives its position only over HTTPS.";
      draw();
    };
    watch = navigator.geolocation.watchPosition(tell, fail, { enableHighAccuracy: true });
  }
}

/** @returns {void} */
function draw() {
  const { waiting, refused, refused_number, consents, at } = kept();
  /** @type {Page | undefined} */
  const page = structuredClone(kept().page);
  waiting.forEach((message) => applyTo(page, message));
  if (last && (Date.now() - last.at > UNDO_FOR_MS || last.number === refused_number)) last = null;
  const since = at && new Date(at).toLocaleTimeString([], { timeStyle: "short" });
  const unsent = waiting.length > 0 ? ` ${waiting.length} to send later.` : since ? ` As of ${since}.` : "";
  show("#signal", !hasSignal && !isOver && `No signal.${unsent}`);
  followPosition(consents === true && page?.days.some((day) => day.is_on_shift) === true);

  // Drawing anew would take a button from under a finger.
  const state = JSON.stringify([page, refused, last?.at, isOver, calendar, positionTrouble]);
  if (state === drawn) return;
  drawn = state;
  show("footer");
  if (isOver) return show("main", make("h1", "This link has ended"), make("p", "Ask the office for a new one."));
  if (!page) return;
  const open = page.days.flatMap((day) => jobsOf(day).map((job) => ({ day, job })));
  const own = open.filter(({ job }) => page.is_driver && !job.is_past && job.acceptance !== "declined");
  const next = own.find(({ job }) => job.progress !== "waiting") ?? own.at(0);
  const dismiss = button("button", "Close", () => keep((it) => (it.refused = [])));
  show(
    "main",
    make("header", make("div", make("h1", page.name), page.firm && make("p.muted", page.firm)), call("Call the office", page.firm_phone)),
    ...page.days.flatMap((day) => dayView(page, day, next?.job)),
    page.is_driver && settingsView(),
  );
  const undo = () => {
    last?.undo();
    last = null;
  };
  const step = next?.day.is_live && STEP_AFTER[next.job.progress];
  show(
    "footer",
    refused.length > 0 && make("div.card.refused", make("div.row", make("p", refused.join(" ")), dismiss)),
    last && make("div.row", `✓ ${last.words}`, button("button", "Undo", undo)),
    step && next && button("button.primary", STEP_WORDS[step], () => report(next.day, next.job, step)),
  );
}

/**
 * One at a time, so that taps arrive in order and old work never replaces newer.
 * @returns {Promise<void>}
 */
async function refresh() {
  asksAgain = true;
  if (isAsking || isOver) return;
  for (isAsking = true; asksAgain; draw()) {
    asksAgain = false;
    const isSent = await send((it, message) => applyTo(it.page, message));
    const { status, body } = await ask("/phone/work");
    [hasSignal, isOver] = [isSent && status === 200, hasEnded(status)];
    if (status === 200 || isOver) keep((it) => Object.assign(it, { page: isOver ? undefined : body, at: Date.now() }));
  }
  isAsking = false;
}

draw();
keepDoing(refresh, ASK_EVERY_MS);
navigator.serviceWorker?.register("/offline.js").catch(() => undefined);
