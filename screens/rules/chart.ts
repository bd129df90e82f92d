import type { Hospital, Reference, Schema } from "../schema/types";
import { applies } from "./conditions";

export type ChartFindings = Schema["ChartFindings"];
type Line = Schema["Line"];

export function matches(chart: Schema["Chart"], findings: ChartFindings): [Line, ...Line[]] {
  if (findings.kind === "medical") return [chart.medical];
  const [first, ...rest] = chart.lines.filter((line) => applies(line.when, line.unless, findings));
  return first ? [first, ...rest] : [chart.simple];
}

/** The first of a row's preferences that some hospital fits. `minutes` holds the travel times. */
export function goesTo(
  { chart, hospitals }: Reference,
  level: string,
  wanted: Line["prefers"][],
  minutes: Record<string, number>,
): { choice: Schema["Preference"]; hospital?: Hospital } {
  const time = (hospital: Hospital) => minutes[hospital.slug] ?? Infinity;
  const byTime = hospitals
    .filter((hospital) => hospital.comprehensive && hospital.slug in minutes)
    .sort((a, b) => time(a) - time(b) || (a.slug < b.slug ? -1 : 1));
  for (const choice of chart.rows[level]?.goes_to ?? []) {
    const hospital = byTime.find(
      (one) =>
        (one.trauma_level ?? Infinity) <= (choice.trauma_level ?? Infinity) &&
        time(one) <= (choice.within_minutes ?? Infinity) &&
        (!choice.specialty || (wanted.includes(choice.specialty) && one[choice.specialty])),
    );
    if (hospital) return { choice, hospital };
  }
  return { choice: chart.nowhere };
}

export function destination(
  reference: Reference,
  findings: ChartFindings,
  minutes: Record<string, number>,
): Schema["Destination"] {
  const lines = matches(reference.chart, findings);
  const [deciding] = lines;
  const wanted = lines.filter((line) => line.level === deciding.level).map((line) => line.prefers);
  const { choice, hospital } = goesTo(reference, deciding.level, wanted, minutes);
  const contact = choice.contact_medical_control || deciding.contact_medical_control;
  return {
    level: deciding.level,
    hospital: hospital?.slug ?? null,
    minutes: minutes[hospital?.slug ?? ""] ?? null,
    reasons: [
      ...lines.map((line) => `${reference.chart.rows[line.level]?.label}: ${line.text}.`),
      ...reference.chart.cautions
        .filter((c) => applies(c.when, c.unless, findings))
        .map((c) => c.text),
      choice.reason,
      ...(contact ? ["Contact Medical Control."] : []),
    ],
    contact_medical_control: contact,
  };
}
