// Files each step under its person, following merges, splits and corrected tags.
import { type Board, CATEGORIES, type Patient, type Schema, type Step } from "../../schema/types";
import { resolve } from "../reading";
import { lookingLike } from "../spelling";
import { isLink, rowOf } from "./row";
import type { Sight } from "./sight";
import { SLACK_MS } from "./tables";

const time = (step: Step) => Date.parse(step.at);
const rank = ({ what }: Step) =>
  what.kind === "triaged" && what.category ? -CATEGORIES.indexOf(what.category) : 1;
const byCodePoint = (a: string, b: string) => +(a > b) - +(a < b);

/** One entry may name two tags of one person: its colors come first, the most urgent last. */
const inOrder = (a: Step, b: Step) =>
  a.command === b.command
    ? rank(a) - rank(b) || byCodePoint(a.entered_as, b.entered_as)
    : time(a) - time(b);

const blindTo = (step: Step, command: string): Step =>
  step.what.kind === "triaged" ? { ...step, unseen: [...step.unseen, command] } : step;

/** A row that an earlier release stored does not say who had seen what. Its conflict must last. */
function historyOf(tag: string, { history, conflict, triaged_at }: Patient): Step[] {
  const all = history.map((step) => step.command);
  return history.map((step) => {
    const disputes = conflict && time(step) > Date.parse(triaged_at ?? "");
    return step.entered_as ? step : { ...step, entered_as: tag, unseen: disputes ? all : [] };
  });
}

const keptApart = (row: Patient | undefined) =>
  row?.history.flatMap(({ what, command }) => (what.kind === "kept_apart" ? command : [])) ?? [];
const likeness = (row: Patient | undefined) =>
  row && JSON.stringify([row.other_tags, keptApart(row).sort()]);

/** Keeps a board's patients and aliases up to date. */
export class Records {
  /** The records that were touched. One with nothing but retaggings has no row to be read from. */
  readonly #touched = new Map<string, Step[]>();

  /** That of the entry whose steps come next. */
  sight!: Sight;

  constructor(readonly board: Board) {}

  /** All that one command says. */
  add(steps: Step[], fromPaper: boolean): void {
    // The server may have the command already, though its answer has not reached us.
    const shown = (step: Step) =>
      this.#read(step.entered_as).some((one) => one.command === step.command);
    if (steps.some(shown)) return;
    for (const step of steps) {
      const known = isLink(step) ? this.#retag(step) : this.#read(step.entered_as);
      const missed = known.filter((one) => one.command !== step.command && !this.sight.saw(one));
      const timed = fromPaper ? step : afterOurOwn(step, known, this.sight);
      const placed = missed.reduce((blind, one) => blindTo(blind, one.command), timed);
      const unaware = (one: Step) =>
        isLink(step) || (time(one) > time(placed) && !this.sight.wasSeenBy(one));
      const others = known.map((one) => (unaware(one) ? blindTo(one, step.command) : one));
      this.#write(step.entered_as, [...others, placed]);
    }
  }

  /** The patients of a record that is being folded into this one. Neither had seen the other. */
  adopt({ patients, aliases }: Board): void {
    const apart = (steps: Step[], others: Step[]) =>
      steps.map((step) => others.reduce((blind, one) => blindTo(blind, one.command), step));
    for (const [tag, alias] of Object.entries(aliases)) {
      if (!this.board.patients[tag]) this.board.aliases[tag] ??= alias;
    }
    for (const [tag, row] of Object.entries(patients)) {
      const ours = this.#read(tag);
      const theirs = historyOf(tag, row).filter((a) => !ours.some((b) => a.command === b.command));
      this.#write(tag, [...apart(ours, theirs), ...apart(theirs, ours)]);
    }
  }

  strike(command: string): void {
    const holding = this.#tags().filter((tag) =>
      this.#read(tag).some((one) => one.command === command),
    );
    if (!holding.length) return;
    const isRetagging = holding.some((tag) =>
      this.#read(tag).some((one) => one.command === command && isLink(one)),
    );
    if (isRetagging) this.#refile(this.#linkedTo(holding), command);
    else
      for (const tag of holding)
        this.#write(
          tag,
          this.#read(tag).filter((one) => one.command !== command),
        );
  }

  /** Starts again from the tags that were entered, and applies every retagging but one. */
  #refile(tags: Set<string>, without: string): void {
    const listed = [...tags].filter((tag) => !this.board.aliases[tag]);
    const steps = listed.flatMap((tag) => this.#read(tag)).filter((one) => one.command !== without);
    for (const tag of tags) delete this.board.aliases[tag];
    for (const tag of tags) this.#write(tag, []);
    for (const step of steps.sort(inOrder)) {
      const known = isLink(step) ? this.#retag(step) : this.#read(step.entered_as);
      this.#write(step.entered_as, [...known, step]);
    }
  }

  #linkedTo(tags: string[]): Set<string> {
    const groups = this.#tags().map((tag) => [
      tag,
      ...this.#read(tag).flatMap((step) =>
        isLink(step) ? [step.what.tag, step.entered_as] : step.entered_as,
      ),
    ]);
    const linked = new Set(tags);
    // A set's loop also visits what is added meanwhile.
    for (const tag of linked) {
      for (const other of groups.filter((group) => group.includes(tag)).flat()) linked.add(other);
    }
    return linked;
  }

  /** Takes from the old record what the retagging moves, and returns the new record with it. */
  #retag({ what: link }: Step & { what: Schema["Retagged"] }): Step[] {
    const [from, to] = [resolve(this.board, link.tag), resolve(this.board, link.new_tag)];
    const [record, there] = [this.#read(from), this.#read(to)];
    if (from === to) return there;
    const moving = record.filter(
      (one) => link.kind !== "split" || link.entries.includes(one.command),
    );
    if (link.kind !== "split") {
      // Tags that were merged go on finding the person, and not the misread number's real owner.
      const worn = [from, ...this.#aliasesOf(from)];
      const follow = worn.filter((tag) => link.kind === "merged" || tag !== link.tag);
      for (const tag of worn) delete this.board.aliases[tag];
      this.#write(from, []);
      for (const tag of follow) this.board.aliases[tag] = { tag: to };
    } else {
      this.#write(
        from,
        record.filter((one) => !moving.includes(one)),
      );
    }
    return [...there, ...moving];
  }

  #tags = () =>
    [...new Set([...Object.keys(this.board.patients), ...this.#touched.keys()])].filter(
      (tag) => !this.board.aliases[tag],
    );

  #aliasesOf = (tag: string) =>
    Object.keys(this.board.aliases).filter((other) => this.board.aliases[other]?.tag === tag);

  #read(tag: string): Step[] {
    const key = resolve(this.board, tag);
    const row = this.board.patients[key];
    return this.#touched.get(key) ?? (row ? historyOf(key, row) : []);
  }

  #write(tag: string, steps: Step[]): void {
    const key = resolve(this.board, tag);
    this.#touched.set(key, steps.sort(inOrder));
    const row = rowOf(steps, this.#aliasesOf(key).sort(byCodePoint));
    const possibly_same_as = this.board.patients[key]?.possibly_same_as ?? [];
    if (row) this.board.patients[key] = { ...row, possibly_same_as };
    else delete this.board.patients[key];
  }

  /** Last, for each record whose tags, or whom it is known not to be, differ from the server's. */
  flagLookAlikes(server: Board): void {
    const { patients } = this.board;
    const setFlags = (tag: string, flags: string[]) => {
      const row = patients[tag];
      if (row) patients[tag] = { ...row, possibly_same_as: [...new Set(flags)].sort(byCodePoint) };
    };
    for (const tag of this.#touched.keys()) {
      const [before, row] = [server.patients[tag], patients[tag]];
      if (likeness(before) === likeness(row)) {
        setFlags(tag, [...(row?.possibly_same_as ?? []), ...(before?.possibly_same_as ?? [])]);
      }
    }
    for (const tag of this.#touched.keys()) {
      const [before, row] = [server.patients[tag], patients[tag]];
      if (likeness(before) === likeness(row)) continue;
      const alike = lookingLike(this.board, row ? [tag, ...row.other_tags] : []).filter(
        (other) =>
          other !== tag && !keptApart(patients[other]).some((one) => keptApart(row).includes(one)),
      );
      for (const other of [...alike, ...(before?.possibly_same_as ?? [])]) {
        const rest = patients[other]?.possibly_same_as.filter((one) => one !== tag) ?? [];
        setFlags(other, alike.includes(other) ? [...rest, tag] : rest);
      }
      setFlags(tag, alike);
    }
  }
}

/** The server keeps one device's entries in order, though their times be a little out. */
function afterOurOwn(step: Step, record: Step[], sight: Sight): Step {
  const last = record.findLast((one) => sight.isOfSameDevice(one));
  const ahead = last ? time(last) - time(step) : 0;
  return last && ahead > 0 && ahead <= SLACK_MS ? { ...step, at: last.at } : step;
}
