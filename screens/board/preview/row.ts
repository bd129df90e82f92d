// One person's row, from their history.
import {
  CATEGORIES,
  type Category,
  type Patient,
  type Schema,
  type Step,
} from "../../schema/types";
import { outranks } from "../reading";
import { journey } from "./journey";

const UNDESCRIBED = {
  ...{ age_band: null, sex: null, injuries: [], pregnant: false, family: "" },
  ...{ chart_level: null, chart_lines: [] },
  ...{ roll: null, injured: null, move_order: null },
  ...{ record_sent: false, medication_sent: false, family_told: false },
  ...{ sector: "", tourniquet_at: null, airway: false, needle_decompression: false },
  contamination: "none" as const,
};

export const isLink = (step: Step): step is Step & { what: Schema["Retagged"] } =>
  "new_tag" in step.what;

export function rowOf(history: Step[], other_tags: string[]): Patient | undefined {
  const [first] = history;
  if (!first || history.every((step) => isLink(step) || step.what.kind === "kept_apart"))
    return undefined;
  const parts = { ...color(history), ...details(history), ...journey(history) };
  return { ...parts, other_tags, possibly_same_as: [], history, first_seen_at: first.at };
}

interface Opinion {
  category: Category;
  step: Step;
}

/** The latest color stands, but nobody is lowered by someone who had not seen the earlier one. */
function color(history: Step[]) {
  const links = history.filter(isLink);
  let standing: Opinion | undefined;
  let disputed: Opinion[] = [];
  let truncal = false;
  let lowered: Category | null = null;
  for (const step of history) {
    const { what, entered_as, unseen } = step;
    if (what.kind !== "triaged") continue;
    const earlier: Opinion[] = standing ? [standing, ...disputed] : [];
    const saw = (other: Step) => !unseen.includes(other.command);
    // To see a color under another tag is not to know that it is this patient's.
    const informed = earlier.every(
      (one) => saw(one.step) && (links.every(saw) || one.step.entered_as === entered_as),
    );

    if (what.truncal_penetrating) {
      truncal = true;
      if (standing && standing.category !== "black") standing = { ...standing, category: "red" };
    } else if (what.truncal_penetrating === false && !what.method && informed) truncal = false;

    const given: Category = what.category ?? standing?.category ?? "red";
    const opinion: Opinion = { category: truncal && given !== "black" ? "red" : given, step };
    if (informed && standing && outranks(standing.category, opinion.category))
      lowered ??= standing.category;
    else if (informed || !(lowered && outranks(lowered, opinion.category))) lowered = null;

    if (informed || !standing) [standing, disputed] = [opinion, []];
    else if (outranks(standing.category, opinion.category)) disputed.push(opinion);
    else [standing, disputed] = [opinion, disputed.length ? earlier : []];
  }
  const category = standing?.category ?? null;
  return {
    category,
    triaged_at: standing?.step.at ?? null,
    conflict: disputed.length > 0,
    disputed: CATEGORIES.filter(
      (one) => one !== category && disputed.some((other) => other.category === one),
    ),
    lowered_from: lowered,
    truncal_penetrating: truncal,
  };
}

function details(history: Step[]) {
  const row: Pick<Patient, keyof typeof UNDESCRIBED> = { ...UNDESCRIBED };
  let injured = new Map<string, boolean | null>(); // By the tag that it was entered under.
  for (const { what, entered_as, at } of history) {
    if (what.kind === "described") {
      if (what.tourniquet != null)
        row.tourniquet_at = what.tourniquet ? (row.tourniquet_at ?? at) : null;
      const given = Object.entries(what).filter(([name, value]) => name in row && value != null);
      Object.assign(row, Object.fromEntries(given));
      if (what.injured != null) injured.set(entered_as, what.injured);
    } else if (what.kind === "merged") {
      // Where two records of one child disagree, the safer one stands.
      row.injured = [...injured.values()].some(Boolean) || row.injured;
      injured = new Map([[what.new_tag, row.injured]]);
    }
  }
  return row;
}
