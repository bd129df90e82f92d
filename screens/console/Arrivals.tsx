// Who comes through the door: a tag that is scanned, or someone with none.
import { useSignal } from "@preact/signals";
import { cleanTag, destinationOf, findPatient, resolve, runs } from "../board/reading";
import { capital, colorOf } from "../board/words";
import { chosenIncident } from "../frame/launch";
import { type Incident, incidentOf, useIncident } from "../incident/context";
import { PatientChip } from "../incident/figures";
import { useOpenPatient } from "../incident/PatientSheet";
import { CATEGORIES, type Category } from "../schema/types";
import { ourIncidents } from "../sync/feed";
import { useMirrors } from "../sync/mirror";
import { isMadeUp, makeUpTag, me } from "../sync/session";
import { Button, OnceButton, Sheet, setting } from "../ui/controls";
import { TagField } from "../ui/TagField";
import { viewOf } from "./views";

function arrive({ enter }: Incident, tag: string, note = ""): void {
  enter(
    { type: "arrive", hospital: me.organization, patients: [{ tag }] },
    `${tag} arrived${note}`,
  );
}

export function Scan() {
  const incident = useIncident();
  const { board, kept } = incident;
  const typed = kept("arrival", "");
  const stranger = useSignal("");
  const open = useOpenPatient();
  const others = useMirrors(ourIncidents().map(({ id }) => id))
    .flatMap((mirror) => incidentOf(mirror) ?? [])
    .filter((other) => other.board.incident.drill === board.incident.drill);
  // Sent by radio or with no tag: the real tag turns up only now.
  const unnamed = runs(board, me.organization).flatMap((run) =>
    run.patients.filter(([tag]) => isMadeUp(tag)),
  );

  const scanned = (text: string) => {
    const tag = cleanTag(text);
    typed.value = "";
    const theirs = [incident, ...others].find((one) => findPatient(one.board, tag));
    const known = theirs && findPatient(theirs.board, tag);
    if (!theirs || !known) {
      return unnamed.length
        ? setting(stranger, tag)()
        : arrive(incident, tag, ", a tag new to the board");
    }
    viewOf(theirs).value = "receiving";
    chosenIncident().value = theirs.id;
    if (known.status === "arrived" && known.hospital === me.organization) {
      return theirs === incident && setting(open, tag)();
    }
    const astray = destinationOf(known) && known.hospital !== me.organization;
    arrive(
      theirs,
      resolve(theirs.board, tag),
      astray ? `, though listed for ${destinationOf(known)}` : "",
    );
  };
  const identify = (madeUp?: string) => {
    const tag = stranger.value;
    arrive(incident, tag);
    // Merged and not corrected, so that the scene's tag for them goes on working.
    if (madeUp)
      incident.enter(
        { type: "merge_patients", tag: madeUp, into: tag },
        `${tag} arrived, listed as ${madeUp}`,
      );
    stranger.value = "";
  };
  return (
    <>
      <TagField label="Scan or type a tag that has arrived" bind={typed} onScan={scanned}>
        <Button disabled={!typed.value.trim()} onClick={() => scanned(typed.value)}>
          Mark arrived
        </Button>
      </TagField>
      {stranger.value && (
        <Sheet
          title={`${stranger.value} is new to the board. Who is it?`}
          onClose={setting(stranger, "")}
        >
          {unnamed.map(([tag, patient]) => (
            <Button key={tag} onClick={() => identify(tag)}>
              <PatientChip patient={patient} /> {patient.unit}'s {colorOf(patient)} patient, {tag}
            </Button>
          ))}
          <Button onClick={() => identify()}>Someone else</Button>
        </Sheet>
      )}
    </>
  );
}

export const NoTag = () => (
  <section class="card stack" aria-label="Arrivals">
    <h2>Someone with no tag: one tap</h2>
    <Untagged mode="walk_in" />
    <Untagged mode="police" />
    <details>
      <summary>No tag, by ambulance or other means</summary>
      <div class="stack">
        <Untagged mode="ems" />
        <Untagged mode="other" />
      </div>
    </details>
  </section>
);

const MODES = { walk_in: "Walk-in", police: "Police", ems: "Ambulance", other: "Other" };

function Untagged({ mode }: { mode: keyof typeof MODES }) {
  const { enter } = useIncident();
  const add = (category: Category | null) => {
    const tag = makeUpTag();
    const what = `${tag} arrived: ${MODES[mode].toLowerCase()}, ${category ?? "not triaged"}`;
    enter({ type: "arrive", hospital: me.organization, patients: [{ tag, category }], mode }, what);
  };
  return (
    <div class="colors walk-ins">
      <strong>{MODES[mode]}</strong>
      {[...CATEGORIES, null].map((color) => (
        <OnceButton
          key={color}
          class={color ? `swatch ${color}` : ""}
          aria-label={`${MODES[mode]}: ${color ?? "not triaged"}`}
          onClick={() => add(color)}
        >
          {capital(color ?? "not triaged")}
        </OnceButton>
      ))}
    </div>
  );
}
