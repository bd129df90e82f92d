// Shows waiting entries on top of the server's board, until the server's own rows replace them.
// These rules are the server's, written again to work offline. tests/screens holds them to it.
import type { Board, Command } from "../../schema/types";
import { iso } from "../../sync/clock";
import type { Entry } from "../../sync/outbox";
import { become, me } from "../../sync/session";
import { declared, previewIncident } from "./incident";
import { previewPatients } from "./patients";
import { Records } from "./records";
import { Sight } from "./sight";
import { previewTables } from "./tables";
import { retotal } from "./totals";

const timeOf = (entry: Entry) => iso(entry.observed ?? entry.entered.device + entry.entered.offset);

/** `seq` is the board's. `joined` are those of the records that are being folded into it. */
export function withWaiting(
  server: Board | undefined,
  pending: Entry<Command>[],
  seq = 0,
  joined: Board[] = [],
): Board | undefined {
  if (!pending.length && !joined.length) return server;
  let base = server;
  for (const entry of pending) {
    const { command } = entry;
    if (command.type === "declare")
      base ??= asAuthor(entry, () => declared(command, timeOf(entry)));
  }
  if (!base) return undefined;

  const struck = new Set<string>();
  for (const { command } of [...pending].reverse()) {
    if (command.type === "strike" && !struck.has(command.id)) struck.add(command.command);
  }
  // Tables are copied; rows are replaced and never changed.
  const board = Object.fromEntries(Object.entries(base).map(([k, v]) => [k, { ...v }])) as Board;
  const records = new Records(board);
  for (const other of joined) records.adopt(other);
  const waiting = byId(pending.filter(({ command }) => !struck.has(command.id)));
  for (const entry of waiting.values()) {
    const [{ command }, at] = [entry, timeOf(entry)];
    records.sight = new Sight(entry, waiting, seq);
    asAuthor(entry, () => {
      previewIncident(board, command, at);
      previewTables(board, command, at);
      previewPatients(board, records, command, { at, fromPaper: !!entry.observed });
    });
  }
  records.flagLookAlikes(base);
  retotal(board);
  return board;
}

/** Only the server can tell which of two differing copies is true, so until then both show. */
function byId(entries: Entry<Command>[]): Map<string, Entry<Command>> {
  const content = ({ at: _, time_uncertain: __, ...rest }: Command) => JSON.stringify(rest);
  const found = new Map<string, Entry<Command>>();
  for (const entry of entries) {
    const { command } = entry;
    const first = found.get(command.id);
    if (first && content(first.command) === content(command)) continue;
    const id = first ? `${command.id} ${entry.order}` : command.id;
    found.set(id, { ...entry, command: { ...command, id } });
  }
  return found;
}

/** The rules ask `me` who is entering. A carried entry that they cannot follow is passed over. */
function asAuthor<T>({ carried }: Entry, work: () => T): T | undefined {
  if (!carried) return work();
  const user = me;
  become({ ...user, organization: carried.organization, role: carried.role });
  try {
    return work();
  } catch (error) {
    console.warn("A carried entry could not be shown", error);
    return undefined;
  } finally {
    become(user);
  }
}
