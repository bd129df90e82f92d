import { useSignal } from "@preact/signals";
import { dutiesOf } from "../board/directory";
import { destinationOf, type Run, runs } from "../board/reading";
import { Button, Sheet, Stepper, setting } from "../ui/controls";
import { SteadyList } from "../ui/SteadyList";
import { useIncident } from "./context";
import { Destinations } from "./Destinations";
import { CallButtons } from "./figures";
import { RunLine } from "./RunLine";
import { ELSEWHERE, whereTo } from "./trip";

const passengers = (run: Run) => run.patients.map(([tag]) => ({ tag }));

export function EnRoute() {
  const { board, enter } = useIncident();
  const correcting = useSignal<Run | undefined>(undefined);
  const { radio_rule, ambulance_says, ambulance_calls_hospital } = dutiesOf(board.incident.scale);
  const arrive = (run: Run) => {
    const { hospital, other_destination, unit } = run.first;
    enter(
      { type: "arrive", hospital, other_destination, patients: passengers(run) },
      `${unit} arrived`,
    );
  };
  return (
    <>
      <section class="card stack">
        <p>{radio_rule}</p>
        {ambulance_says && <blockquote class="words">“{ambulance_says}.”</blockquote>}
      </section>
      <section class="card flush" aria-label="En route">
        <SteadyList
          class="padded wraps"
          items={runs(board).filter((run) => run.first.legs.length < 2)} // Transfers are the hospitals'.
          keyOf={(run) => run.id}
          empty="No unit is en route."
        >
          {(run) => (
            <>
              <RunLine run={run} to />
              {ambulance_calls_hospital && <CallButtons slug={run.first.hospital} most={1} />}
              <Button onClick={setting(correcting, run)}>Correct</Button>
              <Button onClick={() => arrive(run)}>Arrived</Button>
            </>
          )}
        </SteadyList>
      </section>
      {correcting.value && (
        <Correct run={correcting.value} onClose={setting(correcting, undefined)} />
      )}
    </>
  );
}

function Correct({ run, onClose }: { run: Run; onClose(): void }) {
  const { enter } = useIncident();
  const picked = useSignal(run.first.hospital ?? ELSEWHERE);
  const elsewhere = useSignal(run.first.other_destination ?? "");
  const eta = useSignal<number | null>(null);
  const to = whereTo(picked.value, elsewhere.value);
  const save = () => {
    const correction = { ...to, patients: passengers(run), eta_minutes: eta.value };
    enter(
      { type: "correct_destination", ...correction },
      `${run.first.unit} is going to ${destinationOf(to)}`,
    );
    onClose();
  };
  return (
    <Sheet title={`Where is ${run.first.unit} going?`} onClose={onClose}>
      <div class="card flush">
        <Destinations picked={picked} elsewhere={elsewhere} />
      </div>
      <Stepper label="Minutes from now (optional)" bind={eta} most={1440} />
      <Button class="primary" disabled={!destinationOf(to)} onClick={save}>
        Save
      </Button>
    </Sheet>
  );
}
