// What a hand-off needs, fetched while there is a signal.
import { signal } from "@preact/signals";
import { answerTo, api, onChance } from "../sync/api";
import { device, remembered } from "../sync/session";
import type { Kit } from "./types";

const CODE = "/static/screens/handoff.js";
const RETRY_MS = 30_000;

export type Code = typeof import("./code");

export const kit = () => remembered<Kit | null>("hand-off", null);
/** Null if it could not be loaded. */
export const code = signal<Code | null | undefined>(undefined);

export async function loadCode(): Promise<void> {
  code.value = await import(CODE).catch(() => null);
}

/** Once at each start, since a new password or release changes it. */
export function fetchKit(): void {
  let has = false;
  const attempt = async () => {
    if (has) return;
    const params = { path: { device: device.id } };
    // With no service worker to keep the code, the page must.
    if (!isSecureContext) void loadCode();
    try {
      kit().value = await answerTo(api.GET("/api/v1/devices/{device}/hand-off/", { params }));
      has = true;
    } catch {} // The one from the last start stands.
  };
  onChance(attempt);
  setInterval(attempt, RETRY_MS);
  void attempt();
}
