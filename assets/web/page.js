// @ts-check
// What the pages share. All text goes in as text: no page ever parses markup.

/** It follows the `#`, which is sent to no server and so stands in no log. */
export const secret = location.hash.slice(1);
addEventListener("hashchange", () => location.reload());

const WAIT_MS = 15_000;

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @param {string} kind A tag with any classes, as in "p.muted".
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function make(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  return fill(element, children);
}

/** @type {(element: HTMLElement, children: Child[]) => HTMLElement} */
function fill(element, children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return element;
}

/** @type {(selector: string, ...children: Child[]) => void} */
export function show(selector, ...children) {
  const element = /** @type {HTMLElement} */ (document.querySelector(selector));
  element.hidden = !fill(element, children).hasChildNodes() && selector === "#signal";
}

/** @type {(words: string, href: string) => HTMLElement} */
export const link = (words, href) => Object.assign(make("a.button", words), { href });

/** @type {(words: string, phone?: string) => Child} */
export const call = (words, phone) => /\d/.test(phone ?? "") && link(words, `tel:${phone?.replace(/[^\d+]/g, "")}`);

/**
 * The status is 0 where nothing came back.
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<{status: number, body: any}>}
 */
export async function ask(path, body) {
  try {
    const response = await fetch(path, {
      method: body ? "POST" : "GET",
      headers: { Authorization: `Bearer ${secret.replace(/[^\w-]/g, "")}` },
      body: body && JSON.stringify(body),
      // A tap still goes out when the driver turns straight to the navigation.
      keepalive: Boolean(body),
      signal: AbortSignal.timeout(WAIT_MS),
    });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
}

/** @type {(status: number) => boolean} */
export const hasEnded = (status) => status === 401 || status === 403;

/**
 * Now, every so often, and whenever the page or the signal comes back.
 * @type {(work: () => unknown, everyMs: number) => void}
 */
export function keepDoing(work, everyMs) {
  const ifSeen = () => document.hidden || work();
  setInterval(ifSeen, everyMs);
  document.addEventListener("visibilitychange", ifSeen);
  addEventListener("online", work);
  work();
}
