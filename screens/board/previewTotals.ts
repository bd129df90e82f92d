// The preview's counts, so that an offline tablet still knows what room is left.

import { type Board, type HospitalRow, ROOM_COLORS } from "../schema/types";
import { dutiesOf, scaleFor } from "./directory";
import { isOnlyARider, limitOf, roomUsed, total } from "./reading";
import { colorOf } from "./words";

const noLoad = () => ({ red: 0, yellow: 0, green: 0, untriaged: 0 });
const noCounts = () => ({ ...noLoad(), black: 0 });

export function hospitalRow(board: Board, slug: string): HospitalRow {
  const blank = { capacity: null, remaining: null, flags: [] } as Partial<HospitalRow>;
  return board.hospitals[slug] ?? (blank as HospitalRow);
}

export function retotal(board: Board): void {
  const { incident, hospitals } = board;
  const patients = Object.values(board.patients);
  incident.counts = noCounts();
  incident.progress = { on_scene: 0, en_route: 0, arrived: 0, released: 0 };
  incident.ems_patients = 0;
  const named = patients.flatMap((patient) => patient.hospital ?? []);
  for (const slug of new Set([...Object.keys(hospitals), ...named])) {
    const zero = { load: noLoad(), transported: noCounts(), en_route: 0, self_presented: 0 };
    hospitals[slug] = { ...hospitalRow(board, slug), ...zero };
  }

  for (const patient of patients) {
    const color = colorOf(patient);
    const stays = patient.status === "on_scene" && incident.bus_category !== "A";
    const byEms = (patient.mode ?? "ems") === "ems";
    const row = hospitals[patient.hospital ?? ""];
    incident.counts[color]++;
    if (color !== "black") {
      incident.progress[patient.status]++;
      if (byEms && patient.status !== "released" && !(stays && isOnlyARider(patient)))
        incident.ems_patients++;
      if (row) row.load[color]++;
    }
    if (!row) continue;
    if (byEms) row.transported[color]++;
    else row.self_presented++;
    if (patient.status === "en_route") row.en_route++;
  }

  for (const [slug, row] of Object.entries(hospitals)) {
    const [used, { capacity }] = [roomUsed(board, slug), row];
    const left = capacity && { ...capacity };
    if (left) for (const color of ROOM_COLORS) left[color] -= used[color];
    row.remaining = left;
    row.limit = limitOf(board, slug);
    row.flags = [];
    if (left && ROOM_COLORS.some((color) => left[color] < 0)) row.flags.push("over_capacity");
    if (total(row.transported) > (row.limit ?? Infinity)) row.flags.push("over_two_patient_limit");
  }

  const estimate = incident.estimate_revised ? incident.estimated_patients : 0;
  const reached = scaleFor(Math.max(incident.ems_patients, estimate));
  const start = dutiesOf(incident.scale).least_patients ?? Infinity;
  incident.suggested_scale = (dutiesOf(reached).least_patients ?? 0) > start ? reached : null;
}
