import type { Signal } from "@preact/signals";
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { enter } from "../data/entering";
import type { Mirror } from "../data/mirror";
import { me, remembered } from "../data/session";
import type { Board, Draft } from "../types";

/** An incident as a screen has it: the board, with this device's waiting entries on top. */
export interface Incident {
  id: string;
  board: Board;
  mirror: Mirror;
  inCommand: boolean;
  enter(draft: Draft, label: string): string;
  /** A value that is remembered for this incident, such as a half-typed message. */
  kept<T>(name: string, initial: T): Signal<T>;
}

export function incidentOf(mirror: Mirror | undefined): Incident | undefined {
  const board = mirror?.board.value;
  if (!mirror || !board) return undefined;
  const seen = mirror.snapshot.value?.seq ?? 0;
  return {
    id: mirror.id,
    board,
    mirror,
    inCommand: me.role === "rhcc" || board.incident.incident_command.includes(me.organization),
    enter: (draft, label) => enter(mirror.id, { ...draft, seen }, label),
    kept: (name, initial) => remembered(`${mirror.id}:${name}`, initial),
  };
}

export const Current = createContext(undefined as unknown as Incident);
export const useIncident = () => useContext(Current);
