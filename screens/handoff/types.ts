import type { Command, Schema, Snapshot } from "../schema/types";
import type { Entry } from "../sync/outbox";

/** What the server gave this account on this device: its key, and the rules of a code. */
export type Kit = Schema["HandOffKit"];

/** An entry on its way out, with its time settled. */
export interface Outgoing extends Pick<Entry<Command>, "command" | "incident" | "carried"> {
  at: number;
  offset: number;
  uncertain: boolean;
  paper: boolean;
}

export type Incoming = Omit<Entry<Command>, "user" | "order"> & Required<Pick<Entry, "carried">>;

/** What a code holds. */
export interface Parcel<Held> {
  incident: string;
  entries: Held[];
  /** By id: the incident's board, and that of any record that is being folded into it. */
  boards: Record<string, Snapshot>;
}
