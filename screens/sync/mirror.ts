// This device's copy of one incident's board, kept current by the server's events.
import { computed, signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { Board, LogEntry, Snapshot } from "../schema/types";
import { answerTo, api, Refused } from "./api";
import { entries, forget, isCommand } from "./outbox";
import { sent } from "./sender";
import { me } from "./session";
import { Socket } from "./socket";
import { withDatabase } from "./storage";
import { withNewFields } from "./upgrading";

const KEEP_EVERY_MS = 1000;

export class Mirror {
  readonly snapshot = signal<Snapshot | undefined>(undefined);
  /** Why the server will not show this incident, if it will not. */
  readonly refusal = signal<string | undefined>(undefined);
  /** Entries of this device's that the snapshot does not have yet. */
  readonly pending = computed(() => {
    const seq = this.snapshot.value?.seq ?? 0;
    return entries.value
      .filter(isCommand)
      .filter(
        (e) =>
          e.incident === this.id &&
          (e.state === "waiting" || (e.state === "sent" && (e.seq ?? 0) > seq)),
      );
  });
  #fetched = false;
  #keeping: number | undefined;

  constructor(readonly id: string) {}

  get #key(): string {
    return `${me.username}:${this.id}`;
  }

  /** Follows the incident until the returned function is called. */
  follow(): () => void {
    const socket = new Socket<{ events: LogEntry[] }>({
      prepare: async () => {
        if (!this.#fetched) await this.#fetch();
        return `incidents/${this.id}/?after=${this.snapshot.peek()?.seq}`;
      },
      receive: ({ events }) => this.#apply(events),
    });
    withDatabase<Snapshot & { at: number }>((db) => db.get("boards", this.#key)).then((kept) => {
      if (!kept || this.snapshot.peek()) return;
      this.snapshot.value = { ...kept, board: withNewFields(kept.board) };
      socket.heardAt = kept.at;
    }, console.warn);
    const unsubscribe = this.snapshot.subscribe(() => this.#keepSoon(socket));
    const onSent = () => {
      socket.retry(); // The declaration may only now have arrived.
      this.#keepSoon(socket);
    };
    sent.addEventListener("sent", onSent);
    return () => {
      socket.close();
      unsubscribe();
      sent.removeEventListener("sent", onSent);
    };
  }

  async #fetch(): Promise<void> {
    try {
      const params = { path: { incident: this.id } };
      this.snapshot.value = await answerTo(api.GET("/api/v1/incidents/{incident}/", { params }));
      this.#fetched = true;
      this.refusal.value = undefined;
    } catch (error) {
      if (error instanceof Refused && [403, 404].includes(error.status)) {
        this.refusal.value = error.message;
      }
      throw error;
    }
  }

  #apply(events: LogEntry[]): void {
    const snapshot = this.snapshot.peek();
    const fresh = events.filter((event) => snapshot && event.seq > snapshot.seq);
    if (!snapshot || !fresh.length) return;
    const board: Record<string, Record<string, unknown>> = { ...snapshot.board };
    for (const { changes } of fresh) {
      for (const [table, rows] of Object.entries(changes) as [string, Record<string, unknown>][]) {
        const merged = table === "incident" ? rows : { ...board[table], ...rows };
        if (table !== "incident") for (const key in rows) if (!rows[key]) delete merged[key];
        board[table] = merged;
      }
    }
    this.snapshot.value = { seq: snapshot.seq + fresh.length, board: board as Board };
    // Closing can end the right to read it, which only a request will tell us.
    if ((board as Board).incident.status === "closed") this.#fetched = false;
  }

  #keepSoon({ heardAt }: { heardAt: number | undefined }): void {
    this.#keeping ??= setTimeout(() => {
      this.#keeping = undefined;
      const snapshot = this.snapshot.peek();
      if (!snapshot) return;
      withDatabase((db) => db.put("boards", { ...snapshot, at: heardAt }, this.#key)).then(
        () => forget(this.id, snapshot.seq),
        console.warn,
      );
    }, KEEP_EVERY_MS);
  }
}

const shared = new Map<string, { mirror: Mirror; users: number; stop?: () => void }>();

/** One mirror and one socket for each incident, for as long as any component shows it. */
export function useMirrors(ids: string[]): Mirror[] {
  const key = ids.join();
  const held = useMemo(
    () =>
      (key ? key.split(",") : []).map((id) => {
        const found = shared.get(id) ?? { mirror: new Mirror(id), users: 0 };
        shared.set(id, found);
        return found;
      }),
    [key],
  );
  useEffect(() => {
    for (const one of held) {
      one.users++;
      one.stop ??= one.mirror.follow();
    }
    return () => {
      for (const one of held) one.users--;
      // Later, so that a changed list keeps the sockets that it still needs.
      setTimeout(() => {
        for (const one of held.filter((one) => !one.users)) {
          one.stop?.();
          one.stop = undefined;
        }
      });
    };
  }, [held]);
  return held.map((one) => one.mirror);
}
