// The figures that follow from everything else, so that an offline tablet knows what room is left.
import { type Board, type HospitalRow, type Patient, ROOM_COLORS } from "../../schema/types";
import { dutiesOf, scaleFor } from "../directory";
import { isOnlyARider, limitOf, needsNoColor, roomUsed, total } from "../reading";
import { colorOf } from "../words";
import { leadOf } from "./incident";
import { hospitalRow } from "./tables";

const noLoad = () => ({ red: 0, yellow: 0, green: 0, untriaged: 0 });
const noCounts = () => ({ ...noLoad(), black: 0 });
const noTallies = () => ({
  load: noLoad(),
  need_no_color: { charted: 0, uninjured: 0 },
  transported: noCounts(),
  en_route: 0,
  self_presented: 0,
  ever_named: 0,
});

export const blankHospital = (board: Board, slug: string): HospitalRow => ({
  ...hospitalRow(board, slug),
  ...noTallies(),
  remaining: null,
  limit: limitOf(board, slug),
  flags: [],
});

export function retotal(board: Board): void {
  const { incident, hospitals } = board;
  incident.counts = noCounts();
  incident.need_no_color = noTallies().need_no_color;
  incident.progress = { on_scene: 0, en_route: 0, arrived: 0, released: 0 };
  incident.ems_patients = incident.riders_waiting = 0;
  for (const [slug, row] of Object.entries(hospitals)) hospitals[slug] = { ...row, ...noTallies() };
  for (const patient of Object.values(board.patients)) tally(board, patient);
  finishIncident(board);
  for (const slug of Object.keys(hospitals)) finishHospital(board, slug);
}

function tally(board: Board, patient: Patient): void {
  const { incident, hospitals } = board;
  const color = colorOf(patient);
  const [[first], why] = [patient.legs, needsNoColor(patient)];
  const byEms = (first?.mode ?? "ems") === "ems";
  if (why) incident.need_no_color[why]++;
  incident.counts[color]++;
  if (color !== "black") incident.progress[patient.status]++;
  if (isOnlyARider(patient) && patient.status === "on_scene") incident.riders_waiting++;
  else if (color !== "black" && byEms && patient.status !== "released") incident.ems_patients++;

  const named = patient.history.flatMap(({ what }) => ("hospital" in what && what.hospital) || []);
  for (const slug of new Set([...named, ...(first?.hospital ? [first.hospital] : [])])) {
    hospitals[slug] ??= blankHospital(board, slug);
    hospitals[slug].ever_named++;
  }
  const sentTo = hospitals[first?.hospital ?? ""];
  if (sentTo && byEms) sentTo.transported[color]++;
  else if (sentTo) sentTo.self_presented++;
  const row = hospitals[patient.hospital ?? ""];
  if (!row) return;
  if (color !== "black") row.load[color]++;
  if (why) row.need_no_color[why]++;
  if (patient.status === "en_route") row.en_route++;
}

function finishIncident({ incident: row, positions }: Board): void {
  row.status = row.closed_at ? "closed" : row.all_clear_at ? "all_clear" : "active";
  row.lead_hospital = leadOf(row);
  const counted = row.ems_patients + (row.bus_category === "A" ? row.riders_waiting : 0);
  const reached = scaleFor(Math.max(counted, row.estimate_revised ? row.estimated_patients : 0));
  const start = dutiesOf(row.scale).least_patients ?? Infinity;
  row.suggested_scale = (dutiesOf(reached).least_patients ?? 0) > start ? reached : null;
  const holders = Object.values(positions).map((one) => one.holder && one.organization);
  const inCommand = new Set([row.department, row.declared_by, row.lead_hospital, ...holders]);
  row.incident_command = [...inCommand].flatMap((slug) => slug || []).sort();
}

function finishHospital(board: Board, slug: string): void {
  const row = hospitalRow(board, slug);
  const used = roomUsed(board, slug);
  const left = row.capacity && { ...row.capacity };
  if (left) for (const color of ROOM_COLORS) left[color] -= used[color];
  row.remaining = left;
  row.limit = limitOf(board, slug);
  row.flags = [];
  if (left && ROOM_COLORS.some((color) => left[color] < 0)) row.flags.push("over_capacity");
  if (total(row.transported) > (row.limit ?? Infinity)) row.flags.push("over_two_patient_limit");
  if (!(row.polled || row.reported || row.approved || row.ever_named)) delete board.hospitals[slug];
}
