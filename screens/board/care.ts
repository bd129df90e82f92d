// What has been done for a patient, how they are doing, and when to look again.
import type { Patient, Schema } from "../schema/types";
import { clock, minutesSince } from "./time";

/** Minutes after the last assessment. They are listed in docs/rulings.md. */
const RECHECK_MINUTES: Record<string, number> = { red: 5, yellow: 15 };

export const isDueARecheck = ({ status, category, triaged_at }: Patient) =>
  status === "on_scene" &&
  !!triaged_at &&
  minutesSince(triaged_at) >= (RECHECK_MINUTES[category ?? ""] ?? Infinity);

/** What a hospital must know before the doors open. */
export const careWords = (patient: Patient): string[] =>
  [
    patient.contamination === "contaminated" && "Contaminated",
    patient.contamination === "decontaminated" && "Decontaminated",
    patient.tourniquet_at && `Tourniquet ${clock(patient.tourniquet_at)}`,
    patient.airway && "Airway placed",
    patient.needle_decompression && "Needle decompression",
  ].flatMap((words) => words || []);

export const SIGNS = { gcs: "GCS", respiratory_rate: "Breaths", systolic_bp: "Systolic" } as const;
export type Sign = keyof typeof SIGNS;

/** Each set of vital signs that the chart or a triage method took, oldest first. */
export const vitalsOf = ({ history }: Patient): (Schema["Vitals"] & { at: string })[] =>
  history.flatMap(({ what, at }) =>
    "vitals" in what && what.vitals ? { ...what.vitals, at } : [],
  );

/** The last few readings of each sign, such as "Systolic 110 → 84". */
export function trendWords(patient: Patient): string[] {
  const sets = vitalsOf(patient);
  return (Object.keys(SIGNS) as Sign[]).flatMap((sign) => {
    const readings = sets.flatMap((set) => set[sign] ?? []).slice(-3);
    return readings.length ? `${SIGNS[sign]} ${readings.join(" → ")}` : [];
  });
}
