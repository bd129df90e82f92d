// Questions that several screens ask of a board.

import type {
  Board,
  Category,
  Color,
  Hospital,
  HospitalRow,
  IncidentRow,
  Listing,
  Patient,
  Room,
  Schema,
} from "../schema/types";
import { CATEGORIES } from "../schema/types";
import { me, reference } from "../sync/session";
import { closestFirst, hospital, label } from "./directory";
import { unitCalled } from "./spelling";
import { minutesSince } from "./time";
import { colorOf } from "./words";

export type Tally = Partial<Record<Color | "charted" | "uninjured", number>>;
export type Tagged = [tag: string, patient: Patient];

/** The tag that a patient is listed under, which a merge may have changed. */
export const resolve = (board: Board, tag: string) => board.aliases[tag]?.tag ?? tag;
export const findPatient = (board: Board, tag: string) => board.patients[resolve(board, tag)];

/** How a unit's patients travel. */
export const modeOf = (board: Board, unit: string) =>
  board.units[unitCalled(board, unit).toUpperCase()]?.kind === "police" ? "police" : "ems";

export const outranks = (a: Category, b: Category) => CATEGORIES.indexOf(a) < CATEGORIES.indexOf(b);
export const total = (figures: Record<string, number>) =>
  Object.values(figures).reduce((sum, count) => sum + count, 0);
export const destinationOf = (to: {
  hospital?: string | null;
  other_destination?: string | null;
}) => to.other_destination ?? label(to.hospital);

/** Whose room a patient uses. */
export function roomColor(board: Board, color: Color): keyof Room | undefined {
  if (color === "untriaged") return board.incident.mass_violence ? "red" : "yellow";
  return color === "black" ? undefined : color;
}

/** Giving a child a color says otherwise. */
export const isUninjured = ({ injured, category }: Patient) => injured === false && !category;

/** Found neither injured nor uninjured, and given no color. */
export const isUnchecked = ({ injured, category }: Patient) => injured == null && !category;

/** On a bus's roster, and not found injured, or not yet. */
export const isOnlyARider = (patient: Patient) =>
  isUninjured(patient) || (patient.roll === "bus" && isUnchecked(patient));

export const releasedAt = ({ status, history }: Patient) =>
  status === "released" ? history.findLast(({ what }) => what.kind === "released")?.at : undefined;

/** On the roster, or a child who was tagged without it. */
export const wasOnTheBus = ({ roll, age_band }: Patient, { school_bus }: IncidentRow) =>
  roll === "bus" || (school_bus && !roll && (age_band === "child" || age_band === "infant"));

/** Why a patient with no color is not waiting for one. */
export function needsNoColor(patient: Patient): "charted" | "uninjured" | undefined {
  if (!patient.category && patient.chart_level) return "charted";
  return isUninjured(patient) ? "uninjured" : undefined;
}

export const colorWords = (patient: Patient) => needsNoColor(patient) ?? colorOf(patient);

export function tallyOf(patients: Tagged[]): Tally {
  const counts: Tally = {};
  for (const color of patients.map(([, one]) => colorWords(one)))
    counts[color] = (counts[color] ?? 0) + 1;
  return counts;
}

/** Counts by color, with those who need none set apart from the untriaged. */
export const apart = (counts: Tally, none: Schema["NeedNoColor"]): Tally => ({
  ...counts,
  ...none,
  untriaged: (counts.untriaged ?? 0) - total(none),
});

/** Those whom the scene sent by EMS, by where it sent them, whatever happened since. */
export function sentByEms(board: Board): Map<string, Tally> {
  const totals = new Map<string, Tally>();
  for (const patient of Object.values(board.patients)) {
    const [leg] = patient.legs;
    if (leg?.mode !== "ems") continue;
    const [counts = {}, color] = [totals.get(destinationOf(leg)), colorWords(patient)];
    totals.set(destinationOf(leg), { ...counts, [color]: (counts[color] ?? 0) + 1 });
  }
  return totals;
}

/** Each pair of patients who may be one person. The fuller tag, likelier the real one, is first. */
export function lookAlikePairs({ patients }: Board): [string, string][] {
  const size = (tag: string) => tag.replace(/[^\p{L}\p{N}]/gu, "").length;
  const since = (tag: string) => Date.parse(patients[tag]?.first_seen_at ?? "");
  const leads = (a: string, b: string) =>
    (size(a) - size(b) || since(b) - since(a) || (a < b ? 1 : -1)) > 0;
  return Object.entries(patients).flatMap(([tag, { possibly_same_as }]) =>
    possibly_same_as
      .filter((other) => leads(tag, other))
      .map((other): [string, string] => [tag, other]),
  );
}

/** How many more children the driver counted than the roster has. */
export function unlistedRiders({ incident, patients }: Board): number {
  const listed = Object.values(patients).filter((one) => wasOnTheBus(one, incident)).length;
  return Math.max(0, (incident.bus_riders ?? 0) - listed);
}

/** Real before drill, and then under way before over. */
export const byPressing = (a: Pick<Listing, "drill" | "status">, b: typeof a) =>
  +a.drill - +b.drill || +(a.status !== "active") - +(b.status !== "active");

export const byTag = new Intl.Collator("en", { numeric: true }).compare;

/** By color, and within one by the chart's row, which is all that a small scale patient has. */
export function urgency(board: Board, patient: Patient): number {
  const rows = Object.keys(reference.value.chart.rows);
  const row = rows.indexOf(patient.chart_level ?? "category_2");
  return CATEGORIES.indexOf(roomColor(board, colorOf(patient)) ?? "black") * rows.length + row;
}

/** Most urgent first, then longest waiting. */
export function byUrgency(board: Board, patients: Tagged[]): Tagged[] {
  const ranked = patients.map((tagged) => ({
    tagged,
    urgency: urgency(board, tagged[1]),
    since: Date.parse(tagged[1].first_seen_at),
  }));
  ranked.sort(
    (a, b) => a.urgency - b.urgency || a.since - b.since || byTag(a.tagged[0], b.tagged[0]),
  );
  return ranked.map((one) => one.tagged);
}

/** Those who need transport. A bus's other riders do only in category A, unless `everyone`. */
export function waitingOnScene(
  board: Board,
  everyone = board.incident.bus_category === "A",
): Tagged[] {
  const all = Object.entries(board.patients).filter(
    ([, patient]) => everyone || !isOnlyARider(patient),
  );
  return byUrgency(
    board,
    all.filter(([, patient]) => patient.status === "on_scene" && patient.category !== "black"),
  );
}

export interface Run {
  id: string;
  first: Patient;
  patients: Tagged[];
}

export const dueAt = ({ first }: Run) => Date.parse(first.eta ?? first.departed_at ?? "");

/** Patients en route, by unit, soonest first. */
export function runs(board: Board, to?: string): Run[] {
  const found = new Map<string, Run>();
  for (const [tag, patient] of Object.entries(board.patients)) {
    if (patient.status !== "en_route" || (to && patient.hospital !== to)) continue;
    const id = `${patient.transport}:${destinationOf(patient)}`;
    const run = found.get(id) ?? { id, first: patient, patients: [] };
    run.patients.push([tag, patient]);
    found.set(id, run);
  }
  return [...found.values()].sort((a, b) => dueAt(a) - dueAt(b));
}

/** The hospitals on the board, the `closest` ERs and one more if named, closest first. */
export function hospitalsInView(board: Board, closest = 0, also = ""): Hospital[] {
  const ordered = closestFirst(board.incident);
  const near = ordered.filter((one) => one.comprehensive || closest === Infinity).slice(0, closest);
  const closed = Object.keys(board.hospitals).flatMap((slug) => {
    const one = hospital(slug);
    return one && !one.active ? [one] : [];
  });
  return [
    ...ordered.filter(
      (one) => one.slug in board.hospitals || near.includes(one) || one.slug === also,
    ),
    ...closed,
  ];
}

/** Each receiving hospital has its own checklist. */
export const dutyKey = (duty: string) =>
  reference.value.plan.duties[duty]?.who === "receiving_hospital"
    ? `${me.organization}:${duty}`
    : duty;

/** The last time that this incident asked the hospital for an answer. */
export const askedAt = ({ polled, over_at, stale_at }: HospitalRow) =>
  [polled?.at, over_at, stale_at]
    .flatMap((at) => at ?? [])
    .sort((a, b) => Date.parse(b) - Date.parse(a))[0];

export const isStale = (row: Pick<HospitalRow, "reported">) =>
  !!row.reported && minutesSince(row.reported.at) >= reference.value.stale_minutes;

/** The most patients by EMS in a small scale incident, also for a hospital with no row yet. */
export function limitOf(board: Board, slug: string): number | null {
  if (board.incident.scale !== "small") return null;
  const standard =
    slug === board.incident.lead_hospital ? null : reference.value.plan.small_scale_limit;
  return board.hospitals[slug]?.approved_patients ?? standard;
}

/** What a hospital's patients already use of each color's room. */
export function roomUsed(board: Board, slug: string): Room {
  const { untriaged = 0, red = 0, yellow = 0, green = 0 } = board.hospitals[slug]?.load ?? {};
  const used = { red, yellow, green };
  used[roomColor(board, "untriaged") as keyof Room] += untriaged;
  return used;
}

/** The patients whom this organization dealt with last. */
export function latestOf(board: Board, most: number): Tagged[] {
  const latest = ([, patient]: Tagged) =>
    Date.parse(patient.history.findLast((step) => step.by === me.organization)?.at ?? "");
  return Object.entries(board.patients)
    .map((tagged) => ({ tagged, at: latest(tagged) }))
    .filter(({ at }) => at)
    .sort((a, b) => b.at - a.at)
    .slice(0, most)
    .map(({ tagged }) => tagged);
}
