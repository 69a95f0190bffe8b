// @ts-check
// A passenger's page: the car and its expected time.

import { ask, call, hasEnded, keepDoing, make, show } from "./page.js";

/**
 * @typedef {{state: string, firm: string, firm_phone: string, date?: string, place?: string, booked?: ?string,
 *   car?: ?string, expected?: string, minutes?: number, km_away?: ?number}} Ride
 */

const ASK_EVERY_MS = 15_000;
/** @type {Record<string, string>} */
const STATES = {
  booked: "Your ride is booked",
  planned: "Your car is planned",
  on_the_way: "Your car is on its way",
  arrived: "Your car is here",
  on_board: "Have a good ride",
  done: "This ride is over",
  cancelled: "This ride is cancelled",
};

/** @param {Ride} ride */
function draw({ state, firm, firm_phone, date, place, booked, car, expected, minutes, km_away }) {
  const time = ["booked", "planned", "on_the_way"].includes(state) && (expected ?? booked);
  const away = typeof km_away === "number" ? `, ${km_away} km away` : "";
  show(
    "main",
    make("header", make("h1", firm || "Your ride"), call("Call us", firm_phone)),
    make(
      "section.card.next",
      make("h1", STATES[state]),
      time && make("p.huge", time),
      state === "on_the_way" && make("p", `${minutes ? `In about ${minutes} min` : "Any moment"}${away}`),
      car && make("p", "Car: ", make("b", car)),
      place && make("p", "From ", make("b", place)),
      date && make("p.muted", booked ? `Booked for ${booked} on ${date}` : date),
    ),
  );
}

keepDoing(async () => {
  const { status, body } = await ask("/phone/ride");
  show("#signal", status !== 200 && !hasEnded(status) && "No signal. This may be out of date.");
  if (status === 200) draw(body);
  if (hasEnded(status)) show("main", make("h1", "This link has ended"));
}, ASK_EVERY_MS);
