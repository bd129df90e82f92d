import { useEffect } from "preact/hooks";
import { alertWords, type Keyed } from "../board/alerts";
import { label } from "../board/directory";
import { byPressing, total } from "../board/reading";
import { clock } from "../board/time";
import { plural, shortened } from "../board/words";
import { chosenIncident } from "../frame/launch";
import type { Incident } from "../incident/context";
import { subtitleOf, titleOf } from "../incident/Heading";
import type { Board, Schema } from "../schema/types";
import { feed } from "../sync/feed";
import { me } from "../sync/session";
import { Button, SettlingButton } from "../ui/controls";
import { audible, ring } from "../ui/sound";
import { showReceiving } from "./desk";
import { awaitsUs } from "./OurRoom";
import { type View, viewOf } from "./views";

type Alert = Schema["AlertRow"];

const LEADS_TO: Record<Alert["reason"], View> = {
  lead: "command",
  lead_silent: "command",
  phone: "command",
  over: "command",
  no_room: "command",
  new_lead: "command",
  scale: "command",
  worse: "receiving",
  replaced: "receiving",
  poll: "receiving",
  inbound: "receiving",
  all_clear: "receiving",
  message: "messages",
  request: "messages",
  status: "status",
};

export const ringing = ({ board }: Incident) =>
  Object.entries(board.alerts)
    .filter(([, alert]) => alert.organization === me.organization && !alert.acknowledged)
    .sort(
      ([, a], [, b]) =>
        Number(!!a.quiet) - Number(!!b.quiet) || Date.parse(a.raised.at) - Date.parse(b.raised.at),
    );
const interrupts = (incident: Incident) => ringing(incident).some(([, alert]) => !alert.quiet);
/** A scene with no lead comes first, then whatever calls for action, then news, then a drill. */
function weight(incident: Incident): number {
  const loud = ringing(incident).filter(([, alert]) => !alert.quiet);
  const real = incident.board.incident.drill ? [] : loud.map(([, { reason }]) => reason);
  if (real.includes("lead")) return 3;
  return loud.length && (real.some((reason) => reason !== "scale") ? 2 : 1);
}

/** The first estimate, until the board has outgrown it. */
const sizeWords = ({ counts, estimated_patients }: Board["incident"]) =>
  total(counts) > estimated_patients
    ? `${plural(total(counts), "patient")} so far`
    : `about ${estimated_patients} patients`;

/** Of several ambulances, the latest that rings is spelled out. The inbound list has them all. */
function wordsOf(board: Board, alerts: Keyed[]): string {
  const units = alerts.filter(([, { reason }]) => reason === "inbound");
  const named = units.findLast(([, { quiet }]) => !quiet) ?? units.at(-1);
  const said = alerts.filter((alert) => alert === named || !units.includes(alert));
  const more =
    units.length > 1 ? [`${plural(units.length - 1, "more ambulance")} on the way.`] : [];
  return [...new Set(said.map((one) => shortened(alertWords(board, one), 200))), ...more].join(
    " · ",
  );
}

/** A drill stays quiet on a desk until someone there has acknowledged it, and so joined. */
const sounds = ({ board }: Incident) =>
  !board.incident.drill ||
  Object.values(board.alerts).some(({ acknowledged }) => acknowledged?.by === me.organization);

export function alertedView(incident: Incident): View | undefined {
  const reason = ringing(incident)[0]?.[1].reason;
  return reason && LEADS_TO[reason];
}

function show(incident: Incident): void {
  viewOf(incident).value = alertedView(incident) ?? viewOf(incident).peek();
  chosenIncident().value = incident.id;
}

/** `opens` lets an idle screen go to the incident by itself. */
export function Alerts(props: { incidents: Incident[]; opens: boolean; drilling: boolean }) {
  const { incidents, opens, drilling } = props;
  const onScreen = ({ id }: Incident) => Number(id === chosenIncident().value);
  const alerted = incidents
    .filter((incident) => ringing(incident).length)
    .sort(
      (a, b) =>
        weight(b) - weight(a) ||
        byPressing(a.board.incident, b.board.incident) ||
        onScreen(b) - onScreen(a),
    );
  const [first] = alerted;
  const loud = alerted.filter(interrupts).some(sounds);

  useEffect(() => {
    if (!loud) return;
    const [title, stop] = [document.title, ring(true)];
    document.title = `ALERT · ${title}`;
    return () => {
      stop();
      document.title = title;
    };
  }, [loud]);

  // Only a newly alerted incident opens, so that going back to the desk works.
  useEffect(() => {
    // A console that was left on last week's incident is idle.
    const open = feed.peek().incidents.some(({ id }) => id === chosenIncident().peek());
    const busy = open || document.activeElement?.closest("form, dialog");
    const endsDrill = drilling && !first?.board.incident.drill;
    if (first && loud && (endsDrill || (opens && !busy))) show(first);
  }, [loud && first?.id]);

  const muted = !audible.value && (
    <strong class="badge strong">Sound is off. Click anywhere to turn it on.</strong>
  );
  // Acknowledging a poll stops its sound, and only answering takes it away.
  const unanswered = incidents.find(awaitsUs);
  const answer = unanswered && (
    <Button class={loud ? "" : "primary"} onClick={() => showReceiving(unanswered)}>
      Answer the poll
    </Button>
  );
  if (!first && unanswered) {
    const { drill, lead_hospital } = unanswered.board.incident;
    return (
      <section class="alerts" aria-label="Alerts">
        <p class="grow">
          <strong>
            {drill && "DRILL: "}
            {lead_hospital === me.organization ? "The scene" : label(lead_hospital)} is waiting to
            hear how many more you can take.
          </strong>
        </p>
        {muted}
        {answer}
      </section>
    );
  }
  if (!first) {
    return (
      <section class="alerts" aria-label="Alerts">
        <p class="grow muted">
          No alerts.
          {feed.value.worker_silent &&
            me.role === "rhcc" &&
            " The background worker is silent, so the web servers are running deadlines. Tell your administrator."}
        </p>
        {muted}
        <Button onClick={() => ring(false)}>Test the sound</Button>
      </section>
    );
  }
  const alerts = ringing(first);
  const acknowledge = () => {
    if (interrupts(first)) show(first);
    first.enter({ type: "acknowledge", alerts: alerts.map(([key]) => key) }, "Alert acknowledged");
  };
  const { incident } = first.board;
  // The heading just below names another incident, which "this incident" would be taken for.
  const elsewhere = !!chosenIncident().value && !onScreen(first);
  return (
    <section class={`alerts ${loud ? "ringing" : ""}`} aria-label="Alerts">
      <p class="grow" role="alert">
        <strong>
          {incident.drill
            ? "DRILL: "
            : incidents.some(({ board }) => board.incident.drill)
              ? "REAL INCIDENT: "
              : elsewhere && `${titleOf(incident)}: `}
          {wordsOf(first.board, alerts)}
        </strong>{" "}
        {/* Its figures are as they were then. */}
        {clock(Math.max(...alerts.map(([, { raised }]) => Date.parse(raised.at))))}
        <br />
        {titleOf(incident)} · {sizeWords(incident)} · {subtitleOf(incident)}
        {alerted.length > 1 && ` · ${plural(alerted.length - 1, "more incident")} alerting`}
      </p>
      {muted}
      {!alerts.some(([, { reason }]) => reason === "poll") && answer}
      <SettlingButton key={first.id} onClick={acknowledge}>
        {incident.drill && !sounds(first) ? "Join the drill" : "Acknowledge"}
      </SettlingButton>
    </section>
  );
}
