// Generated types come from the server's OpenAPI schema, so `tsc` checks every command against it.
import type { components } from "./openapi";

export type Schema = components["schemas"];

export type Board = Omit<Schema["Board"], "hospitals"> & { hospitals: Record<string, HospitalRow> };
export type Category = Schema["Category"];
export type Command = Schema["Commands"]["commands"][number];
export type Hospital = Schema["HospitalListing"];
/** With what `withSharedBeds` adds from the other incidents. */
export type HospitalRow = Schema["HospitalRow"] & {
  elsewhere?: Room;
  borrowed?: boolean;
  takes_nobody?: Schema["Beds"]["takes_nobody"];
};
export type IncidentRow = Schema["IncidentRow"];
export type Listing = Schema["IncidentListing"];
export type LogEntry = Schema["LogEntry"];
export type Notice = Schema["Notice"];
export type Patient = Schema["PatientRow"];
export type Position = Schema["Position"];
export type Reference = Schema["Reference"];
export type Room = Schema["Room"];
export type Scale = Schema["Scale"];
export type Snapshot = Schema["Snapshot"];
export type Step = Schema["Step"];

type WithoutId<T> = T extends unknown ? Omit<T, "id"> : never;
/** A command before the outbox gives it an id. */
export type Draft = WithoutId<Command>;

export type Color = Category | "untriaged";
export const ROOM_COLORS = ["red", "yellow", "green"] as const;
export const CATEGORIES = [...ROOM_COLORS, "black"] as const;
export const COLORS = [...CATEGORIES, "untriaged"] as const;
