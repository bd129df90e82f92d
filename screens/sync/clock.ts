// The device's clock may be wrong, and may be set right while entries wait.
import { signal } from "@preact/signals";
import { local } from "./local";

const SLACK_MS = 60_000;

/** The device's time, with what was then known of the server's. */
export interface Moment {
  device: number;
  offset: number; // Server minus device, when last measured.
  contact: number; // The server's time when it was last heard. Nothing was entered earlier.
}

let known = local.get<Omit<Moment, "device">>("clock") ?? { offset: 0, contact: 0 };
let measured: { wall: number; steady: number } | undefined;

export const serverNow = () => Date.now() + known.offset;
export const moment = (): Moment => ({ device: Date.now(), ...known });

/** The server's time, to the second, for anything that shows an age. */
export const now = signal(serverNow());
setInterval(() => {
  now.value = serverNow();
}, 1000);

export function setByServer(serverTime: string): void {
  const contact = Date.parse(serverTime);
  known = { offset: contact - Date.now(), contact };
  measured = { wall: Date.now(), steady: performance.now() };
  local.set("clock", known);
  now.value = contact;
}

/** Whether the offset still holds: the clock has neither jumped nor slept since it was taken. */
export function isSteady(): boolean {
  if (!measured) return false;
  return Math.abs(Date.now() - measured.wall - (performance.now() - measured.steady)) < 2000;
}

export function noteContact(): void {
  if (!isSteady()) return;
  known = { ...known, contact: serverNow() };
  local.set("clock", known);
}

/**
 * When a waiting entry was made, on the device's clock as it reads now.
 *
 * If the clock jumped, the entry came before the jump or after it. Usually only one of the two
 * readings falls between the last contact and now. Otherwise the time is uncertain.
 */
export function rebase(entered: Moment): { at: number; uncertain: boolean } {
  const jump = known.offset - entered.offset;
  const readings = [entered.device];
  if (Math.abs(jump) > SLACK_MS) readings.push(entered.device - jump);
  const possible = readings.filter(
    (at) => at + known.offset >= entered.contact - SLACK_MS && at <= Date.now() + SLACK_MS,
  );
  return { at: possible[0] ?? Date.now(), uncertain: possible.length !== 1 };
}

/** An entry's time and the correction for it, for another device to deliver. */
export function settled(entered: Moment): { at: number; offset: number; uncertain: boolean } {
  const { at, uncertain } = rebase(entered);
  // As it was entered, unless that is known to be wrong, so that each showing signs the same.
  const jumped = !uncertain && Math.abs(known.offset - entered.offset) > SLACK_MS;
  return jumped
    ? { at, offset: known.offset, uncertain }
    : { at: entered.device, offset: entered.offset, uncertain };
}

export const onDeviceClock = (serverTime: number) => serverTime - known.offset;
export const iso = (time: number) => new Date(time).toISOString();
