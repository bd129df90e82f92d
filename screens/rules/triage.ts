import type { Schema } from "../schema/types";
import { applies, type Findings, holds } from "./conditions";

type Assessment = Schema["Assessment"];
type Node = Schema["Ask"] | Schema["Outcome"] | Schema["RedSigns"];

/** START or JumpSTART. A `contradiction` stands in for a color. */
export function assess(
  method: Schema["Method"],
  findings: Findings,
): Assessment & { contradiction?: string } {
  const clash = method.clashes.find((c) => applies(c.between, c.unless, findings));
  if (clash) return { category: null, reasons: [], next: null, contradiction: clash.reason };

  const implied = method.implications.filter((i) => holds(i.when, findings));
  const known = { ...Object.fromEntries(implied.map((i) => [i.finding, i.value])), ...findings };
  const answer = walk(method.tree, known);
  const prompts = method.prompts.filter((p) => applies(p.when, [], known)).map((p) => p.text);
  return { ...answer, reasons: [...answer.reasons, ...new Set(prompts)] };
}

function walk(node: Node, known: Findings): Assessment {
  const ask = (next: string) => ({ category: null, reasons: [], next });
  switch (node.node) {
    case "outcome":
      return { category: node.category, reasons: [node.reason], next: null };
    case "ask":
      if (!(node.finding in known || node.only_if_told)) return ask(node.finding);
      return walk(known[node.finding] ? node.if_yes : node.if_no, known);
    case "red_signs": {
      const found = node.steps.flat().filter((sign) => holds(sign.when, known));
      if (found.length) return { category: "red", reasons: found.map((s) => s.reason), next: null };
      const untaken = node.steps.find((step) => !step.some((s) => s.when.finding in known));
      return untaken?.[0] ? ask(untaken[0].when.finding) : walk(node.otherwise, known);
    }
  }
}

/** The SMART sort, asked one finding at a time. */
export function score(sort: Schema["Sort"], findings: Findings): Assessment & { score?: number } {
  const next = Object.keys(sort.questions).find((finding) => !(finding in findings));
  if (next) return { category: null, reasons: [], next };

  const values = findings as Record<string, number>;
  const parts = Object.entries(values).filter(([finding]) => finding.startsWith("gcs_"));
  const glasgow = parts.reduce((sum, [, points]) => sum + points, 0);
  const reasons: string[] = [];
  let total = 0;
  for (const table of sort.tables) {
    const value = values[table.finding] ?? glasgow;
    const points = table.bands.find(([least]) => value >= least)?.[1] ?? 0;
    total += points;
    reasons.push(`${table.label} ${value} scores ${points}.`);
  }
  if (total === 0) reasons.push(sort.no_signs_of_life);
  const rank = sort.priorities.find((priority) => total >= priority.least_score);
  return { category: rank?.category ?? null, reasons, next: null, score: total };
}
