// Living patients on scene, en route and arrived, over time.
import type { Board, Patient } from "../schema/types";

export const STAGES = ["on_scene", "en_route", "arrived"] as const;

/** When a patient entered and left each stage. */
function stays(patient: Patient): Record<(typeof STAGES)[number], [string | null, string | null]> {
  const { first_seen_at, departed_at: left, arrived_at, history } = patient;
  // A departure that was entered after its arrival took no time.
  const departed_at = Date.parse(left ?? "") > Date.parse(arrived_at ?? "") ? arrived_at : left;
  const released =
    patient.status === "released"
      ? history.findLast((step) => step.what.kind === "released")
      : undefined;
  return {
    on_scene: [first_seen_at, departed_at ?? arrived_at ?? released?.at ?? null],
    en_route: [departed_at, arrived_at],
    arrived: [arrived_at, null],
  };
}

export function countsOverTime(
  board: Board,
  stage: (typeof STAGES)[number],
): [time: number, count: number][] {
  const patients = Object.values(board.patients).filter(({ category }) => category !== "black");
  const changes = new Map<number, number>();
  const change = (time: number, by: number) => changes.set(time, (changes.get(time) ?? 0) + by);
  for (const [from, to] of patients.map((patient) => stays(patient)[stage])) {
    if (!from) continue;
    change(Date.parse(from), 1);
    if (to) change(Math.max(Date.parse(from), Date.parse(to)), -1);
  }
  let count = 0;
  return [...changes]
    .sort(([a], [b]) => a - b)
    .map(([time, by]) => {
      count += by;
      return [time, count];
    });
}
