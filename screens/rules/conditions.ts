import type { Schema } from "../schema/types";

export type Findings = Record<string, unknown>;
type Condition = Schema["Condition"];

export function holds({ finding, comparison, value }: Condition, findings: Findings): boolean {
  const found = findings[finding];
  if (found === undefined || found === null) return false;
  const [number, readings, limit] = [found as number, found as number[], value as number];
  switch (comparison) {
    case "is":
      return found === value;
    case "<":
      return number < limit;
    case "<=":
      return number <= limit;
    case ">":
      return number > limit;
    case ">=":
      return number >= limit;
    case "includes":
      return (found as unknown[]).includes(value);
    case "twice<=":
      return readings.some((one, i) => Math.max(one, readings[i + 1] ?? Infinity) <= limit);
    case "last<=":
      return (readings.at(-1) ?? Infinity) <= limit;
  }
}

export const applies = (allOf: Condition[], noneOf: Condition[], findings: Findings) =>
  allOf.every((c) => holds(c, findings)) && !noneOf.some((c) => holds(c, findings));
