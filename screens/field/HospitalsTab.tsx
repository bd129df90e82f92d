import { useSignal } from "@preact/signals";
import { me } from "../shared/data/session";
import { dutiesOf } from "../shared/directory";
import { AnswerSheet } from "../shared/incident/Capability";
import { useIncident } from "../shared/incident/context";
import { HospitalLine } from "../shared/incident/Destinations";
import { hospitalsInView, total } from "../shared/incident/reading";
import { Button, setting } from "../shared/ui/controls";
import { CallButtons, Counts } from "../shared/ui/figures";
import { SteadyList } from "../shared/ui/SteadyList";

const CLOSEST = 6;

export function HospitalsTab() {
  const { board, kept } = useIncident();
  const all = useSignal(false);
  const answering = kept("answering", "");
  return (
    <section class="card flush">
      <header>
        <h2>Room left</h2>
        <p class="muted">{dutiesOf(board.incident.scale).disbursement}</p>
      </header>
      <SteadyList
        class="padded wraps"
        items={hospitalsInView(board, all.value ? Infinity : CLOSEST)}
        keyOf={(one) => one.slug}
        empty=""
      >
        {(hospital) => {
          const row = board.hospitals[hospital.slug];
          return (
            <>
              <HospitalLine hospital={hospital} />
              <span class="has">
                {row && total(row.load) > 0 && (
                  <>
                    <span class="muted small">Sent</span> <Counts of={row.load} />
                  </>
                )}
              </span>
              {dutiesOf(board.incident.scale).ambulance_calls_hospital && (
                <CallButtons slug={hospital.slug} most={1} />
              )}
              {me.role === "field" && (
                <Button
                  aria-label={`Heard by radio: ${hospital.label}`}
                  onClick={setting(answering, hospital.slug)}
                >
                  Heard by radio
                </Button>
              )}
            </>
          );
        }}
      </SteadyList>
      {!all.value && (
        <div class="inset">
          <Button onClick={setting(all, true)}>All hospitals</Button>
        </div>
      )}
      {answering.value && <AnswerSheet slug={answering.value} onClose={setting(answering, "")} />}
    </section>
  );
}
