// What may be a slip of the tag: two records that look alike, or a color that was lowered.
import { lookAlikePairs } from "../board/reading";
import { shortened } from "../board/words";
import type { Patient } from "../schema/types";
import { me, seesPatients } from "../sync/session";
import { SettlingButton } from "../ui/controls";
import { useIncident } from "./context";
import { PatientChip } from "./figures";
import { whereabouts } from "./PatientItem";

const SHOWN = 4;

export const Brief = ({ tag, patient }: { tag: string; patient: Patient }) => (
  <span class="brief-patient">
    <PatientChip patient={patient} /> <strong>{shortened(tag, 14)}</strong>{" "}
    <span class="small">{whereabouts(patient)}</span>
  </span>
);

/** `only` narrows it to some patients. With nothing to check, it shows nothing. */
export function ToCheck({ only = () => true }: { only?(tag: string): boolean }) {
  const { board } = useIncident();
  const lowered = Object.keys(board.patients).filter((tag) => board.patients[tag]?.lowered_from);
  const pairs = lookAlikePairs(board).filter((pair) => pair.some((tag) => only(tag)));
  const all = [
    ...pairs.map(([tag, other]) => <Pair key={`${tag}\n${other}`} tag={tag} other={other} />),
    ...lowered.filter((tag) => only(tag)).map((tag) => <Lowered key={tag} tag={tag} />),
  ];
  if (!all.length) return null;
  return (
    <section class="card stack lit to-check" aria-label="To check">
      {all.slice(0, SHOWN)}
      {all.length > SHOWN && (
        <p class="muted">{all.length - SHOWN} more will show as these are settled.</p>
      )}
    </section>
  );
}

function Pair({ tag, other }: { tag: string; other: string }) {
  const { board, enter } = useIncident();
  const [first, second] = [board.patients[tag], board.patients[other]];
  if (!first || !second) return null;
  const merge = () =>
    enter({ type: "merge_patients", tag: other, into: tag }, `${other} merged into ${tag}`);
  const keepApart = () =>
    enter({ type: "keep_apart", tag, other }, `${tag} and ${other} are two people`);
  return (
    <div class="row">
      <div class="grow roomy">
        <h3>Possibly the same</h3>
        <Brief tag={tag} patient={first} />
        <Brief tag={other} patient={second} />
      </div>
      {seesPatients() && !me.guest && (
        <div class="row">
          <SettlingButton onClick={merge}>Same person</SettlingButton>
          <SettlingButton onClick={keepApart}>Two people</SettlingButton>
        </div>
      )}
    </div>
  );
}

function Lowered({ tag }: { tag: string }) {
  const { board, enter } = useIncident();
  const patient = board.patients[tag];
  if (!patient?.lowered_from || !patient.category) return null;
  const colors = [patient.lowered_from, patient.category];
  return (
    <div class="row">
      <div class="grow roomy">
        <h3>Lowered from {colors.join(" to ")}: look at the patient</h3>
        <Brief tag={tag} patient={patient} />
      </div>
      {seesPatients() && (
        <div class="row">
          {colors.map((category) => (
            <SettlingButton
              key={category}
              class={`swatch ${category}`}
              onClick={() =>
                enter({ type: "triage", tag, category }, `${tag} checked: ${category}`)
              }
            >
              Is {category}
            </SettlingButton>
          ))}
        </div>
      )}
    </div>
  );
}
