// Optional marks on a patient, one tap each, and their vital signs over time.
import { SIGNS, type Sign, vitalsOf } from "../board/care";
import { clock } from "../board/time";
import type { Schema } from "../schema/types";
import { OnceButton } from "../ui/controls";
import { useIncident } from "./context";
import type { About } from "./PatientSheet";

type Details = Omit<Schema["DescribePatient"], "id" | "type" | "tag">;

export function CareMarks({ tag, patient }: About) {
  const { board, enter } = useIncident();
  const { tourniquet_at, airway, needle_decompression, contamination, sector } = patient;
  const mark = (name: string, on: boolean, details: Details, text = name) => (
    <OnceButton
      key={name}
      aria-pressed={on}
      onClick={() =>
        enter(
          { type: "describe_patient", tag, ...details },
          `${tag}: ${name}${on ? " taken off" : ""}`,
        )
      }
    >
      {text}
    </OnceButton>
  );
  const exposure = (name: string, state: typeof contamination) =>
    mark(name, contamination === state, {
      contamination: contamination === state ? "none" : state,
    });
  // A board that an earlier release left on this device has no sectors.
  const sectors = patient.status === "on_scene" ? (board.incident.sectors ?? []) : [];
  return (
    <>
      {mark(
        "Tourniquet",
        !!tourniquet_at,
        { tourniquet: !tourniquet_at },
        tourniquet_at ? `Tourniquet ${clock(tourniquet_at)}` : undefined,
      )}
      {sectors.map((name) =>
        mark(`In ${name}`, sector === name, { sector: sector === name ? "" : name }, name),
      )}
      {mark("Airway placed", !!airway, { airway: !airway })}
      {mark("Needle decompression", !!needle_decompression, {
        needle_decompression: !needle_decompression,
      })}
      {exposure("Contaminated", "contaminated")}
      {exposure("Decontaminated", "decontaminated")}
    </>
  );
}

const SHOWN = 4;

export function Vitals({ patient }: Pick<About, "patient">) {
  const sets = vitalsOf(patient).slice(-SHOWN);
  if (!sets.length) return null;
  const readings = (set: Schema["Vitals"], sign: Sign) => [set[sign] ?? []].flat().join(", ");
  return (
    <table aria-label="Vital signs">
      <thead>
        <tr>
          <th>Vital signs</th>
          {sets.map(({ at }) => (
            <th key={at}>{clock(at)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {(Object.keys(SIGNS) as Sign[])
          .filter((sign) => sets.some((set) => readings(set, sign)))
          .map((sign) => (
            <tr key={sign}>
              <th scope="row">{SIGNS[sign]}</th>
              {sets.map((set) => (
                <td key={set.at}>{readings(set, sign) || "–"}</td>
              ))}
            </tr>
          ))}
      </tbody>
    </table>
  );
}
