// The only names that a device keeps: an open evacuation's, for the user who is signed in.
import type { Schema } from "../schema/types";
import { local } from "./local";

export type Census = Record<
  string,
  Partial<Pick<Schema["Identity"], "name" | "room" | "do_not_disclose">>
>;

/** Only the server's word that the user is signed in makes this. Without it, nothing is kept. */
interface Kept {
  user: string;
  incidents: Record<string, Census>;
}

const read = () => local.get<Kept>("census");

export const forgetCensuses = () => local.set("census", undefined);

export function permitCensuses({ username, reads_names }: Schema["Me"]): void {
  if (!reads_names) forgetCensuses();
  else if (read()?.user !== username) local.set("census", { user: username, incidents: {} });
}

export function keptCensus(user: string, incident: string): Census | undefined {
  const kept = read();
  return kept?.user === user ? kept.incidents[incident] : undefined;
}

export function keepCensus(user: string, incident: string, census: Census): void {
  const kept = read();
  if (kept?.user !== user) return;
  if (JSON.stringify(kept.incidents[incident]) === JSON.stringify(census)) return;
  forgetCensuses(); // If the new one does not fit, the old must not pass for it.
  local.set("census", { user, incidents: { ...kept.incidents, [incident]: census } });
}

export function keepCensusesOnlyOf(isOpen: (incident: string) => boolean): void {
  const kept = read();
  if (!kept || Object.keys(kept.incidents).every(isOpen)) return;
  const open = Object.entries(kept.incidents).filter(([incident]) => isOpen(incident));
  local.set("census", { ...kept, incidents: Object.fromEntries(open) });
}
