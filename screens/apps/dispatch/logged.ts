// The agency's calls. Each change waits on this device, under a key of its own, until it is taken.
import { computed, signal } from "@preact/signals";
import type { Schema } from "../../schema/types";
import { onChance, Refused, request } from "../../sync/api";
import { local } from "../../sync/local";
import { checkIn, me } from "../../sync/session";
import { uuid } from "../../sync/storage";

const REFRESH_MS = 3000;

export type Call = Schema["LoggedCall"];
type Change = { call: string } & (
  | { method: "PUT"; body: Schema["NewCall"] }
  | { method: "POST"; body: Partial<Schema["FollowUp"]> }
);
type Kept = Change & { key: string; refusal?: string };

export const calls = signal<Call[]>([]);
/** Held here too, in case the device cannot store them. */
const kept = signal<Kept[]>([]);
export const unsent = computed(() => kept.value.filter((change) => !change.refusal));
export const refused = computed(() => kept.value.filter((change) => change.refusal));

const prefix = () => `${me.username}:call:`;
let made = 0;

function keep(change: Kept): void {
  local.set(change.key, change);
  kept.value = [...kept.peek().filter(({ key }) => key !== change.key), change];
}

export function discard({ key }: Kept): void {
  local.set(key, undefined);
  kept.value = kept.peek().filter((change) => change.key !== key);
}

export function record(change: Change): void {
  made = Math.max(Date.now(), made + 1);
  keep({ ...change, key: `${prefix()}${made}:${uuid()}` });
  void exchange();
}

let running = Promise.resolve();

/** One at a time, so that a follow-up never overtakes its call. */
function exchange(): Promise<void> {
  running = running.then(sendThenFetch).catch(() => checkIn().catch(() => undefined));
  return running;
}

async function sendThenFetch(): Promise<void> {
  for (const change of unsent.peek()) {
    const { call, method, body } = change;
    try {
      const options = { method, body, csrf: me.csrf_token };
      const now = await request<Call>(`dispatch/calls/${call}/`, options);
      const known = calls.peek().some(({ id }) => id === call);
      calls.value = known
        ? calls.peek().map((c) => (c.id === call ? now : c))
        : [now, ...calls.peek()];
      discard(change);
    } catch (error) {
      if (!(error instanceof Refused && [400, 404].includes(error.status))) throw error;
      keep({ ...change, refusal: error.message });
    }
  }
  calls.value = (await request<Schema["RecentCalls"]>("dispatch/calls/")).calls;
}

export async function startLogging(): Promise<void> {
  kept.value = local.keys(prefix()).flatMap((key) => local.get<Kept>(key) ?? []);
  addEventListener("beforeunload", (event) => {
    if (unsent.peek().some(({ key }) => !local.get(key))) event.preventDefault();
  });
  onChance(exchange);
  for (;;) {
    await exchange();
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  }
}
