// Drains the outbox, in order. Two tabs may send one entry: its id makes the second a duplicate.
import { signal } from "@preact/signals";
import type { Command, Notice, Schema } from "../schema/types";
import { onChance, Refused, reach, request } from "./api";
import { iso, isSteady, onDeviceClock, rebase } from "./clock";
import { type Entry, put, waiting } from "./outbox";
import { checkIn, device, me } from "./session";

const BATCH = 100; // Small enough to get through a poor signal.
const RETRY_MS = 3000;

/** The server's warnings for what this tab sent, by command id. */
export const warnings = signal<Record<string, Notice[]>>({});
export const sent = new EventTarget();

let draining = false;

export async function drain(): Promise<void> {
  if (draining) return;
  draining = true;
  try {
    while (waiting.peek().length) {
      if (reach.peek() !== "ok" || !isSteady()) await checkIn();
      const queue = waiting.peek();
      const incident = queue[0]?.incident;
      // Only a run of one incident's: a fold must not overtake the other's declaration.
      const end = queue.findIndex((entry, place) => entry.incident !== incident || place === BATCH);
      if (incident) await send(incident, end < 0 ? queue : queue.slice(0, end));
    }
  } catch (error) {
    // The token changes at each sign-in, so a refusal may only mean that ours is old.
    if (error instanceof Refused && error.status === 403) await Promise.allSettled([checkIn()]);
  } finally {
    draining = false;
  }
}

async function send(incident: string, batch: Entry[]): Promise<void> {
  const body = { device: device.id, commands: batch.map(timed), sent_at: iso(Date.now()) };
  const options = { method: "POST", body, csrf: me.csrf_token } as const;
  let results: Partial<Schema["Result"]>[];
  try {
    ({ results } = await request<Schema["Results"]>(`incidents/${incident}/commands/`, options));
  } catch (error) {
    if (!(error instanceof Refused && [400, 413].includes(error.status))) throw error;
    // One entry has spoiled the whole request. Find it, so that it holds up no other.
    if (batch.length > 1) {
      for (const entry of batch) await send(incident, [entry]);
      return;
    }
    results = [{ error: error.notice }];
  }

  const settled = batch.map((entry, place): Entry => {
    const result = results[place];
    if (!result) throw new Error("The server left an entry unanswered.");
    if (result.error) return { ...entry, state: "rejected", error: result.error };
    if (result.warnings?.length) {
      warnings.value = { ...warnings.value, [entry.command.id]: result.warnings };
    }
    return {
      ...entry,
      state: "sent",
      seq: result.seq ?? 0,
      incident: result.folded_into ?? incident,
    };
  });
  await put(settled);
  sent.dispatchEvent(new Event("sent"));
}

function timed({ command, entered, observed }: Entry): Command {
  if (observed) return { ...command, at: iso(onDeviceClock(observed)) };
  const { at, uncertain } = rebase(entered);
  return { ...command, at: iso(at), time_uncertain: uncertain };
}

export function startSending(): void {
  // By timer, since Safari has no Background Sync.
  setInterval(drain, RETRY_MS);
  onChance(drain);
  void drain();
}
