// The questions about hand-offs.
import { withWaiting } from "../board/preview";
import { seenAlso } from "../board/preview/sight";
import { bytesInFile, fileOf } from "../handoff/code/file";
import { Collector, Frames } from "../handoff/code/frames";
import { pack } from "../handoff/code/packing";
import { unpack } from "../handoff/code/unpacking";
import type { Kit, Outgoing, Parcel } from "../handoff/types";
import type { Command, Schema, Snapshot } from "../schema/types";
import type { Entry } from "../sync/outbox";
import { become } from "../sync/session";

interface Device extends Pick<Schema["Me"], "organization" | "role"> {
  kit: Kit;
  device: string;
}
type Held = Pick<Entry<Command>, "command" | "incident" | "carried">;

const timeOf = ({ command }: Held) => Date.parse(command.at ?? "");

function packed(by: Device, parcel: Parcel<Held>) {
  const timed = (one: Held): Outgoing => ({
    ...{ ...one, at: timeOf(one) },
    ...{ offset: 0, uncertain: false, paper: false },
  });
  return pack(by.kit, by, { ...parcel, entries: parcel.entries.map(timed) });
}

function shown(to: Device, entries: Held[], base?: Snapshot) {
  become({ organization: to.organization, role: to.role } as Schema["Me"]);
  const pending = entries.map((one, order) => ({
    ...{ entered: { device: timeOf(one), offset: 0 }, order },
    ...one,
  }));
  return withWaiting(base?.board, pending as Entry<Command>[], base?.seq);
}

function read(by: Device, bytes: Uint8Array | undefined) {
  const parcel = bytes && unpack(by.kit, bytes);
  if (!parcel) return null;
  return { ...parcel, board: shown(by, parcel.entries, parcel.boards[parcel.incident]) ?? null };
}

export const HAND_OFF = {
  show([by, parcel, count]: [Device, Parcel<Held>, number]) {
    const { bytes, staying } = packed(by, parcel);
    if (!bytes) return null;
    const code = new Frames(bytes);
    const frames = Array.from({ length: count }, (_, number) => code.at(number));
    return { frames, staying, file: fileOf(code) };
  },
  /** For each film: how many frames it took, and what they held. */
  film: ([by, films]: [Device, string[][]]) =>
    films.map((frames) => {
      const collector = new Collector();
      for (const [place, frame] of frames.entries()) {
        const bytes = collector.add(frame);
        if (bytes) return { took: place + 1, parcel: read(by, bytes) };
      }
      return null;
    }),
  openFile: ([by, file]: [Device, number[]]) => read(by, bytesInFile(Uint8Array.from(file))),
  /** Each move is a device's entry, or its filming of another. Answers as the last to move. */
  relay([devices, incident, base, moves]: [
    Device[],
    string,
    Snapshot,
    [number, Command | number][],
  ]) {
    const tablets = devices.map((device) => ({ ...device, held: [] as Held[] }));
    const tablet = (number: number) => tablets[number] as (typeof tablets)[number];
    for (const [who, move] of moves) {
      const { held, kit } = tablet(who);
      if (typeof move === "number") {
        const { bytes } = packed(tablet(move), {
          incident,
          entries: tablet(move).held,
          boards: {},
        });
        const filmed = (bytes && unpack(kit, bytes)?.entries) ?? [];
        held.push(...filmed.filter((a) => !held.some((b) => a.command.id === b.command.id)));
      } else {
        const seen_also = seenAlso(shown(tablet(who), held, base) ?? base.board, move);
        held.push({ incident, command: { ...move, seen: base.seq, seen_also } });
      }
    }
    const last = tablet(moves.at(-1)?.[0] ?? 0);
    return { held: last.held, board: shown(last, last.held, base) };
  },
};
