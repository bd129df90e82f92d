import { dutiesOf } from "../board/directory";
import { dutyKey } from "../board/reading";
import type { Scale, Schema } from "../schema/types";
import { reference } from "../sync/session";
import { acting, Check } from "../ui/controls";
import { useIncident } from "./context";
import { CallButtons, said } from "./figures";

type Who = Schema["Duty"]["who"];

export function Duties({ who }: { who: Who }) {
  const { board, enter } = useIncident();
  const duties = Object.entries(reference.value.plan.duties).filter(
    ([, duty]) => duty.who === who && duty.scales.includes(board.incident.scale),
  );
  if (!duties.length) return <p class="muted">The plan asks nothing extra at this scale.</p>;
  return (
    <ul>
      {duties.map(([duty, { text, call }]) => {
        const done = board.duties[dutyKey(duty)]?.done;
        const tick = (on: boolean) =>
          enter({ type: "tick_duty", duty, done: on }, `${on ? "Done" : "Not done"}: ${text}`);
        return (
          <li key={duty} class="row tight duty">
            <div class="grow">
              <Check bind={acting(!!done, tick)}>
                {text} {done && <span class="muted small">{said(done)}</span>}
              </Check>
            </div>
            <CallButtons slug={call} most={1} />
          </li>
        );
      })}
    </ul>
  );
}

/** One column of the plan's overview chart. */
export function ScaleRules({ scale }: { scale: Scale }) {
  const rules = dutiesOf(scale);
  return (
    <dl class="facts small">
      <dt>Field calls</dt>
      <dd>
        {rules.call === "closest_hospital"
          ? "The closest appropriate hospital."
          : "The Resource Hospital."}
      </dd>
      <dt>Destinations</dt>
      <dd>{rules.disbursement}</dd>
      <dt>Tags</dt>
      <dd>{rules.tags}</dd>
      <dt>Triage</dt>
      <dd>{rules.triage_method}</dd>
      <dt>Radio</dt>
      <dd>{rules.radio_rule}</dd>
      <dt>Reports</dt>
      <dd>{rules.patient_care_report}</dd>
      <dt>After-action</dt>
      <dd>{rules.after_action_report}</dd>
    </dl>
  );
}
