// When two tags look alike, and when two names are one unit's. The server has the same rules.
import type { Board } from "../schema/types";

const groupsOf = (text: string): string[] =>
  text
    .normalize("NFKC")
    .toUpperCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];
const unpadded = (text: string) => text.replace(/(^|\D)0+(?=\d)/g, "$1");

interface Reading {
  spellings: string[];
  number: string;
  isBare: boolean;
}
const readings = new Map<string, Reading>();

function reading(tag: string): Reading {
  const known = readings.get(tag);
  if (known) return known;
  const typed = groupsOf(tag.replace(/^\][A-Z][0-9A-Z](?=.)/, ""));
  const groups = typed.map((group) => group.replaceAll("O", "0"));
  const run =
    typed
      .join(" ")
      .match(/[0-9O]*[0-9][0-9O]*/g)
      ?.at(-1) ?? "";
  const fresh = {
    // "1-007" is both "1007" without its hyphen, and "1-7" with leading zeros.
    spellings: groups.length ? [unpadded(groups.join("")), groups.map(unpadded).join("")] : [tag],
    number: unpadded(run.replaceAll("O", "0")),
    isBare: typed.length === 1 && typed[0] === run,
  };
  readings.set(tag, fresh);
  return fresh;
}

export function lookAlike(first: string, second: string): boolean {
  const [a, b] = [reading(first), reading(second)];
  if (a.isBare !== b.isBare && a.number === b.number) return true;
  return a.spellings.some((one) => b.spellings.includes(one));
}

/** The patients who wear a tag that looks like one of these. */
export const lookingLike = (board: Board, tags: string[]): string[] =>
  Object.keys(board.patients).filter((listed) =>
    tags.some(
      (tag) =>
        lookAlike(tag, listed) ||
        board.patients[listed]?.other_tags.some((one) => lookAlike(tag, one)),
    ),
  );

// A gap between two numbers counts: 1-13 and 11-3 are two units.
const plainUnit = (name: string) =>
  groupsOf(name).map(unpadded).join(" ").replace(/(\D) /g, "$1").replace(/ (\D)/g, "$1") ||
  name.toUpperCase();

/** As the board spells it, so that "Medic13" is "Medic 13". */
export function unitCalled({ units }: Board, typed: string): string {
  const name = typed.trim();
  const known = Object.values(units).map((unit) => unit.name);
  return (
    units[name.toUpperCase()]?.name ??
    known.sort().find((one) => plainUnit(one) === plainUnit(name)) ??
    name
  );
}
