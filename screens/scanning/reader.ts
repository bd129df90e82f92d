// The one reader of all that is scanned or typed where a tag is wanted.

export interface License {
  kind: "license";
  /** Empty if the scanner left out the line ends, without which the fields run together. */
  name: string;
  born: string | null;
}
export type Scan = { kind: "tags"; tags: string[] } | License | { kind: "other" };

const LONGEST_TAG = 40;
const SYMBOLOGY = /^\][A-Z][0-9A-Z]/i; // The AIM identifier that a scanner may put first.
const LICENSE_HEADER = /(ANSI|AAMVA) ?\d{6}/i;

/** A license's first line, after which the rest must not be taken for tags. */
export const opensALicense = (line: string) =>
  line.replace(SYMBOLOGY, "").trim() === "@" || LICENSE_HEADER.test(line);

export function read(text: string): Scan {
  const lines = text.split(/\p{Cc}/u).filter((line) => line.trim());
  const fields = licenseFields(lines);
  if (LICENSE_HEADER.test(text) || (fields.DBB && fields.DAQ)) return license(fields);
  const tags = lines.map(asTag);
  // Tags of one series, in a row, are a scanner emptying its memory. Other lines are one document.
  const series = new Set(tags.map((tag) => tag.replace(/\d+/g, "0")));
  const numbered = tags.length === 1 || /\d/.test(tags[0] ?? "");
  return tags[0] && series.size === 1 && numbered ? { kind: "tags", tags } : { kind: "other" };
}

/** The tag that this text holds, or nothing. */
export function tagIn(text: string): string {
  const scan = read(text);
  return (scan.kind === "tags" && scan.tags.length === 1 && scan.tags[0]) || "";
}

function asTag(line: string): string {
  const bare = line.replace(/\p{C}/gu, "").replace(/\s+/g, " ").trim().replace(SYMBOLOGY, "");
  const tag = bare
    .replace(/^\*(.+)\*$/, "$1")
    .trim()
    .toUpperCase()
    .normalize(); // Code 39's stars.
  const words = tag.match(/(^| )\p{L}[\p{L}'-]*\p{L}(?=[ .]|$)/gu) ?? [];
  const isProse = words.length > 1 && !/^\S{2,3} \S{2,3} \d+$/.test(tag); // As in IL EMS 0017.
  const isData =
    /[@^{}<>|,;=]|:\/\/|^WWW\.|^\d\d?\/\d\d?\/\d{2,4}$|^(19|20)\d\d-[01]\d-[0-3]\d$/.test(tag);
  return tag.length > LONGEST_TAG || isProse || isData || !/[\p{L}\p{N}]/u.test(tag) ? "" : tag;
}

/** By the AAMVA card design standard: three letters name each line. The first follows the header. */
function licenseFields(lines: string[]): Record<string, string | undefined> {
  const elements = lines.map((line) =>
    line.trim().replace(/^(.*(ANSI|AAMVA).*?\d)?(DL|ID)(?=D[A-Z]{2})/, ""),
  );
  return Object.fromEntries(elements.map((line) => [line.slice(0, 3), line.slice(3).trim()]));
}

function license(fields: Record<string, string | undefined>): License {
  const [last, ...given] = fields.DAA?.split(/[,$]/) ?? []; // The first edition's whole name.
  const family = fields.DCS ?? fields.DAB;
  const parts = family ? [fields.DAC ?? fields.DCT, fields.DAD, family] : [...given, last];
  const name = parts.filter((part) => part && !/^(NONE|UNAVL|UNAVAIL)$/i.test(part)).join(" ");
  return {
    kind: "license",
    name: name.replace(/[,\s]+/g, " ").slice(0, 300),
    born: date(fields.DBB),
  };
}

/** The United States puts the month first. Canada and the first edition put the year first. */
function date(digits = ""): string | null {
  const yearFirst = /^(19|20)/.test(digits) ? digits : digits.slice(4) + digits.slice(0, 4);
  const day = yearFirst.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  const time = day.length === 10 ? Date.parse(day) : NaN;
  return time < Date.now() && new Date(time).toISOString().startsWith(day) ? day : null;
}
