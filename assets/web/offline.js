// @ts-check
// A service worker, so that the driver's page opens with no signal. It keeps the page's files, and nobody's work.

const FILES = ["/work", "/page.css", "/page.js", "/work.js", "/outbox.js", "/icon.png"];
/** With a weak signal, the kept file is better than a wait. */
const WAIT_MS = 3_000;

/** @type {(path: string) => Promise<Response>} */
async function newestOrKept(path) {
  const cache = await caches.open("runsheet");
  const kept = await cache.match(path);
  const newest = await fetch(path, { signal: kept && AbortSignal.timeout(WAIT_MS) }).catch(() => Response.error());
  if (newest.ok) await cache.put(path, newest.clone());
  return newest.ok ? newest : (kept ?? newest);
}

addEventListener("install", (/** @type {any} */ event) => event.waitUntil(Promise.all(FILES.map(newestOrKept))));
addEventListener("fetch", (/** @type {any} */ event) => {
  const { pathname } = new URL(event.request.url);
  if (FILES.includes(pathname)) event.respondWith(newestOrKept(pathname));
});
