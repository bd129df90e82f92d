import { useSignal } from "@preact/signals";
import { label } from "../board/directory";
import { destinationOf, total, unlistedRiders, waitingOnScene } from "../board/reading";
import { clock } from "../board/time";
import { colorOf, plural, shortened } from "../board/words";
import { type Board, COLORS, type Color } from "../schema/types";
import { openIncidents } from "../sync/feed";
import { me } from "../sync/session";
import { Button, Select, Sheet, setting } from "../ui/controls";
import { useIncident } from "./context";
import { Chip, Counts } from "./figures";
import { subtitleOf, titleOf } from "./Heading";

const NAMED = 30;

function sentByEms(board: Board): [string, Partial<Record<Color, number>>][] {
  const totals = new Map<string, Partial<Record<Color, number>>>();
  for (const patient of Object.values(board.patients)) {
    const where = destinationOf(patient);
    if (!where || patient.mode !== "ems") continue;
    const counts = totals.get(where) ?? Object.fromEntries(COLORS.map((color) => [color, 0]));
    totals.set(where, { ...counts, [colorOf(patient)]: (counts[colorOf(patient)] ?? 0) + 1 });
  }
  return [...totals].sort(([a], [b]) => a.localeCompare(b));
}

export function Finish() {
  const { id, board, enter, inCommand } = useIncident();
  const { status, all_clear_at, lead_hospital, counts } = board.incident;
  const waiting = waitingOnScene(board, true);
  const unlisted = unlistedRiders(board);
  const totals = sentByEms(board);
  return (
    <div class="columns">
      <section class="card stack">
        <h2>{all_clear_at ? `All Clear at ${clock(all_clear_at)}` : "Before All Clear"}</h2>
        {unlisted > 0 && (
          <p class="notice">
            Not accounted for: the driver counted {unlisted} more than the bus roster has.
          </p>
        )}
        {waiting.length ? (
          <div class="notice stack">
            <p>{plural(waiting.length, "patient")} still on scene:</p>
            <ul class="row">
              {waiting.slice(0, NAMED).map(([tag, patient]) => (
                <li key={tag}>
                  <Chip color={colorOf(patient)} /> {shortened(tag, 16)}
                </li>
              ))}
              {waiting.length > NAMED && <li>and {waiting.length - NAMED} more</li>}
            </ul>
          </div>
        ) : (
          <p>No living patient is on scene.{counts.black > 0 && ` Deceased: ${counts.black}.`}</p>
        )}
        <h3>
          {me.role === "field" ? `Totals to give ${label(lead_hospital)}` : "Totals by hospital"}
        </h3>
        {totals.length ? (
          <table aria-label="Totals by hospital">
            <tbody>
              {totals.map(([where, sent]) => (
                <tr key={where}>
                  <th scope="row">{where}</th>
                  <td>
                    <Counts of={sent} />
                  </td>
                  <td class="figure">{total(sent)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        ) : (
          <p class="muted">Nobody has been transported.</p>
        )}
        {inCommand ? (
          <div class={`even wide ${status === "active" ? "pinned-below" : ""}`}>
            {status === "active" ? (
              <Button class="primary" onClick={() => enter({ type: "all_clear" }, "All Clear")}>
                All Clear
              </Button>
            ) : (
              <p class="muted">
                {status === "closed"
                  ? "The incident is closed."
                  : "Close it once everyone has arrived."}
              </p>
            )}
          </div>
        ) : (
          <p class="muted">Incident command gives the All Clear.</p>
        )}
      </section>
      <section class="card stack">
        <h2>Forms and record</h2>
        <div class="even wide">
          <a
            class="button"
            target="_blank"
            rel="noopener"
            href={`/api/v1/incidents/${id}/forms/field-log.pdf`}
          >
            Field Provider Log
          </a>
          <a
            class="button"
            target="_blank"
            rel="noopener"
            href={`/api/v1/incidents/${id}/forms/ed-log.pdf`}
          >
            Emergency Department Log
          </a>
          <a class="button" href={`/incidents/${id}/`}>
            All forms, and the review
          </a>
        </div>
        {inCommand && (
          <div class="even wide">
            {status !== "active" && (
              <Button onClick={() => enter({ type: "reopen" }, "Incident reopened")}>Reopen</Button>
            )}
            {status === "all_clear" && (
              <Button onClick={() => enter({ type: "close" }, "Incident closed")}>
                Close the incident
              </Button>
            )}
          </div>
        )}
        {inCommand && status !== "closed" && <Fold />}
      </section>
    </div>
  );
}

function Fold() {
  const { id, board, enter } = useIncident();
  const asking = useSignal(false);
  const into = useSignal("");
  const others = openIncidents.value.filter((o) => o.id !== id && o.drill === board.incident.drill);
  if (!others.length) return null;
  const fold = () => {
    enter({ type: "fold_into", incident: into.value }, "Folded into the other record");
    asking.value = false;
  };
  return (
    <>
      <Button onClick={setting(asking, true)}>This is a duplicate record</Button>
      {asking.value && (
        <Sheet title="Fold into another record" onClose={setting(asking, false)}>
          <Select
            label="The record that goes on"
            blank="Choose one"
            bind={into}
            options={others.map((other) => [other.id, `${titleOf(other)} · ${subtitleOf(other)}`])}
          />
          <p class="notice">
            Patients, answers and messages move there, and this record closes. The other keeps its
            scale and its command. This cannot be undone.
          </p>
          <Button class="primary" disabled={!into.value} onClick={fold}>
            Fold them together
          </Button>
        </Sheet>
      )}
    </>
  );
}
