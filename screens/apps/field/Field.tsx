import type { ComponentType } from "preact";
import { dutiesOf, label } from "../../board/directory";
import { apart, lookAlikePairs, wasOnTheBus } from "../../board/reading";
import { Banners, LastEntry, LinkState } from "../../frame/LinkState";
import { chosenIncident } from "../../frame/launch";
import { Menu } from "../../frame/Menu";
import { Current, type Incident, useIncident } from "../../incident/context";
import { Counts } from "../../incident/figures";
import { Badges, DrillStripe, Elapsed, ScalePrompt } from "../../incident/Heading";
import { unreadMessages } from "../../incident/Messages";
import { Opening, useChosen } from "../../incident/Opened";
import { PatientSheet } from "../../incident/PatientSheet";
import { me } from "../../sync/session";
import { Button, Segments } from "../../ui/controls";
import { useFreshAdvice } from "./Advice";
import { ChartLookup } from "./Chart";
import { ChooseIncident } from "./ChooseIncident";
import { CommandTab } from "./CommandTab";
import { HospitalsTab } from "./HospitalsTab";
import { Interruption } from "./Interruption";
import { PatientsTab, SceneActions } from "./PatientsTab";
import { TransportTab } from "./TransportTab";
import { TriageTab } from "./TriageTab";
import { TABS, type Tab, tabOf, tabsFor, useStartAtTop } from "./tabs";

const VIEWS: Record<Tab, ComponentType> = {
  triage: TriageTab,
  patients: PatientsTab,
  transport: TransportTab,
  hospitals: HospitalsTab,
  command: CommandTab,
};

export function Field() {
  const { mirror, incident } = useChosen();
  return (
    <>
      {incident?.board.incident.drill && <DrillStripe />}
      <TopBar incident={incident} />
      <Banners />
      {incident ? (
        <Current.Provider key={incident.id} value={incident}>
          <Scene />
        </Current.Provider>
      ) : (
        <main>{mirror ? <Opening mirror={mirror} /> : <ChooseIncident />}</main>
      )}
    </>
  );
}

function TopBar({ incident }: { incident: Incident | undefined }) {
  const row = incident?.board.incident;
  const leave = (close: () => void) => {
    chosenIncident().value = "";
    close();
  };
  return (
    <header class="topbar">
      <div class="summary grow">
        {row ? (
          <>
            <div>
              <h1>
                {dutiesOf(row.scale).label} <Elapsed of={row} />
              </h1>
              <p class="muted small">
                Lead: {label(row.lead_hospital)} <Badges of={{ ...row, drill: false }} />
              </p>
            </div>
            <Counts of={apart(row.counts, row.need_no_color)} all />
          </>
        ) : (
          <h1>Field</h1>
        )}
      </div>
      {me.role === "dispatcher" && (
        <a class="button" href="/dispatch/">
          Dispatch desk
        </a>
      )}
      <LinkState />
      <Menu tools={{ "Trauma chart": ChartLookup }}>
        {(close) => row && <Button onClick={() => leave(close)}>Another incident</Button>}
      </Menu>
    </header>
  );
}

function Scene() {
  const incident = useIncident();
  const offered = tabsFor();
  const tab = tabOf(incident.id);
  const View = VIEWS[offered.includes(tab.value) ? tab.value : "command"];
  const { board } = incident;
  useStartAtTop(tab.value);
  useFreshAdvice(tab.value === "transport");
  const unaccounted = Object.values(board.patients).filter(
    (one) =>
      wasOnTheBus(one, board.incident) && one.status === "on_scene" && one.category !== "black",
  ).length;
  const conflicts = Object.values(board.patients).filter(
    (one) => one.conflict || one.lowered_from,
  ).length;

  return (
    <>
      <main key={tab.value}>
        <View />
      </main>
      <Interruption />
      <LastEntry incident={incident.id} board={board}>
        <ScalePrompt />
      </LastEntry>
      <Segments
        class="tabs"
        label="Screens"
        bind={tab}
        options={offered.map((one) => [one, TABS[one]])}
        badges={{
          patients: conflicts + unaccounted,
          command: unreadMessages(incident).length + lookAlikePairs(board).length,
        }}
      />
      <PatientSheet>{(about) => <SceneActions {...about} />}</PatientSheet>
    </>
  );
}
