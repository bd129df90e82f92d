// One incident, with the views that this user's part in it calls for.
import type { ComponentType } from "preact";
import { hospital } from "../board/directory";
import { apart } from "../board/reading";
import { troubles } from "../board/troubles";
import { Bus } from "../incident/Bus";
import { Census } from "../incident/Census";
import { useIncident } from "../incident/context";
import { DetailsForm, ScaleAndLead } from "../incident/Details";
import { Duties, ScaleRules } from "../incident/Duties";
import { Finish } from "../incident/Finish";
import { Counts } from "../incident/figures";
import { Badges, Elapsed, ScalePrompt, subtitleOf, titleOf } from "../incident/Heading";
import { Log } from "../incident/Log";
import { Messages, unreadMessages } from "../incident/Messages";
import { PatientSheet } from "../incident/PatientSheet";
import { Requests, requestsForMe } from "../incident/Requests";
import type { Board } from "../schema/types";
import { me, reference } from "../sync/session";
import { acting, Segments } from "../ui/controls";
import { AtHospital } from "./AtHospital";
import { useSharingBeds } from "./desk";
import { HospitalCommand } from "./HospitalCommand";
import { OHare } from "./OHare";
import { Radio } from "./Radio";
import { inbound, Receiving } from "./Receiving";
import { StateReport } from "./StateReport";
import { VIEWS, type View, viewOf } from "./views";

const leads = (board: Board) => board.incident.lead_hospital === me.organization;

const CONTENT: Record<View, ComponentType> = {
  command: HospitalCommand,
  receiving: Receiving,
  radio: Radio,
  bus: () => <Bus />,
  census: () => <Census />,
  messages: Messages,
  requests: () => {
    const { board } = useIncident();
    // The lead also records what the scene asks of it by radio.
    if (leads(board)) return <Requests offers={["lead_hospital", "rhcc"]} />;
    return <Requests offers={[me.role === "rhcc" ? "rhcc" : "lead_hospital"]} />;
  },
  duties: DutyLists,
  details: () => (
    <div class="columns">
      <DetailsForm />
      <ScaleAndLead />
    </div>
  ),
  status: StateReport,
  ohare: OHare,
  log: Log,
  finish: Finish,
};

export function Workspace() {
  const incident = useIncident();
  const { board, inCommand } = incident;
  const sharing = useSharingBeds();
  const row = board.incident;
  const rhcc = me.role === "rhcc";
  const offered: Partial<Record<View, boolean>> = {
    receiving: !!hospital(me.organization),
    radio: leads(board),
    bus: row.school_bus && inCommand,
    census: row.scale === "evacuation" && inCommand,
    details: inCommand,
    status: rhcc || !!row.status_call,
    ohare:
      rhcc || reference.value.hospitals.some((one) => one.ohare_notified_by === me.organization),
  };
  const views = (Object.keys(VIEWS) as View[]).filter((view) => offered[view] ?? true);
  const picked = viewOf(incident);
  const usual = leads(board) || !offered.receiving ? "command" : "receiving";
  const view = views.find((one) => one === picked.value) ?? usual;
  const Content = CONTENT[view];
  return (
    <>
      <div class="heading">
        <div class="grow">
          <h2>
            {titleOf(row)} <Badges of={row} />
          </h2>
          <p class="muted">{subtitleOf({ ...row, address: row.location?.address })}</p>
        </div>
        <ScalePrompt />
        <Counts of={apart(row.counts, row.need_no_color)} all />
        <span class="figure">
          <Elapsed of={row} />
        </span>
      </div>
      <Segments
        class="wrapping"
        label="Views"
        bind={acting(view, (next) => {
          picked.value = next;
        })}
        options={views.map((one) => [
          one,
          one === "command" && usual !== one ? "All hospitals" : VIEWS[one],
        ])}
        badges={{
          command: usual === "command" ? troubles(board).length : 0,
          receiving: inbound(sharing).length,
          messages: unreadMessages(incident).length,
          requests: requestsForMe(board).length,
        }}
      />
      <Content />
      <PatientSheet>
        {(about) =>
          about.patient.legs.some((leg) => leg.hospital === me.organization) && (
            <AtHospital {...about} />
          )
        }
      </PatientSheet>
    </>
  );
}

function DutyLists() {
  const { board } = useIncident();
  return (
    <div class="columns">
      {(leads(board) || me.role === "rhcc") && (
        <section class="card stack">
          <h2>{leads(board) ? "As lead hospital" : "As the RHCC"}</h2>
          <Duties who={leads(board) ? "lead_hospital" : "rhcc"} />
        </section>
      )}
      <section class="card stack">
        {me.role === "ecrn" && (
          <>
            <h2>As a receiving hospital</h2>
            <Duties who="receiving_hospital" />
            <p class="notice">
              Do not divert an ambulance, and do not stop the flow of other patients. Everything
              goes through the lead hospital: not to the scene, and not to dispatch.
            </p>
          </>
        )}
        <h2>At this scale</h2>
        <ScaleRules scale={board.incident.scale} />
      </section>
    </div>
  );
}
