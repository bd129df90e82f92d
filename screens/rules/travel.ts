import type { Position, Reference, Schema } from "../schema/types";

const EARTH_RADIUS_MILES = 3958.8;
const radians = (degrees: number) => (degrees * Math.PI) / 180;

export function milesBetween(a: Position, b: Position): number {
  const north = Math.sin(radians(b.lat - a.lat) / 2) ** 2;
  const across = Math.cos(radians(a.lat)) * Math.cos(radians(b.lat));
  const east = across * Math.sin(radians(b.lon - a.lon) / 2) ** 2;
  return 2 * EARTH_RADIUS_MILES * Math.asin(Math.min(1, Math.sqrt(north + east)));
}

export function minutesBetween(reference: Reference, a: Position, b: Position): number {
  return Math.round(milesBetween(a, b) * reference.minutes_per_mile * 10) / 10;
}

// The rest is the twin of hospitals/_roads.py, which says why.
const STEPS_PER_DEGREE = 10_000;
const FEET_PER_MILE = 5280;
const REACH_FEET = FEET_PER_MILE;
const RIVALS = 3;
const [DOUBT_MINUTES, DOUBT_SHARE] = [5, 0.25];

export interface RoadTime {
  minutes: number;
  /** The least and the most, where the points around the scene disagree, as across a river. */
  between?: [number, number];
}

const feetBetween = (a: Position, b: Position) => Math.round(milesBetween(a, b) * FEET_PER_MILE);

function summed(differences: (number | null)[]): (number | null)[] {
  let last = 0;
  return differences.map((difference) => {
    last += difference ?? 0;
    return difference === null ? null : last;
  });
}

export function unpacked({ lat, lon, columns }: Schema["Roads"]) {
  const degrees = (steps: number[]) => summed(steps).map((n) => Number(n) / STEPS_PER_DEGREE);
  const lons = degrees(lon);
  return {
    points: degrees(lat).map((lat, row): Position => ({ lat, lon: Number(lons[row]) })),
    columns: columns.map((column) => ({ ...column, tenths: summed(column.tenths) })),
  };
}

export function roadTimes(
  reference: Reference,
  { points, columns }: ReturnType<typeof unpacked>,
  scene: Position,
): Record<string, RoadTime> {
  const near = points
    .map((point, row) => ({ point, row, feet: feetBetween(scene, point) }))
    .filter(({ feet }) => feet <= REACH_FEET)
    .sort((a, b) => a.feet - b.feet);
  const close = near.filter(({ feet }) => feet <= Number(near[0]?.feet) * RIVALS);
  const rivals = close.filter(
    ({ point, feet }) =>
      !close.some((other) => other.feet ** 2 + feetBetween(other.point, point) ** 2 < feet ** 2),
  );

  const times: Record<string, RoadTime> = {};
  for (const column of columns) {
    const hospital = reference.hospitals.find(({ slug }) => slug === column.hospital);
    if (hospital?.lat !== column.lat || hospital.lon !== column.lon) continue;
    const figures = rivals.map(({ point, row }) => {
      const tenths = column.tenths[row];
      if (tenths == null) return undefined;
      const farther = milesBetween(scene, column) - milesBetween(point, column);
      const minutes = tenths / 10 + farther * reference.minutes_per_mile;
      return Math.max(0, Math.floor(minutes * 10 + 0.5)) / 10;
    });
    const [minutes] = figures;
    if (minutes === undefined) continue;
    const known = figures.filter((figure) => figure !== undefined);
    const [least, most] = [Math.min(...known), Math.max(...known)];
    const disagree = most - least > Math.max(DOUBT_MINUTES, least * DOUBT_SHARE);
    times[column.hospital] = { minutes, between: disagree ? [least, most] : undefined };
  }
  return times;
}
