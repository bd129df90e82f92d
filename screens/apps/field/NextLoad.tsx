// The advised ambulance: who goes together, in which unit, and where. Taking it is one tap.
import { aboard, cautions } from "../../board/cautions";
import { label, travelWords } from "../../board/directory";
import { urgency, waitingOnScene } from "../../board/reading";
import { unitCalled } from "../../board/spelling";
import { joined, shortened } from "../../board/words";
import { type Incident, useIncident } from "../../incident/context";
import { PatientChip } from "../../incident/figures";
import { depart, NO_TRIP, trip } from "../../incident/trip";
import type { Schema } from "../../schema/types";
import { SettlingButton } from "../../ui/controls";
import { useAdvice } from "./Advice";

type Advised = Schema["Advice"]["loads"][number];

const LISTED = 4;
// Long enough to read. It may change, or come up under a finger that has just sent the last one.
const READ_MS = 1000;

/** With no signal the advice ages, so a load is offered only while the board still bears it out. */
export function useNextLoad(): Advised | undefined {
  const incident = useIncident();
  const { board } = incident;
  const advice = useAdvice();
  const waiting = waitingOnScene(board);
  const planned = new Map(waiting.filter(([tag]) => advice.covers(tag)));
  const unplanned = waiting.find(([tag]) => !planned.has(tag))?.[1];
  const loads = advice.loads
    .map((load) => ({ ...load, tags: load.tags.filter((tag) => planned.has(tag)) }))
    .filter(({ tags }) => tags.length);
  const load = forTheUnit(incident, loads);
  const aboard = load?.tags.flatMap((tag) => planned.get(tag) ?? []) ?? [];
  const outranked =
    unplanned && aboard.every((one) => urgency(board, unplanned) < urgency(board, one));
  return outranked ? undefined : load;
}

/** The load of the unit that is named, if one is. An ambulance that has none takes the next. */
function forTheUnit(incident: Incident, loads: Advised[]): Advised | undefined {
  const { board } = incident;
  const unitOf = (name: string | null) => board.units[name?.toUpperCase() ?? ""];
  const named = unitCalled(board, trip(incident).value.unit).trim();
  const [next] = loads;
  if (!named)
    return next && unitOf(next.unit)?.status === "en_route" ? { ...next, unit: null } : next;
  if (unitOf(named)?.status === "en_route") return undefined;
  const isAmbulance = ["als", "bls"].includes(unitOf(named)?.kind ?? "als");
  return (
    loads.find(({ unit }) => unit === named) ??
    (isAmbulance && next ? { ...next, unit: named } : undefined)
  );
}

export function NextLoad({ load, class: name = "" }: { load: Advised; class?: string }) {
  const incident = useIncident();
  const { board, kept } = incident;
  const { age, askFirst } = useAdvice();
  const { unit, hospital, tags, reason } = load;
  const taken = {
    ...NO_TRIP,
    tags,
    hospital,
    unit: unit ?? "",
    advised: Object.fromEntries(tags.map((tag) => [tag, hospital])),
  };
  const take = () => {
    if (unit) return depart(incident, taken);
    trip(incident).value = taken;
    kept<boolean>("placing", false).value = true;
  };
  const kind = board.units[unit?.toUpperCase() ?? ""]?.kind;
  const warnings = cautions(board, hospital, aboard(board, tags), unit ?? "");
  if (kind === "bls" && aboard(board, tags).some(({ category }) => category === "red"))
    warnings.push(`${unit} is BLS.`);
  return (
    <section class={`card next-load ${name}`} aria-label="Advised next">
      <p class="row">
        <strong>Next</strong>
        {tags.slice(0, LISTED).map((tag) => {
          const patient = board.patients[tag];
          return (
            <span key={tag} class="nowrap">
              {patient && <PatientChip patient={patient} />} {shortened(tag, 14)}
            </span>
          );
        })}
        {tags.length > LISTED && `and ${tags.length - LISTED} more`}
      </p>
      <p class="small">
        {joined(
          kind === "air" ? "By air" : travelWords(board.incident.position, hospital),
          reason,
          askFirst.some((slug) => !reason.includes(label(slug))) &&
            `Ask first: ${askFirst.map(label).join(", ")}`,
          age && `Offline: advice ${age}`,
        )}{" "}
        <strong>{warnings.join(" ")}</strong>
      </p>
      <SettlingButton
        key={[unit, hospital, ...tags].join()}
        class="primary"
        restMs={READ_MS}
        onClick={take}
      >
        {unit ? `Send ${unit} to ${label(hospital)}` : `Name a unit for ${label(hospital)}`}
      </SettlingButton>
    </section>
  );
}
