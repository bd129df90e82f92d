import { me, remembered } from "../../sync/session";

export const TABS = {
  triage: "Triage",
  patients: "Patients",
  transport: "Transport",
  hospitals: "Hospitals",
  command: "Command",
};
export type Tab = keyof typeof TABS;

export const tabOf = (incident: string) => remembered<Tab>(`${incident}:tab`, "triage");

/** A dispatcher can declare and follow an incident, but does not triage or transport. */
export const tabsFor = (): Tab[] =>
  me.role === "field" ? (Object.keys(TABS) as Tab[]) : ["hospitals", "command"];
