// Every command waits here, on disk, until the board shows it. All of a browser's tabs share it.
import { computed, signal } from "@preact/signals";
import type { Command, Notice, Schema } from "../schema/types";
import { CALLS, type CallChange } from "./calls";
import type { Moment } from "./clock";
import { me } from "./session";
import { withDatabase } from "./storage";

export interface Author extends Pick<Schema["Me"], "organization" | "role"> {
  by: number;
  device: string;
}

export interface Entry<Content = Command | CallChange> {
  command: Content;
  incident: string;
  user: string;
  order: number;
  label: string;
  entered: Moment;
  /** The server's time that the user gave, for an entry from paper notes. */
  observed?: number;
  /** One that is `held` is shown and passed on, but this device cannot deliver it. */
  state: "waiting" | "sent" | "rejected" | "set_aside" | "held";
  seq?: number;
  error?: Notice;
  /** Set if another device made it. `copy` is a hash of what was filmed. */
  carried?: Author & { text: string; signature: string; copy: string };
}

/** A copy never takes the place of its original, of a copy that differs, or of another user's. */
export const keyOf = ({ command, carried, user }: Entry) =>
  carried ? `${command.id} ${carried.copy} ${user}` : command.id;

// The store's key is the command's id.
const withId = (entry: Entry, id: string) => ({ ...entry, command: { ...entry.command, id } });
const toDisk = (entry: Entry) => withId(entry, keyOf(entry));
const fromDisk = (entry: Entry) =>
  entry.carried ? withId(entry, entry.command.id.replace(/ .*/, "")) : entry;

export const isCall = (entry: Entry): entry is Entry<CallChange> => entry.incident === CALLS;
export const isCommand = (entry: Entry): entry is Entry<Command> => !isCall(entry);

const stored = signal<Entry[]>([]);
/** Changes that are not on disk yet. They stand over what is. */
const unsaved = signal(new Map<string, Entry>());
/** Set while a write has failed: entries then live only as long as the page. */
export const storageFailed = signal(false);

const everyones = computed(() =>
  [...stored.value.filter((e) => !unsaved.value.has(keyOf(e))), ...unsaved.value.values()].sort(
    (a, b) => a.order - b.order,
  ),
);
export const entries = computed(() => everyones.value.filter((e) => e.user === me.username));
export const othersWaiting = computed(() =>
  everyones.value.filter((e) => e.user !== me.username && e.state === "waiting"),
);
export const waiting = computed(() => entries.value.filter((e) => e.state === "waiting"));
export const rejected = computed(() => entries.value.filter((e) => e.state === "rejected"));

const tabs = new BroadcastChannel("mci-outbox");
tabs.onmessage = () => void load();

// One at a time, so that a slow read never brings back an older state.
let queue = Promise.resolve();
function inTurn(work: () => Promise<void>): Promise<void> {
  queue = queue.then(work).catch((error) => {
    console.warn("The outbox could not use storage", error);
    storageFailed.value = true;
  });
  return queue;
}

async function read(): Promise<void> {
  stored.value = (await withDatabase((db) => db.getAll("outbox"))).map(fromDisk);
}

export const load = () => inTurn(read);
export const nextOrder = () => (everyones.peek().at(-1)?.order ?? 0) + 1;

/** Adds or replaces entries. The screen shows them at once; the promise is for the disk. */
export function put(changed: Entry[]): Promise<void> {
  unsaved.value = new Map([...unsaved.peek(), ...changed.map((e) => [keyOf(e), e] as const)]);
  return inTurn(async () => {
    const writing = unsaved.peek();
    await withDatabase(async (db) => {
      const { store, done } = db.transaction("outbox", "readwrite", { durability: "strict" });
      await Promise.all([
        done,
        (async () => Promise.all([...writing.values()].map((e) => store.put(toDisk(e)))))(),
      ]);
    });
    await read();
    unsaved.value = new Map([...unsaved.peek()].filter(([id, e]) => writing.get(id) !== e));
    storageFailed.value = false;
    tabs.postMessage(null);
  });
}

/** Forgets entries that are on the server, and in the board that this device keeps. */
export function forget(incident: string, upToSeq: number): Promise<void> {
  return inTurn(async () => {
    const done = stored
      .peek()
      .filter((e) => e.incident === incident && e.state === "sent" && (e.seq ?? 0) <= upToSeq);
    if (!done.length) return;
    await withDatabase(async (db) => {
      const { store } = db.transaction("outbox", "readwrite");
      await Promise.all(done.map((entry) => store.delete(keyOf(entry))));
    });
    await read();
  });
}

addEventListener("beforeunload", (event) => {
  if ([...unsaved.peek().values()].some((e) => e.state === "waiting")) event.preventDefault();
});
