// Shows waiting entries on top of the server's board, until the server's own rows replace them.
// These rules are the server's, written again to work offline. tests/screens holds them to it.
import type { Board, Command } from "../../schema/types";
import { iso } from "../../sync/clock";
import type { Entry } from "../../sync/outbox";
import { declared, previewIncident } from "./incident";
import { previewPatients } from "./patients";
import { Records } from "./records";
import { previewTables } from "./tables";
import { retotal } from "./totals";

const timeOf = (entry: Entry) => iso(entry.observed ?? entry.entered.device + entry.entered.offset);

export function withWaiting(
  server: Board | undefined,
  pending: Entry<Command>[],
): Board | undefined {
  const [first] = pending;
  if (!first) return server;
  const base =
    server ??
    (first.command.type === "declare" ? declared(first.command, timeOf(first)) : undefined);
  if (!base) return undefined;

  const struck = new Set<string>();
  for (const { command } of [...pending].reverse()) {
    if (command.type === "strike" && !struck.has(command.id)) struck.add(command.command);
  }
  // Tables are copied; rows are replaced and never changed.
  const board = Object.fromEntries(Object.entries(base).map(([k, v]) => [k, { ...v }])) as Board;
  const records = new Records(board);
  for (const entry of pending.filter(({ command }) => !struck.has(command.id))) {
    const [{ command }, at] = [entry, timeOf(entry)];
    previewIncident(board, command, at);
    previewTables(board, command, at);
    previewPatients(board, records, command, { at, fromPaper: !!entry.observed });
  }
  records.flagLookAlikes(base);
  retotal(board);
  return board;
}
