// @ts-check
// What a phone keeps: its taps until the server has them, and its last work for when there is no signal.

import { ask, hasEnded, secret } from "./page.js";

/**
 * @typedef {{path: string, number: number, date: string, at: number, words: string, what: any}} Message
 * @typedef {{phone: number, number: number, waiting: Message[], refused: string[], refused_number?: number, page?: any, at?: number, consents?: boolean}} Kept
 */

const KEY = `runsheet:${secret.slice(0, 8)}`;
/** Of other links: passengers' details do not stay on a phone for good. */
const FORGET_AFTER_MS = 2 * 24 * 3600 * 1000;

/** @type {Kept} Stands in where the browser stores nothing. */
let inMemory = { phone: crypto.getRandomValues(new Uint32Array(1))[0], number: 0, waiting: [], refused: [] };

/** @returns {Kept} */
export function kept() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "null") ?? inMemory;
  } catch {
    return inMemory;
  }
}

/** @param {(kept: Kept) => unknown} change */
export function keep(change) {
  change((inMemory = kept()));
  try {
    localStorage.setItem(KEY, JSON.stringify(inMemory));
    for (const key of Object.keys(localStorage).filter((key) => key !== KEY && key.startsWith("runsheet:"))) {
      if (Date.now() - JSON.parse(localStorage[key]).at > FORGET_AFTER_MS) localStorage.removeItem(key);
    }
  } catch {
    // It lasts as long as the page.
  }
}

/**
 * Returns its number, which makes sending it twice harmless.
 * @type {(path: string, date: string, words: string, what: object) => number}
 */
export function post(path, date, words, what) {
  keep((it) => it.waiting.push({ path, number: ++it.number, date, at: Date.now(), words, what }));
  return kept().number;
}

/**
 * Sends all in order, and says whether it could. `counted` hears of each that the server took.
 * @type {(counted: (kept: Kept, message: Message) => void) => Promise<boolean>}
 */
export async function send(counted) {
  while (kept().waiting.length > 0) {
    const { phone, waiting: [message] } = kept();
    const { path, number, date, at, words, what } = message;
    const { status, body } = await ask(path, { ...what, phone, number, date, age_s: Math.max(0, Date.now() - at) / 1000 });
    if ([0, 408, 429].includes(status) || status >= 500) return false;
    keep((it) => {
      it.waiting = it.waiting.filter((other) => other.number !== number);
      if (status === 200) counted(it, message);
      else if (!hasEnded(status)) {
        it.refused.push(`“${words}” did not count: ${body.error}.`);
        it.refused_number = number;
      }
    });
  }
  return true;
}
