import { careWords, trendWords } from "../board/care";
import { destinationOf, type Run } from "../board/reading";
import { clock, minutesSince, span } from "../board/time";
import { joined } from "../board/words";
import { reference } from "../sync/session";
import { PatientChip } from "./figures";
import { carrierOf } from "./PatientItem";

export const isOverdue = ({ first }: Run) =>
  !!first.eta && minutesSince(first.eta) >= reference.value.overdue_minutes;

/** A unit on its way, with its patients. */
export function RunLine({ run, to }: { run: Run; to?: boolean }) {
  const { eta, departed_at } = run.first;
  const due =
    eta &&
    (minutesSince(eta) < -1
      ? `due ${clock(eta)}, in ${span(-minutesSince(eta))}`
      : `due ${clock(eta)}`);
  return (
    <div class="grow">
      <p>
        <strong>
          {carrierOf(run.first)} {to && `to ${destinationOf(run.first)}`}
        </strong>{" "}
        <span class="muted">
          {joined(
            run.patients.length > 3 && `${run.patients.length} patients`,
            departed_at && `left ${clock(departed_at)}`,
            due,
          )}
        </span>{" "}
        {isOverdue(run) && <span class="badge strong">Overdue</span>}
      </p>
      <ul class="row">
        {run.patients.map(([tag, patient]) => (
          <li key={tag}>
            <PatientChip patient={patient} /> {tag}
            {patient.chart_level && ` (${reference.value.chart.rows[patient.chart_level]?.label})`}
            {patient.lowered_from && <span class="badge strong">Was {patient.lowered_from}</span>}
            {patient.truncal_penetrating && " (truncal wound)"}{" "}
            {careWords(patient).map((words) => (
              <span key={words} class="badge strong">
                {words}
              </span>
            ))}{" "}
            <span class="muted small">{joined(...trendWords(patient))}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
