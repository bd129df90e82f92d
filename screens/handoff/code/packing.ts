// Writes a code: signed entries and the server's last board, with no name or free text in either.
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { deflateSync } from "fflate";
import type { Snapshot } from "../../schema/types";
import type { Author } from "../../sync/outbox";
import type { Kit, Outgoing, Parcel } from "../types";
import { MOST_BYTES } from "./frames";
import { fitted, isObject } from "./shapes";
import { isWithinBounds, MOST_TEXT, TABLES } from "./unpacking";

const SIGNATURE_DIGITS = 24;
/** Without their text, these are still worth showing. Only their author can deliver them. */
const SHOWN_BARE = ["enroll", "release_children", "approve_discharge", "revise", "strike"];
/** A board field that holds a command's text under another name. */
const STORED_AS = ["discharge_physician"];

type Signer = Omit<Author, "by">;
type Line = [text: string, signature: string, organization: string, role: string];

/** The code's bytes, unless it is too large, and how many entries are not in it in full. */
export function pack(kit: Kit, signer: Signer, { incident, entries, boards }: Parcel<Outgoing>) {
  const lines: Line[] = [];
  const staying = new Set<string>();
  for (const entry of entries) {
    const { carried } = entry;
    const line: Line | undefined = carried
      ? [carried.text, carried.signature, carried.organization, carried.role]
      : signed(kit, signer, entry, staying);
    if (line) lines.push(line);
  }
  const bare = Object.entries(boards).map(([id, board]) => [id, withoutNames(kit, board)]);
  const text = utf8ToBytes(JSON.stringify([incident, lines, Object.fromEntries(bare)]));
  const bytes = deflateSync(text, { level: 9 });
  const fits =
    bytes.length <= MOST_BYTES && text.length <= MOST_TEXT && isWithinBounds({ entries, boards });
  return { bytes: fits ? bytes : undefined, staying: staying.size };
}

function signed(kit: Kit, signer: Signer, entry: Outgoing, staying: Set<string>): Line | undefined {
  const { command: whole, incident, at, offset, uncertain, paper } = entry;
  const fields = kit.withheld[whole.type];
  const bare = blanked(whole, fields ?? []);
  const undoesOne = whole.type === "strike" && staying.has(whole.command);
  const isWhole = fields && !undoesOne && JSON.stringify(bare) === JSON.stringify(whole);
  // Nothing can land before the declaration, so the server takes its text later.
  const delivers = isWhole || whole.type === "declare";
  if (!delivers) staying.add(whole.id);
  if (!delivers && !(fields && SHOWN_BARE.includes(whole.type))) return undefined;

  const time = { at: new Date(at).toISOString(), time_uncertain: uncertain || undefined };
  const { id, ...rest } = { ...(bare as typeof whole), ...time };
  const about = { incident, by: kit.account, device: signer.device, offset: Math.round(offset) };
  // What differs from one entry to the next goes last, which compresses best.
  const text = JSON.stringify({ ...about, paper: paper || undefined, command: { ...rest, id } });
  const mac = bytesToHex(hmac(sha256, utf8ToBytes(kit.key), utf8ToBytes(text)));
  return [text, delivers ? mac.slice(0, SIGNATURE_DIGITS) : "", signer.organization, signer.role];
}

/** These fields' text is emptied, and their other values go, at any depth. */
function blanked(value: unknown, fields: string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => blanked(item, fields));
  if (!isObject(value)) return value;
  const blank = (name: string, part: unknown) => {
    if (part === null || !fields.includes(name)) return blanked(part, fields);
    return typeof part === "string" && name !== "date_of_birth" ? "" : undefined;
  };
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, blank(name, part)]));
}

/** Of the tables that travel, only the incident's own row holds free text. */
function withoutNames(kit: Kit, { seq, board }: Snapshot): Snapshot | undefined {
  const incident = blanked(board.incident, [...Object.values(kit.withheld).flat(), ...STORED_AS]);
  const tables = Object.fromEntries(TABLES.map((table) => [table, board[table]]));
  return fitted(kit, "snapshot", { seq, board: { ...tables, incident } }, "drop");
}
