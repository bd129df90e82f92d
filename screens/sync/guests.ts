// Crews that joined one incident with a code, and have no place in the directory.
import { signal } from "@preact/signals";
import type { Schema } from "../schema/types";
import { local } from "./local";

export type Visit = NonNullable<Schema["Me"]["guest"]> & { cut_off?: boolean };

/** Set if this device's user is a guest: how its visit stood when the server last answered. */
export const visit = signal<Visit | undefined>(undefined);

const REMEMBERED = 500;
const labels = signal(local.get<Record<string, string>>("guests") ?? {});

/** Earlier ones are kept, since the feed drops them at the close and the board stays open. */
export function noteGuests(heard: Record<string, string> = {}): void {
  if (Object.keys(heard).every((slug) => labels.peek()[slug])) return;
  const all = Object.entries({ ...labels.peek(), ...heard });
  labels.value = Object.fromEntries(all.slice(-REMEMBERED));
  local.set("guests", labels.value);
}

/** A guest that this device has not heard of is named from its slug. */
export function guestLabel(slug: string): string | undefined {
  const spelled = /^guest-(.*?)-?[\da-f]{8}$/.exec(slug)?.[1]?.replaceAll("-", " ");
  return spelled === undefined ? undefined : (labels.value[slug] ?? `Guest: ${spelled || "?"}`);
}
