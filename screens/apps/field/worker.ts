// Keeps the field screen's files, so that it opens with no network. It never touches the API.
declare const RELEASE: string;

// The few service worker types in use. Their library cannot be loaded beside the DOM's.
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = self as unknown as {
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const CACHE = `field-${RELEASE}`;
const inStatic = (...names: string[]) => names.map((name) => `/static/screens/${name}`);
const SHELL = ["/field/", ...inStatic("field.js", "field.css", "site.css", "icon.svg")];
const SCANNER = inStatic("scanner.js", "zxing_reader.wasm");

async function keep(paths: string[]): Promise<void> {
  const cache = await caches.open(CACHE);
  // A redirect means the sign-in page, which must not be kept as the screen.
  await cache.addAll(paths.map((path) => new Request(path, { redirect: "error" })));
}

async function keepScanner(): Promise<void> {
  if (!(await caches.match(SCANNER[0] ?? "", { cacheName: CACHE, ignoreVary: true })))
    await keep(SCANNER);
}

worker.addEventListener("install", (event) => {
  event.waitUntil(keep(SHELL).then(() => worker.skipWaiting()));
});

worker.addEventListener("activate", (event) => {
  const older = caches.keys().then((names) => names.filter((name) => name !== CACHE));
  const dropped = older.then((names) => Promise.all(names.map((name) => caches.delete(name))));
  event.waitUntil(dropped.then(() => worker.clients.claim()));
});

// The scanner is large, so the page asks for it once it is up, and again at each start.
worker.addEventListener("message", (event) => event.waitUntil(keepScanner().catch(console.warn)));

worker.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (![...SHELL, ...SCANNER].includes(pathname)) return;
  // Kept files first: on a poor signal, the network fails slowly.
  const kept = caches.match(pathname, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
