// Keeps one release of the site for use without a connection. `labreport site` writes `self.release` above this text.
// Only the page's address stays the same between releases, and the page names the files of its own; so a release takes
// over only when all of it is here, and a page that is open goes on with the old files.
const RELEASE = self.release;
const PAGE = self.registration.scope;
const PREFIX = `labreport ${PAGE} `; // other sites on this host have caches of their own
const CACHE = PREFIX + RELEASE.name;
const FILES = new Map(Object.entries(RELEASE.files).map(([address, integrity]) => [new URL(address, PAGE).href, integrity]));

async function fetched(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(`${response.status}: ${address}`);
  return response;
}

async function install() {
  const page = await (await fetched(`${PAGE}index.html`, { cache: "reload" })).text();
  if (!page.includes(RELEASE.name)) throw new Error("The page is of another release: the upload is not finished.");
  const cache = await caches.open(CACHE);
  const keep = async ([address, integrity]) => {
    await cache.put(address, (await caches.match(address)) ?? (await fetched(address, { integrity })));
  };
  await Promise.all([...FILES].map(keep));
  await cache.put(PAGE, new Response(page, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
  await self.skipWaiting();
}

/** The release before this one stays, for the pages that are still open. */
async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** The address under which the answer may be kept; null for what is not ours, such as a site in a folder below. */
function keptAs(request) {
  const address = request.url.split(/[?#]/)[0];
  if (address === PAGE || address === `${PAGE}index.html`) return PAGE;
  return FILES.has(address) || address.startsWith(`${PAGE}release-`) ? address : null;
}

async function answer(request, address) {
  const kept = await caches.match(address, address === PAGE ? { cacheName: CACHE } : {});
  return kept ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", ({ source }) => source.postMessage(RELEASE.name));
self.addEventListener("fetch", (event) => {
  const address = keptAs(event.request);
  if (address) event.respondWith(answer(event.request, address));
});
