import { useEffect } from "preact/hooks";
import { byPressing } from "../board/reading";
import { plural } from "../board/words";
import { chosenIncident } from "../frame/launch";
import type { Incident } from "../incident/context";
import { subtitleOf, titleOf } from "../incident/Heading";
import type { Schema } from "../schema/types";
import { feed } from "../sync/feed";
import { me } from "../sync/session";
import { Button, SettlingButton } from "../ui/controls";
import { audible, ring } from "./sound";
import { type View, viewOf } from "./views";

type Alert = Schema["AlertRow"];

const LEADS_TO: Record<Alert["reason"], View> = {
  lead: "command",
  lead_silent: "command",
  phone: "command",
  replaced: "receiving",
  poll: "receiving",
  inbound: "receiving",
  all_clear: "receiving",
  message: "messages",
  request: "requests",
  status: "status",
};

export const ringing = ({ board }: Incident) =>
  Object.entries(board.alerts)
    .filter(([, alert]) => alert.organization === me.organization && !alert.acknowledged)
    .sort(([, a], [, b]) => Date.parse(a.raised.at) - Date.parse(b.raised.at));

/** A drill stays quiet on a desk until someone there has acknowledged it, and so joined. */
const sounds = ({ board }: Incident) =>
  !board.incident.drill ||
  Object.values(board.alerts).some(({ acknowledged }) => acknowledged?.by === me.organization);

function show(incident: Incident): void {
  const reason = ringing(incident)[0]?.[1].reason;
  if (reason) viewOf(incident).value = LEADS_TO[reason];
  chosenIncident().value = incident.id;
}

/** `opens` lets an idle screen go to the incident by itself. */
export function Alerts(props: { incidents: Incident[]; opens: boolean; drilling: boolean }) {
  const { incidents, opens, drilling } = props;
  const alerted = incidents
    .filter((incident) => ringing(incident).length)
    .sort((a, b) => byPressing(a.board.incident, b.board.incident));
  const [first] = alerted;
  const loud = alerted.some(sounds);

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
    const busy = chosenIncident().peek() || document.activeElement?.closest("form, dialog");
    const endsDrill = drilling && !first?.board.incident.drill;
    if (first && loud && (endsDrill || (opens && !busy))) show(first);
  }, [first?.id]);

  const muted = !audible.value && (
    <strong class="badge strong">Sound is off. Click anywhere to turn it on.</strong>
  );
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
    show(first);
    first.enter({ type: "acknowledge", alerts: alerts.map(([key]) => key) }, "Alert acknowledged");
  };
  const { incident } = first.board;
  return (
    <section class={`alerts ${loud ? "ringing" : ""}`} aria-label="Alerts">
      <p class="grow" role="alert">
        <strong>
          {incident.drill
            ? "DRILL: "
            : incidents.some(({ board }) => board.incident.drill) && "REAL INCIDENT: "}
          {[...new Set(alerts.map(([, alert]) => alert.text))].join(" ")}
        </strong>
        <br />
        {titleOf(incident)} · about {incident.estimated_patients} patients · {subtitleOf(incident)}
        {alerted.length > 1 && ` · ${plural(alerted.length - 1, "more incident")} alerting`}
      </p>
      {muted}
      <SettlingButton key={first.id} onClick={acknowledge}>
        {incident.drill && !sounds(first) ? "Join the drill" : "Acknowledge"}
      </SettlingButton>
    </section>
  );
}
