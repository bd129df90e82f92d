import type { Color, Patient, Schema } from "../schema/types";

export const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
/** A code such as `en_route`, as people write it. */
export const spoken = (code: string) => capital(code.replaceAll("_", " "));
/** Cut in the middle: tags differ at their ends. */
export const shortened = (text: string, most: number) =>
  text.length > most ? `${text.slice(0, most / 2 - 1)}…${text.slice(-most / 2)}` : text;
export const joined = (...parts: unknown[]) => parts.filter(Boolean).join(" · ");

export const colorOf = (patient: Patient): Color => patient.category ?? "untriaged";
export const LETTERS: Record<Color, string> = {
  red: "R",
  yellow: "Y",
  green: "G",
  black: "B",
  untriaged: "?",
};

export const UNIT_KINDS: Record<NonNullable<Schema["UnitRow"]["kind"]>, string> = {
  als: "ALS",
  bls: "BLS",
  bus: "Bus",
  van: "Van",
  air: "Air",
  police: "Police",
};

export const RELEASES: Record<Schema["Released"]["reason"], string> = {
  refused: "Refused transport",
  treated: "Released on scene",
  parent: "Released to a parent",
  school_official: "Released to a school official",
};

export const DISPOSITIONS: Record<Schema["SetDisposition"]["disposition"], string> = {
  in_ed: "In the ED",
  surgery: "Surgery",
  admitted: "Admitted",
  transferred: "Transferred",
  discharged: "Discharged",
  died: "Died",
};
