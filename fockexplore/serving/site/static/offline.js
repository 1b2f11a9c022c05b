// The service worker, which keeps one whole build of the site. The build puts `BUILD` in front.
/* global BUILD, clients, registration, skipWaiting */

const PREFIX = `fockexplore ${registration.scope} `;
const CACHE = PREFIX + BUILD.name;
const PATIENCE_MS = 3000;
const FILES = new Set(BUILD.files.map((path) => new URL(path, registration.scope).href));
// An asset's name changes with its content, so any copy of it is the right one. A course's own
// files may lie in the same folder, and keep their names.
const isAsset = (address) => BUILD.assets.some((path) => address === registration.scope + path);

async function keep(cache, address) {
  const known = isAsset(address) && (await caches.match(address));
  const response = known || (await fetch(address, { cache: isAsset(address) ? "force-cache" : "no-cache" }));
  if (!response.ok) throw new Error(`${address} could not be fetched.`);
  // A browser refuses, as a page, a response that a host has redirected to a shorter address.
  await cache.put(address, response.redirected ? new Response(await response.blob(), response) : response);
}

async function keepAll() {
  const cache = await caches.open(CACHE);
  await Promise.all([...FILES].map((address) => keep(cache, address)));
  await skipWaiting();
}

async function replaceEarlierBuilds() {
  const earlier = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(earlier.map((name) => caches.delete(name)));
  await clients.claim();
}

// Pages come from the host whenever it answers, so a rebuilt site shows at the next visit.
async function answer(request, address) {
  const kept = await caches.match(address, { cacheName: CACHE, ignoreVary: true });
  if (!kept) return fetch(request);
  if (isAsset(address)) return kept;
  const fresh = fetch(request, { cache: "no-cache" }).then((response) => (response.status < 500 ? response : kept), () => kept);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}

addEventListener("install", (event) => event.waitUntil(keepAll()));
addEventListener("activate", (event) => event.waitUntil(replaceEarlierBuilds()));
addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = ["", ".html", "index.html"].map((ending) => origin + pathname + ending).find((one) => FILES.has(one));
  if (address && event.request.method === "GET") event.respondWith(answer(event.request, address));
});
