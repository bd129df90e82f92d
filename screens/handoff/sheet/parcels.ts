// Between a code and this device's outbox and boards.
import type { Mirror } from "../../sync/mirror";
import { over } from "../code/unpacking";
import { device, drain, entries, keyOf, me, mirrorOf, nextOrder, put, settled } from "../host";
import type { Incoming, Kit, Outgoing, Parcel } from "../types";

/** All that this device knows of an incident, including what it has filmed. */
export function parcelOf(mirror: Mirror): Parcel<Outgoing> {
  const records = [mirror, ...mirror.joined.value];
  const pending = new Set(records.flatMap((record) => record.unconfirmed.value));
  return {
    incident: mirror.id,
    boards: Object.fromEntries(
      records.flatMap(({ id, base }) => (base.value ? [[id, base.value]] : [])),
    ),
    entries: [...pending]
      .sort((a, b) => a.order - b.order)
      .map((entry) => ({
        ...entry,
        paper: !!entry.observed,
        ...(entry.observed
          ? { at: entry.observed, offset: 0, uncertain: false }
          : settled(entry.entered)),
      })),
  };
}

/** Keeps what is new, and says how many entries that was. The promise is for the disk. */
export async function receive(kit: Kit, parcel: Parcel<Incoming>): Promise<number> {
  for (const [id, board] of Object.entries(parcel.boards)) {
    const mirror = mirrorOf(id);
    await mirror.load();
    await mirror.borrow(over(mirror.snapshot.peek(), board));
  }
  // An original is under its id, and each copy that differs has a key of its own.
  const known = new Set(entries.peek().map(keyOf));
  const first = nextOrder();
  const fresh = parcel.entries
    .map((entry, place) => ({ ...entry, user: me.username, order: first + place }))
    .filter(({ carried }) => carried.by !== kit.account || carried.device !== device.id)
    .filter((entry) => !known.has(entry.command.id) && !known.has(keyOf(entry)));
  await put(fresh);
  drain();
  return fresh.length;
}
