import { dutiesOf, label, organization } from "../../board/directory";
import { hospitalsInView } from "../../board/reading";
import { leadIsSilent } from "../../board/troubles";
import { plural } from "../../board/words";
import { useIncident } from "../../incident/context";
import { DetailsForm, ScaleAndLead } from "../../incident/Details";
import { Duties, ScaleRules } from "../../incident/Duties";
import { Finish } from "../../incident/Finish";
import { CallButtons } from "../../incident/figures";
import { Log } from "../../incident/Log";
import { Messages, unreadMessages } from "../../incident/Messages";
import { Requests, requestsForMe } from "../../incident/Requests";
import { ToCheck } from "../../incident/ToCheck";
import { CATEGORIES } from "../../schema/types";
import { me } from "../../sync/session";
import { Button, Segments } from "../../ui/controls";
import { Positions } from "./Positions";

const VIEWS = {
  call: ["Call", CallAndDuties],
  details: ["Details", Details],
  positions: ["Positions", Positions],
  messages: ["Messages", Messages],
  requests: ["Requests", () => <Requests offers={["field", "lead_hospital"]} />],
  log: ["Log", Log],
  finish: ["All Clear", Finish],
} as const;
type View = keyof typeof VIEWS;

export function CommandTab() {
  const incident = useIncident();
  const view = incident.kept<View>("command-view", "call");
  const [, View] = VIEWS[view.value];
  return (
    <>
      <Segments
        class="wrapping"
        label="Command"
        bind={view}
        options={(Object.keys(VIEWS) as View[]).map((name) => [name, VIEWS[name][0]])}
        badges={{
          messages: unreadMessages(incident).length,
          requests: requestsForMe(incident.board).length,
        }}
      />
      <View />
    </>
  );
}

function Details() {
  if (!useIncident().inCommand) {
    return (
      <p class="card empty">
        Incident command revises the details. Ask them for a position if you need to.
      </p>
    );
  }
  return (
    <div class="columns">
      <DetailsForm />
      <ScaleAndLead />
    </div>
  );
}

function CallAndDuties() {
  return (
    <div class="columns">
      <div class="stack">
        <Call />
        <ToCheck />
      </div>
      <Checklist />
    </div>
  );
}

function Call() {
  const { board } = useIncident();
  const { incident } = board;
  const duties = dutiesOf(incident.scale);
  const caller = organization(incident.department ?? me.organization)?.name;
  const colors = CATEGORIES.flatMap((color) =>
    incident.estimated?.[color] ? `${incident.estimated[color]} ${color}` : [],
  );
  const closest = incident.closest_hospitals.length
    ? incident.closest_hospitals.map(label)
    : incident.position
      ? hospitalsInView({ ...board, hospitals: {} }, 3).map((one) => one.label)
      : [];
  const words = [
    incident.drill && "This is a drill",
    `Hello, this is the ${caller}`,
    duties.say,
    incident.description && `The incident is: ${incident.description}`,
    `We expect to transport ${plural(incident.estimated_patients, "patient")}${colors.length ? `: ${colors.join(", ")}` : ""}`,
    closest.length && `Our closest hospitals are ${closest.join(", ")}`,
    incident.callback && `Call back: ${incident.callback}`,
  ];
  return (
    <section class="card stack">
      <h2>Call {organization(incident.lead_hospital)?.name}</h2>
      <div class="row calls">
        <CallButtons slug={incident.lead_hospital} />
      </div>
      <blockquote class="words">“{words.filter(Boolean).join(". ")}.”</blockquote>
      <Heard />
      <p class="muted small">Cover: {duties.information.join("; ").toLowerCase()}.</p>
      {incident.alternates.length > 0 && (
        <details>
          <summary>No answer? Try an alternate</summary>
          <div class="stack">
            {incident.alternates.map((slug) => (
              <div key={slug} class="row">
                <span class="grow">{label(slug)}</span>
                <CallButtons slug={slug} most={1} />
              </div>
            ))}
          </div>
        </details>
      )}
    </section>
  );
}

/** Whether the lead hospital knows. Reaching it by radio counts, and stops the escalation. */
function Heard() {
  const { board, mirror, enter } = useIncident();
  const lead = board.incident.lead_hospital;
  if (!mirror.base.value) {
    const sent = mirror.pending.value.some(
      ({ command, state }) => command.type === "declare" && state === "sent",
    );
    return sent ? (
      <p>Sent. It is not yet known whether {label(lead)} has seen it.</p>
    ) : (
      <p class="notice">Not sent yet, so no console is ringing. Call them.</p>
    );
  }
  // A filmed board has no alerts, so it cannot say.
  if (!mirror.snapshot.value) return <p>It is not known here whether {label(lead)} has seen it.</p>;
  if (!leadIsSilent(board)) return <p>{label(lead)} knows of this incident.</p>;
  return (
    <div class="row">
      <p class="grow roomy">{label(lead)} has not acknowledged yet.</p>
      {me.role === "field" && (
        <Button
          onClick={() => enter({ type: "acknowledge", hospital: lead }, `Reached ${label(lead)}`)}
        >
          We reached them
        </Button>
      )}
    </div>
  );
}

function Checklist() {
  const { scale, mass_violence } = useIncident().board.incident;
  const rules = dutiesOf(scale);
  return (
    <section class="card stack">
      <h2>{rules.label} duties</h2>
      {mass_violence && rules.mass_violence && <p class="notice">{rules.mass_violence}</p>}
      <Duties who="field" />
      <ScaleRules scale={scale} />
    </section>
  );
}
