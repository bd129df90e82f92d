// Living patients on scene, en route and arrived, over time.
import type { Board, Patient } from "../schema/types";
import { releasedAt } from "./reading";

export const STAGES = ["on_scene", "en_route", "arrived"] as const;
type Stage = (typeof STAGES)[number];

/** When each began. A departure that was entered after its arrival took no time. */
function stagesOf(patient: Patient): [Stage | "released", number][] {
  const stages: [Stage | "released", number][] = [["on_scene", Date.parse(patient.first_seen_at)]];
  const begin = (stage: Stage | "released", at: number) => {
    if (!Number.isNaN(at)) stages.push([stage, Math.max(at, stages.at(-1)?.[1] ?? at)]);
  };
  for (const leg of patient.legs) {
    const [left, came] = [Date.parse(leg.departed_at ?? ""), Date.parse(leg.arrived_at ?? "")];
    begin("en_route", Math.min(left, came || left));
    begin("arrived", came);
  }
  begin("released", Date.parse(releasedAt(patient) ?? ""));
  return stages;
}

export function countsOverTime(board: Board, stage: Stage): [time: number, count: number][] {
  const changes = new Map<number, number>();
  const change = (time: number, by: number) => changes.set(time, (changes.get(time) ?? 0) + by);
  for (const patient of Object.values(board.patients)) {
    if (patient.category === "black") continue;
    stagesOf(patient).forEach(([entered, at], place, stages) => {
      if (entered === stage) change(at, 1);
      if (stages[place - 1]?.[0] === stage) change(at, -1);
    });
  }
  let count = 0;
  return [...changes]
    .sort(([a], [b]) => a - b)
    .map(([time, by]) => {
      count += by;
      return [time, count];
    });
}
