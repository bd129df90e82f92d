import type { ComponentType } from "preact";
import { useEffect } from "preact/hooks";
import { dutiesOf, label } from "../../board/directory";
import { apart, lookAlikePairs, wasOnTheBus } from "../../board/reading";
import { Banners, LastEntry, LinkState } from "../../frame/LinkState";
import { chosenIncident } from "../../frame/launch";
import { Menu } from "../../frame/Menu";
import { HandOff } from "../../handoff/HandOff";
import { Current, type Incident, useIncident } from "../../incident/context";
import { Counts } from "../../incident/figures";
import { Badges, DrillStripe, Elapsed, ScalePrompt } from "../../incident/Heading";
import { Messages, unreadMessages } from "../../incident/Messages";
import { Opening, useChosen } from "../../incident/Opened";
import { PatientSheet } from "../../incident/PatientSheet";
import { SameEvent, twoRecords } from "../../incident/SameEvent";
import { keepCensusesOnlyOf } from "../../sync/census";
import { me } from "../../sync/session";
import { Button, Segments, setting } from "../../ui/controls";
import { useFreshAdvice } from "./Advice";
import { ChartLookup } from "./Chart";
import { ChooseIncident } from "./ChooseIncident";
import { CommandTab } from "./CommandTab";
import { useAwake } from "./device";
import { Guests, INVITE } from "./Guests";
import { HospitalsTab } from "./HospitalsTab";
import { Interruption } from "./Interruption";
import { PatientsTab, SceneActions } from "./PatientsTab";
import { Readiness } from "./Readiness";
import { TransportTab } from "./TransportTab";
import { TriageTab } from "./TriageTab";
import { type Tab, tabName, tabOf, tabsFor, useStartAtTop } from "./tabs";
import { useVisit, VisitOver } from "./Visit";

const VIEWS: Record<Tab, ComponentType> = {
  triage: TriageTab,
  patients: PatientsTab,
  transport: TransportTab,
  hospitals: HospitalsTab,
  command: () => (me.guest ? <Messages /> : <CommandTab />),
};

export function Field() {
  const over = useVisit();
  const { mirror, incident: chosen } = useChosen();
  const incident = over ? undefined : chosen;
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
        <main>
          {over ? (
            <VisitOver />
          ) : mirror ? (
            <Opening mirror={mirror} />
          ) : (
            !me.guest && (
              <>
                <Readiness />
                <ChooseIncident />
              </>
            )
          )}
        </main>
      )}
    </>
  );
}

const ChosenGuests = () => <Guests id={chosenIncident().value} />;

function TopBar({ incident }: { incident: Incident | undefined }) {
  const row = incident?.board.incident;
  const invites = incident?.inCommand && row?.status !== "closed";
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
      <Menu
        status={<Readiness />}
        tools={{
          "Hand off": HandOff,
          "Trauma chart": ChartLookup,
          ...(invites && { [INVITE]: ChosenGuests }),
        }}
      >
        {(close) =>
          row && !me.guest && <Button onClick={() => leave(close)}>Another incident</Button>
        }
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
  const closed = board.incident.status === "closed";
  useAwake(!closed);
  // With no signal, the feed cannot say that it has closed.
  useEffect(() => {
    if (closed) keepCensusesOnlyOf((id) => id !== incident.id);
  }, [closed, incident.id]);
  useFreshAdvice(tab.value === "transport");
  // Not a banner on the other tabs, which would move the colors under a finger.
  const twice = !!twoRecords([incident.id]);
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
        {tab.value === "command" && <SameEvent among={[incident.id]} />}
        <View />
      </main>
      <Interruption />
      <LastEntry incident={incident.id} board={board}>
        {twice && tab.value !== "command" ? (
          <Button class="primary" onClick={setting(tab, "command")}>
            Declared twice?
          </Button>
        ) : (
          <ScalePrompt />
        )}
      </LastEntry>
      <Segments
        class="tabs"
        label="Screens"
        bind={tab}
        options={offered.map((one) => [one, tabName(one)])}
        badges={{
          patients: conflicts + unaccounted,
          command:
            +twice +
            unreadMessages(incident).length +
            (me.guest ? 0 : lookAlikePairs(board).length),
        }}
      />
      <PatientSheet>{(about) => <SceneActions {...about} />}</PatientSheet>
    </>
  );
}
