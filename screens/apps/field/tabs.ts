import { useLayoutEffect } from "preact/hooks";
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

/** On a short screen the whole page scrolls, and a new view must not open halfway down. */
export function useStartAtTop(view: unknown): void {
  useLayoutEffect(() => {
    for (const box of document.querySelectorAll("#screen, #screen > main")) box.scrollTo(0, 0);
  }, [view]);
}

/** A dispatcher can declare and follow an incident, but does not triage or transport. */
export const tabsFor = (): Tab[] =>
  me.role === "field" ? (Object.keys(TABS) as Tab[]) : ["hospitals", "command"];

/** A guest has no part in command, and finds its messages in that tab's place. */
export const tabName = (tab: Tab) => (tab === "command" && me.guest ? "Messages" : TABS[tab]);
