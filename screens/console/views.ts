import type { Incident } from "../incident/context";

export const VIEWS = {
  command: "Hospital Command",
  receiving: "Receiving",
  radio: "By radio",
  bus: "Bus roster",
  census: "Census",
  messages: "Messages",
  requests: "Requests",
  duties: "Duties",
  details: "Details",
  status: "State report",
  ohare: "O'Hare calls",
  log: "Log",
  finish: "All Clear and forms",
};
export type View = keyof typeof VIEWS;

export const viewOf = ({ kept }: Incident) => kept<View | "">("desk-view", "");
