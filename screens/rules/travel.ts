import type { Position, Reference } from "../schema/types";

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
