// Who is using this device, and the plan and directory that it keeps for use offline.
import { type Signal, signal } from "@preact/signals";
import type { Reference, Schema } from "../schema/types";
import { answerTo, api, onChance, reach } from "./api";
import { forgetCensuses, permitCensuses } from "./census";
import { setByServer } from "./clock";
import { visit } from "./guests";
import { local } from "./local";
import { uuid } from "./storage";

// On a poor signal, what the device kept is better than a longer wait.
const START_PATIENCE_MS = 2500;
const CATCH_UP_MS = 60_000;
const ROADS_PATIENCE_MS = 300_000;

export let me: Schema["Me"];
export let device: { id: string; callSign: string };
export const reference = signal(local.get<Reference>("reference")) as Signal<Reference>;
/** The imported drive times, if the region has any and they have reached this device. */
export const roads = signal(local.get<Schema["Roads"]>("roads"));

export function become(user: typeof me): void {
  me = user;
  visit.value = user.guest ?? undefined;
}

// Both last through a lost signal and a reload, until the server says otherwise.
reach.subscribe((state) => {
  if (state !== "signed_out") return;
  forgetCensuses();
  const user = me ?? local.get<typeof me>("me");
  if (!user?.guest) return;
  const guest = { ...user.guest, cut_off: true };
  local.set("me", { ...user, guest });
  become({ ...user, guest });
});

api.use({
  onRequest({ request }) {
    if (request.method !== "GET") request.headers.set("X-CSRFToken", me.csrf_token);
  },
});

/** Asks the server who is signed in. If it is someone else now, the page starts over as them. */
export async function checkIn(): Promise<void> {
  const fresh = await answerTo(api.GET("/api/v1/me/"));
  setByServer(fresh.now);
  local.set("me", fresh);
  permitCensuses(fresh);
  if (me && me.username !== fresh.username) {
    location.assign("/");
    throw new Error("Someone else has signed in.");
  }
  become(fresh);
}

let referenceIsOwed = false;
let fetchingRoads = false;

export async function refreshReference(): Promise<void> {
  referenceIsOwed = true;
  // The client's types take the schema's pairs for lists.
  reference.value = (await answerTo(api.GET("/api/v1/reference/"))) as Reference;
  local.set("reference", reference.value);
  referenceIsOwed = false;
  // Nothing waits for them: they are larger than the rest, and there is the estimate meanwhile.
  refreshRoads().catch(console.warn);
}

async function refreshRoads(): Promise<void> {
  // What an earlier release kept has no version.
  const wanted = reference.peek().roads_version ?? undefined;
  if (wanted === roads.peek()?.version) return;
  if (!wanted) return keepRoads(undefined);
  if (fetchingRoads) return;
  fetchingRoads = true;
  try {
    // Not `answerTo`: a signal too poor for these may still carry entries.
    const { data } = await api.GET("/api/v1/roads/", {
      fetch: (request) =>
        fetch(request, { priority: "low", signal: AbortSignal.timeout(ROADS_PATIENCE_MS) }),
    });
    if (data?.columns) keepRoads(data.version ? data : undefined);
    // The table changed on the way, so one of the two is behind.
    if (data?.columns && data.version !== reference.peek().roads_version) referenceIsOwed = true;
  } finally {
    fetchingRoads = false;
  }
}

function keepRoads(table: Schema["Roads"] | undefined): void {
  roads.value = table;
  local.set("roads", undefined); // If the new one does not fit, the old must not come back.
  local.set("roads", table);
}

/** Fetches what a lost signal kept from this device. */
function catchUp(): void {
  (referenceIsOwed ? refreshReference() : refreshRoads()).catch(console.warn);
}

async function register(): Promise<typeof device> {
  const id = uuid();
  const params = { path: { device: id } };
  const answer = await answerTo(api.PUT("/api/v1/devices/{device}/", { params }));
  const registered = local.get<typeof device>("device") ?? { id, callSign: answer.call_sign };
  local.set("device", registered);
  return registered;
}

export async function startSession(): Promise<void> {
  const kept = { me: local.get<typeof me>("me"), device: local.get<typeof device>("device") };
  const online = Promise.all([checkIn(), refreshReference()]);
  if (kept.me && kept.device && reference.value) {
    const patience = new Promise((resolve) => setTimeout(resolve, START_PATIENCE_MS));
    await Promise.race([Promise.allSettled([online]), patience]);
    become(me ?? kept.me);
    device = kept.device;
  } else {
    await online;
    device = kept.device ?? (await register());
  }
  onChance(catchUp);
  setInterval(catchUp, CATCH_UP_MS);
  void navigator.storage?.persist?.();
}

/** Only those who do may triage a patient or correct their record. */
export const seesPatients = () => me.role === "field" || me.role === "ecrn";

export const signInUrl = () => `/sign-in/?next=${encodeURIComponent(location.pathname)}`;
export const isSignedOut = () => reach.value === "signed_out";

const memory = new Map<string, Signal<unknown>>();

/** A value of this user's that outlasts a reload: the view they are on, or what they were typing. */
export function remembered<T>(name: string, initial: T): Signal<T> {
  const key = `${me.username}:${name}`;
  let value = memory.get(key) as Signal<T> | undefined;
  if (!value) {
    value = signal(local.get<T>(key) ?? initial);
    const blank = JSON.stringify(initial);
    value.subscribe((next) => local.set(key, JSON.stringify(next) === blank ? undefined : next));
    memory.set(key, value);
  }
  return value;
}

let madeUp = 0;

/** A tag for a patient who has none. The call sign makes it unique across offline devices. */
export function makeUpTag(): string {
  madeUp = Math.max(madeUp, local.get<number>("made-up") ?? 0) + 1;
  local.set("made-up", madeUp);
  return `${device.callSign}-${madeUp}`;
}

export const isMadeUp = (tag: string) => /^[A-Z]{2,4}-\d+$/.test(tag);
