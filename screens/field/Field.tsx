import type { ComponentType } from "preact";
import { me } from "../shared/data/session";
import { dutiesOf, label } from "../shared/directory";
import { Current, type Incident, useIncident } from "../shared/incident/context";
import { Badges, DrillStripe, Elapsed, ScalePrompt } from "../shared/incident/Heading";
import { unreadMessages } from "../shared/incident/Messages";
import { Opening, useChosen } from "../shared/incident/Opened";
import { PatientSheet } from "../shared/incident/PatientSheet";
import { chosenIncident } from "../shared/start";
import { Button, Segments } from "../shared/ui/controls";
import { Counts } from "../shared/ui/figures";
import { Banners, LastEntry, LinkState } from "../shared/ui/Link";
import { Menu } from "../shared/ui/Menu";
import { useFreshAdvice } from "./Advice";
import { ChartLookup } from "./Chart";
import { CommandTab } from "./CommandTab";
import { HospitalsTab } from "./HospitalsTab";
import { PatientsTab, SceneActions } from "./PatientsTab";
import { Start } from "./Start";
import { TransportTab } from "./TransportTab";
import { TriageTab } from "./TriageTab";
import { TABS, type Tab, tabOf, tabsFor } from "./tabs";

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
        <main>{mirror ? <Opening mirror={mirror} /> : <Start />}</main>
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
            <Counts of={row.counts} all />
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
  useFreshAdvice(tab.value === "transport");
  const unaccounted = Object.values(board.patients).filter(
    (one) => one.roll === "bus" && one.status === "on_scene",
  ).length;
  const conflicts = Object.values(board.patients).filter((patient) => patient.conflict).length;

  return (
    <>
      <main key={tab.value}>
        <View />
      </main>
      <LastEntry incident={incident.id}>
        <ScalePrompt />
      </LastEntry>
      <Segments
        class="tabs"
        label="Screens"
        bind={tab}
        options={offered.map((one) => [one, TABS[one]])}
        badges={{ patients: conflicts + unaccounted, command: unreadMessages(incident).length }}
      />
      <PatientSheet>{(about) => <SceneActions {...about} />}</PatientSheet>
    </>
  );
}
