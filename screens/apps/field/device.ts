// What a device needs in order to work with no signal, and whether this one has it.
import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { onChance } from "../../sync/api";

// While something is missing. A browser says that it is online before a request will work.
const ASK_AGAIN_MS = 5000;

const standalone = matchMedia("(display-mode: standalone)");
export const installed = signal(standalone.matches);
standalone.onchange = () => {
  installed.value = standalone.matches;
};

/** The browser's own offer to install, where it makes one. It can be used once. */
export const installOffer = signal<{ prompt(): Promise<unknown> } | undefined>(undefined);
addEventListener("beforeinstallprompt", (event) => {
  event.preventDefault(); // Its banner would cover the tabs.
  installOffer.value = event as never;
});

export const persistent = signal(false);

export async function askToPersist(): Promise<void> {
  persistent.value = !!(await navigator.storage?.persist?.());
}

/** What the service worker last found in its cache. */
export const saved = signal({ screen: false, camera: false });

export async function getReady(): Promise<void> {
  askToPersist().catch(console.warn);
  const workers = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  if (!workers) return; // Over plain HTTP there is none.
  workers.onmessage = ({ data }) => {
    saved.value = data;
  };
  const ask = async () => {
    await workers.register("worker.js");
    (await workers.ready).active?.postMessage("keep the scanner");
    // The same script, for the rest of the site: there it only stands in for a dead page.
    await workers.register("worker.js", { scope: "/" });
  };
  const check = () => void ask().catch(console.warn);
  const retry = () => (saved.peek().screen && saved.peek().camera) || check();
  workers.oncontrollerchange = check;
  onChance(check);
  setInterval(retry, ASK_AGAIN_MS);
  check();
}

/** The browser lets go of the lock whenever the page is hidden. */
export function useAwake(wanted: boolean): void {
  useEffect(() => {
    if (!wanted || !navigator.wakeLock) return;
    let held: Promise<WakeLockSentinel | undefined> | undefined;
    const release = () => void held?.then((lock) => lock?.release());
    const take = () => {
      if (document.hidden) return;
      release();
      held = navigator.wakeLock.request("screen").catch(() => undefined); // On a low battery.
    };
    take();
    document.addEventListener("visibilitychange", take);
    return () => {
      document.removeEventListener("visibilitychange", take);
      release();
    };
  }, [wanted]);
}
