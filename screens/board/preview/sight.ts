// Who had seen what. Waiting entries may come from several devices, after a hand-off.
import type { Board, Command, Draft, Step } from "../../schema/types";
import type { Entry } from "../../sync/outbox";
import { me } from "../../sync/session";
import { findPatient } from "../reading";
import { isLink } from "./row";

const ID_LENGTH = 36; // The preview lengthens the id of a copy that differs from another.
const MOST_SEEN = 1000;

const deviceOf = ({ command, carried }: Entry<Command>) =>
  command.id.length > ID_LENGTH ? command.id : carried && `${carried.by} ${carried.device}`;

/** The colors and retaggings on this board that a new entry's author has in view. */
export function seenAlso(board: Board, draft: Draft): string[] | undefined {
  const passengers = "patients" in draft && Array.isArray(draft.patients) ? draft.patients : [];
  const tags = "tags" in draft ? draft.tags : "tag" in draft ? [draft.tag] : [];
  const colored = draft.type.startsWith("triage")
    ? tags
    : passengers.flatMap(({ tag, category }) => (category ? tag : []));
  const steps = colored.flatMap((tag) => findPatient(board, tag)?.history ?? []);
  const ids = steps
    .filter((step) => step.what.kind === "triaged" || isLink(step))
    .map((step) => step.command.slice(0, ID_LENGTH));
  return ids.length ? [...new Set(ids)].slice(-MOST_SEEN) : undefined;
}

/** As the author of one waiting entry had it. */
export class Sight {
  constructor(
    readonly entry: Entry<Command>,
    readonly waiting: Map<string, Entry<Command>>,
    /** Of the board under the waiting entries. */
    readonly seq: number,
  ) {}

  saw({ command: id }: Pick<Step, "command">): boolean {
    const [{ seen, seen_also }, other] = [this.entry.command, this.waiting.get(id)];
    if (seen_also?.includes(id.slice(0, ID_LENGTH))) return true;
    return other ? deviceOf(other) === deviceOf(this.entry) : (seen ?? Infinity) >= this.seq;
  }

  /** For a step that was observed later than this entry. */
  wasSeenBy(step: Step): boolean {
    const other = this.waiting.get(step.command);
    if (!other) return this.isOfSameDevice(step);
    return new Sight(other, this.waiting, this.seq).saw({ command: this.entry.command.id });
  }

  /** The board names only the organization, so for a step that it has, this is a guess. */
  isOfSameDevice(step: Step): boolean {
    const other = this.waiting.get(step.command);
    if (other) return deviceOf(other) === deviceOf(this.entry);
    return step.by === me.organization && this.saw(step);
  }
}
