// What a hand-off needs, fetched while there is a signal.
import { signal } from "@preact/signals";
import type { ComponentType } from "preact";
import { api, onChance } from "../sync/api";
import { device, remembered } from "../sync/session";
import type { Kit } from "./types";

const SHEET = "/static/screens/handoff.js";
const RETRY_MS = 30_000;

export const kit = () => remembered<Kit | null>("hand-off", null);
/** The latest few, so that one can be opened again with no signal to list it. */
export const filmedIncidents = () => remembered<{ id: string; name: string }[]>("filmed", []);
/** Null if it could not be loaded. */
export const sheet = signal<{ Ways: ComponentType<{ kit: Kit }> } | null | undefined>(undefined);

export async function loadSheet(): Promise<void> {
  sheet.value = await import(SHEET).catch(() => null);
}

let fetched = false;

/** Once at each start, since a new password or release changes it. */
export async function fetchKit(): Promise<void> {
  if (fetched) return;
  const params = { path: { device: device.id } };
  // Not `answerTo`: a signal too poor for this may still carry entries.
  const answer = await api.GET("/api/v1/devices/{device}/hand-off/", { params }).catch(() => {});
  if (!answer?.data?.key) return;
  [kit().value, fetched] = [answer.data, true];
  if (!isSecureContext) await loadSheet(); // No service worker keeps it, so the page must.
}

/** With the camera's files, once the screen's own are kept. */
export async function prepareHandOff(): Promise<void> {
  onChance(fetchKit);
  setInterval(fetchKit, RETRY_MS);
  await navigator.serviceWorker?.ready;
  await fetchKit();
}
