// Urgent news. It lies over the top bar, so it moves nothing, and it never takes the focus.
import { useSignal } from "@preact/signals";
import { createPortal } from "preact";
import { useEffect } from "preact/hooks";
import { alertWords, type Keyed } from "../../board/alerts";
import { clock } from "../../board/time";
import { joined } from "../../board/words";
import { type Incident, useIncident } from "../../incident/context";
import { serverNow } from "../../sync/clock";
import { device, me } from "../../sync/session";
import { Button, openSheets, SettlingButton, setting } from "../../ui/controls";
import { ring } from "../../ui/sound";
import "./interruption.css";

const READ_MS = 1000; // A finger may have been on its way to the top bar.
const BUZZ = [400, 200, 400];
const BUZZ_EVERY_MS = 2500;

/** An agency's tablets are in different hands, so one that was here rings until it is answered. */
function unheard({ board, kept }: Incident): Keyed[] {
  const [heard, since] = [kept<string[]>("heard", []).value, kept("here-since", 0).value];
  const isOurs = ([key, { organization, quiet, spares }]: Keyed) =>
    organization === me.organization && !quiet && spares !== device.id && !heard.includes(key);
  const stands = ([, { acknowledged, raised }]: Keyed) =>
    !acknowledged ||
    (since > 0 &&
      Date.parse(raised.at) >= since &&
      acknowledged.by === me.organization &&
      board.incident.status === "active");
  const all = Object.entries(board.alerts)
    .filter(([, { organization }]) => organization === me.organization)
    .sort(([, a], [, b]) => Date.parse(a.raised.at) - Date.parse(b.raised.at));
  const lead = all.findLast(([, { reason }]) => reason === "new_lead");
  return all.filter(
    (one) => isOurs(one) && stands(one) && (one[1].reason !== "new_lead" || one === lead),
  );
}

export function Interruption() {
  const incident = useIncident();
  const { board, enter, kept } = incident;
  const since = kept("here-since", 0);
  useEffect(() => {
    since.value ||= serverNow();
  }, [since]);

  const [first, ...rest] = unheard(incident);
  const ringing = !!first;
  useEffect(() => {
    if (!ringing) return;
    const buzz = () => navigator.vibrate?.(BUZZ);
    const [stop, timer] = [ring(true), setInterval(buzz, BUZZ_EVERY_MS)];
    buzz();
    return () => {
      stop();
      clearInterval(timer);
      navigator.vibrate?.(0);
    };
  }, [ringing]);

  const opened = useSignal("");
  if (!first) return null;
  const [key, alert] = first;
  const acknowledge = () => {
    const heard = kept<string[]>("heard", []);
    heard.value = [...heard.value, key];
    if (!alert.acknowledged && me.role === "field")
      enter({ type: "acknowledge", alerts: [key] }, "Alert acknowledged");
  };
  const bar = (
    <section
      class="interruption"
      aria-label="Urgent"
      onMouseDown={(event) => event.preventDefault()}
    >
      <Button
        aria-expanded={opened.value === key}
        onClick={setting(opened, opened.value === key ? "" : key)}
      >
        <span role="alert">
          <strong>
            {board.incident.drill && "DRILL: "}
            {alertWords(board, first)}
          </strong>{" "}
          {joined(clock(alert.raised.at), rest.length && `${rest.length} more`)}
        </span>
      </Button>
      <SettlingButton key={key} restMs={READ_MS} onClick={acknowledge}>
        Acknowledge
      </SettlingButton>
    </section>
  );
  // Nothing outside an open sheet can be tapped.
  const sheet = openSheets.value.at(-1);
  return sheet ? createPortal(bar, sheet) : bar;
}
