// Reads a code. Anyone may have made it, so everything is bounded and checked before it is kept.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { Inflate } from "fflate";
import { plural, shortened, spoken } from "../../board/words";
import type { Command, Snapshot } from "../../schema/types";
import type { Author } from "../../sync/outbox";
import type { Incoming, Kit, Parcel } from "../types";
import { fitted, isId, isObject, isText, isTime } from "./shapes";

export const MOST_TEXT = 4_000_000;
const MOST_ENTRIES = 2000;
const MOST_TAGS = 5000;
const MOST_BOARDS = 5;
const LONGEST_ENTRY = 100_000;
const MOST_OFFSET_MS = 100 * 365 * 86_400_000;
const SIP = 1024; // Deflate can make a thousand times as much of it.

/** The tables of a board that travel, besides the incident's own row. */
export const TABLES = ["patients", "aliases", "hospitals", "units"] as const;

function tagsIn(command: Command): string[] {
  if ("patients" in command && Array.isArray(command.patients))
    return command.patients.map(({ tag }) => tag);
  return "tags" in command ? command.tags : "tag" in command ? [command.tag] : [];
}

export function isWithinBounds(parcel: Omit<Parcel<{ command: Command }>, "incident">): boolean {
  const boards = Object.values(parcel.boards);
  const tags = [
    ...parcel.entries.flatMap(({ command }) => tagsIn(command)),
    ...boards.flatMap(({ board }) => Object.keys(board.patients)),
  ];
  const { length } = parcel.entries;
  return length <= MOST_ENTRIES && tags.length <= MOST_TAGS && boards.length <= MOST_BOARDS;
}

function inflated(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  let text = "";
  const stream = new Inflate((part, last) => {
    text += decoder.decode(part, { stream: !last });
    if (text.length > MOST_TEXT) throw new Error("Too large.");
  });
  for (let start = 0; start < bytes.length; start += SIP) {
    stream.push(bytes.subarray(start, start + SIP), start + SIP >= bytes.length);
  }
  return text;
}

function parsed(read: () => string): unknown {
  try {
    return JSON.parse(read());
  } catch {
    return undefined;
  }
}

/** `unread` counts the parts that were left out, such as entries of a later release. */
export function unpack(
  kit: Kit,
  bytes: Uint8Array,
): (Parcel<Incoming> & { unread: number }) | undefined {
  const whole = parsed(() => inflated(bytes));
  const [incident, lines, given] = Array.isArray(whole) ? whole : [];
  if (!isId(incident) || !Array.isArray(lines) || !isObject(given)) return undefined;
  if (lines.length > MOST_ENTRIES) return undefined;
  const entries = lines.flatMap((line) => entryIn(kit, line) ?? []);
  const boards: Record<string, Snapshot> = {};
  for (const [id, board] of Object.entries(given)) {
    const snapshot = isId(id) && fitted<Snapshot>(kit, "snapshot", board, "fill");
    if (snapshot) boards[id] = snapshot;
  }
  const count = (some: unknown[], table: object) => some.length + Object.keys(table).length;
  const unread = count(lines, given) - count(entries, boards);
  return isWithinBounds({ entries, boards }) ? { incident, entries, boards, unread } : undefined;
}

function entryIn(kit: Kit, line: unknown): Incoming | undefined {
  const [text, signature, organization, role] = Array.isArray(line) ? line : [];
  if (typeof text !== "string" || text.length > LONGEST_ENTRY) return undefined;
  if (!isText(signature) || !/^([\da-f]{24})?$/.test(signature)) return undefined;
  const said = parsed(() => text);
  if (!isObject(said) || !isObject(said.command)) return undefined;
  const { incident, by, device, offset } = said;
  if (!isId(incident) || !isText(device) || !isText(organization) || !isText(role))
    return undefined;
  if (typeof by !== "number" || typeof offset !== "number" || Math.abs(offset) > MOST_OFFSET_MS)
    return undefined;
  const { type } = said.command;
  const command =
    isText(type) && kit.withheld[type] && fitted<Command>(kit, type, said.command, "leave");
  if (!command || !isTime(command.at)) return undefined;

  const at = Date.parse(command.at);
  const copy = bytesToHex(sha256(utf8ToBytes(text + signature))).slice(0, 24);
  const author: Author = { by, device, organization, role: role as Author["role"] };
  return {
    command,
    incident,
    label: wordsFor(command),
    entered: { device: at, offset, contact: 0 },
    observed: said.paper ? at + offset : undefined,
    state: signature ? "waiting" : "held",
    carried: { ...author, text, signature, copy },
  };
}

/** The author's own words for it stay behind, since they may hold a name. */
function wordsFor(command: Command): string {
  const tags = tagsIn(command);
  const who = tags.length > 3 ? plural(tags.length, "patient") : tags.join(", ");
  const detail = ("category" in command && command.category) || ("unit" in command && command.unit);
  const what = [who, detail].filter(Boolean).join(", ");
  return shortened(spoken(command.type) + (what && `: ${what}`), 100);
}

/** A filmed board, with the text and tables that this device has and a code leaves out. */
export function over(own: Snapshot | undefined, { seq, board }: Snapshot): Snapshot {
  if (!own) return { seq, board };
  const ours: Record<string, unknown> = own.board.incident;
  const texts = Object.entries(board.incident).flatMap(([name, value]) =>
    value === "" ? [[name, ours[name] ?? ""]] : [],
  );
  const address = own.board.incident.location?.address ?? "";
  const location = board.incident.location && { ...board.incident.location, address };
  const incident = { ...board.incident, ...Object.fromEntries(texts), location };
  const tables = Object.fromEntries(TABLES.map((table) => [table, board[table]]));
  return { seq, board: { ...own.board, ...tables, incident } };
}
