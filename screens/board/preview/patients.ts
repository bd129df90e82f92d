// What each command says about patients.
import { matches } from "../../rules/chart";
import { assess, score } from "../../rules/triage";
import type { Board, Category, Command, Position, Schema, Step } from "../../schema/types";
import { iso } from "../../sync/clock";
import { me, reference } from "../../sync/session";
import { hospital as listed, minutesFrom, positionOf } from "../directory";
import { findPatient, modeOf } from "../reading";
import { unitCalled } from "../spelling";
import type { Records } from "./records";
import { noLongerComing } from "./tables";

type What = Step["what"];

export function previewPatients(
  board: Board,
  records: Records,
  command: Command,
  { at, fromPaper }: { at: string; fromPaper: boolean },
): void {
  if (command.type === "strike") records.strike(command.command);
  const steps = factsOf(board, command, at).map(
    ([tag, what]): Step => ({
      command: command.id,
      at,
      by: me.organization,
      what,
      entered_as: tag,
      unseen: [],
    }),
  );
  records.add(steps, fromPaper);
  if ("patients" in command && Array.isArray(command.patients))
    noLongerComing(
      board,
      at,
      command.patients.map(({ tag }) => tag),
    );
}

function factsOf(board: Board, command: Command, at: string): [tag: string, what: What][] {
  const each = (tags: string[], what: What) =>
    [...new Set(tags)].map((tag): [string, What] => [tag, what]);
  const link = (
    kind: Schema["Retagged"]["kind"],
    tag: string,
    to: string,
    entries: string[] = [],
  ) => each([to], { kind, tag, new_tag: to, entries });
  switch (command.type) {
    case "triage":
      return [[command.tag, byTriage(command)]];
    case "triage_group":
      return each(command.tags, triaged(command.category));
    case "describe_patient":
      return [[command.tag, byDescription(board, command)]];
    case "enroll": {
      const {
        tag,
        roll,
        sex,
        injured,
        move_order,
        id: _,
        type: __,
        at: ___,
        seen,
        time_uncertain,
        ...who
      } = command;
      const age_band = roll === "bus" ? "child" : null;
      const named = Object.values(who).some((value) => value != null);
      return [
        [tag, described({ roll, sex, injured, move_order, age_band })],
        ...each(named ? [tag] : [], { kind: "identified" }),
      ];
    }
    case "identify":
      return [[command.tag, { kind: "identified" }]];
    case "mark_roll": {
      const { injured, move_order, record_sent, medication_sent, family_told } = command;
      return each(
        command.tags,
        described({ injured, move_order, record_sent, medication_sent, family_told }),
      );
    }
    case "set_disposition":
      return [[command.tag, described({ disposition: command.disposition })]];
    case "release":
      return each(command.tags, { kind: "released", reason: command.reason });
    case "release_children":
      return [
        ...each(command.tags, { kind: "released", reason: command.to }),
        ...each(command.tags, { kind: "identified" }),
      ];
    case "depart":
    case "correct_destination":
    case "arrive": {
      const advice = new Map(command.patients.map(({ tag, advised }) => [tag, advised ?? null]));
      return [
        ...command.patients.flatMap(({ tag, category }) =>
          category ? each([tag], triaged(category)) : [],
        ),
        ...[...advice].flatMap(([tag, advised]) =>
          each([tag], movement(board, command, at, advised)),
        ),
      ];
    }
    case "transfer_patient":
      return [[command.tag, transfer(board, command, at)]];
    case "keep_apart":
      return [
        [command.tag, { kind: "kept_apart", other: command.other }],
        [command.other, { kind: "kept_apart", other: command.tag }],
      ];
    case "correct_tag":
      return link("corrected", command.tag, command.new_tag);
    case "merge_patients":
      return link("merged", command.tag, command.into);
    case "split_patient":
      return link("split", command.tag, command.new_tag, command.entries);
    default:
      return [];
  }
}

const triaged = (category: Category | null): Schema["Triaged"] => ({
  kind: "triaged",
  category,
  method: null,
  overridden: false,
  truncal_penetrating: null,
  vitals: null,
});

function vitalsIn(findings: Record<string, unknown> = {}): Schema["Vitals"] | null {
  const {
    respiratory_rate = null,
    systolic_bp,
    gcs_total,
    ...rest
  } = findings as Record<string, number>;
  const added = (rest.gcs_eye ?? NaN) + (rest.gcs_verbal ?? NaN) + (rest.gcs_motor ?? NaN);
  const [gcs, pressures] = [gcs_total || added || null, [systolic_bp ?? []].flat()];
  const any = respiratory_rate !== null || gcs || pressures.length;
  return any ? { respiratory_rate, systolic_bp: pressures, gcs } : null;
}

function byTriage({
  category,
  method = null,
  findings,
  truncal_penetrating = null,
}: Schema["Triage"]): What {
  const given = findings ?? {};
  const found =
    method &&
    (method === "sort"
      ? score(reference.value.sort, given)
      : assess(reference.value[method], given)
    ).category;
  const overridden = !!category && !!found && category !== found;
  return {
    ...triaged(category ?? found),
    method,
    overridden,
    truncal_penetrating,
    vitals: vitalsIn(given),
  };
}

function described(details: Partial<Schema["Described"]>): What {
  const given = Object.entries(details).filter(([, value]) => value != null);
  return { kind: "described", ...Object.fromEntries(given) } as What;
}

function byDescription(board: Board, command: Schema["DescribePatient"]): What {
  const { tag, age_band, sex, injuries, pregnant, family, chart } = command;
  const { sector, tourniquet, airway, needle_decompression, contamination } = command;
  const lines = chart ? matches(reference.value.chart, chart) : undefined;
  const prefers = (specialty: string) => lines?.some((line) => line.prefers === specialty);
  const burned = chart?.criteria?.includes("burns");
  const known = findPatient(board, tag)?.injuries ?? [];
  return described({
    ...{ sex, family, sector, tourniquet, airway, needle_decompression, contamination },
    vitals: vitalsIn(chart ?? {}),
    age_band: age_band ?? (prefers("pediatric") ? "child" : null),
    pregnant: pregnant ?? (prefers("obstetric") || null),
    injuries: injuries ?? (burned ? [...new Set([...known, "burn" as const])] : null),
    chart_level: lines?.[0].level,
    chart_lines: lines?.map((line) => line.text),
  });
}

function movement(
  board: Board,
  command: Schema["Depart" | "CorrectDestination" | "Arrive"],
  at: string,
  advised: string | null,
): What {
  const { hospital = null, other_destination = null } = command;
  const to = { hospital, other_destination };
  if (command.type === "arrive") return { kind: "arrived", ...to, mode: command.mode ?? null };
  const eta = etaOf(command, at, board.incident.position);
  if (command.type === "correct_destination") return { kind: "redirected", ...to, mode: null, eta };
  const unit = unitCalled(board, command.unit);
  return { kind: "departed", ...to, mode: modeOf(board, unit), unit, eta, advised };
}

function transfer(board: Board, command: Schema["TransferPatient"], at: string): What {
  const { hospital = null, other_destination = null, tag, unit } = command;
  const { legs = [], history = [], hospital: now } = findPatient(board, tag) ?? {};
  const doors = [...legs, ...history.flatMap(({ what }) => (what.kind === "arrived" ? what : []))];
  const ours = legs.length
    ? doors.some((one) => one.hospital === me.organization)
    : listed(me.organization);
  const sender = ours && hospital !== me.organization ? me.organization : null;
  const eta = etaOf(command, at, positionOf(sender ?? now));
  const called = unit ? unitCalled(board, unit) : null;
  return {
    kind: "transferred",
    hospital,
    other_destination,
    mode: "ems",
    sender,
    unit: called,
    eta,
  };
}

function etaOf(
  trip: { hospital?: string | null; eta_minutes?: number | null },
  at: string,
  from: Position | null,
) {
  const minutes = trip.eta_minutes ?? minutesFrom(from)[trip.hospital ?? ""];
  return minutes === undefined ? null : iso(Date.parse(at) + Math.round(minutes * 60_000));
}
