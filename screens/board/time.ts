// Times are 24-hour in the region's zone, whatever the device is set to.
import { computed, signal } from "@preact/signals";
import { now } from "../sync/clock";
import { reference } from "../sync/session";

const HOUR = 3_600_000;
const format = computed(
  () =>
    new Intl.DateTimeFormat("en-US", {
      timeZone: reference.value.time_zone,
      timeZoneName: "short",
      hourCycle: "h23",
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
    }),
);
const millis = (time: string | number) => (typeof time === "string" ? Date.parse(time) : time);
const parts = (time: number) =>
  Object.fromEntries(format.value.formatToParts(time).map((part) => [part.type, part.value]));

/** The region's date and time, as a `datetime-local` input holds it. */
export function wallTime(time: number): string {
  const { year, month, day, hour, minute } = parts(time);
  return `${year}-${month}-${day}T${hour}:${minute}`;
}

export function fromWallTime(text: string): number {
  const asUtc = Date.parse(`${text}Z`);
  const error = (guess: number) => Date.parse(`${wallTime(guess)}Z`) - asUtc;
  const first = asUtc - error(asUtc);
  return first - error(first); // Again, in case the clocks changed in between.
}

/** When the incident on screen was declared, if there is one. */
export const declaredAt = signal<string | undefined>(undefined);
const dayOf = (time: number) => wallTime(time).slice(0, 10);
const today = computed(() => dayOf(thisMinute.value));
/** The day that goes without saying. There is none once an incident has run past midnight. */
const usualDay = computed(() =>
  !declaredAt.value || dayOf(Date.parse(declaredAt.value)) === today.value ? today.value : "",
);

/** The zone is named in the hour that comes twice each fall. */
export function clock(time: string | number): string {
  const at = millis(time);
  const { year, month, day, hour, minute, timeZoneName } = parts(at);
  const date = `${year}-${month}-${day}` === usualDay.value ? "" : `${month}/${day} `;
  const repeated = [at - HOUR, at + HOUR].some((other) => parts(other).hour === hour);
  return `${date}${hour}:${minute}${repeated ? ` ${timeZoneName}` : ""}`;
}

const thisMinute = computed(() => Math.ceil(now.value / 10_000) * 10_000);
/** Negative for a time to come. A component that reads it is redrawn as it changes. */
export const minutesSince = (time: string | number) => (thisMinute.value - millis(time)) / 60_000;

export function span(minutes: number): string {
  const whole = Math.max(0, Math.floor(minutes));
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h ${whole % 60} min`;
}

export const ago = (time: string) =>
  minutesSince(time) < 1 ? "just now" : `${span(minutesSince(time))} ago`;

export function elapsed(from: string, to: string | null): string {
  const seconds = Math.max(0, Math.floor(((to ? millis(to) : now.value) - millis(from)) / 1000));
  const two = (count: number) => String(Math.floor(count) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}
