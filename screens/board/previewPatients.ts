// The patients' part of the preview. The latest entry wins here; the server finds any conflict.

import { matches } from "../rules/chart";
import type { Board, Category, Command, Patient, Schema, Step } from "../schema/types";
import { iso } from "../sync/clock";
import { me, reference } from "../sync/session";
import { minutesFrom } from "./directory";
import { resolve } from "./reading";

type What = Step["what"];

export function previewPatients(board: Board, command: Command, at: string): void {
  const step = (what: What): Step => ({ command: command.id, at, by: me.organization, what });
  // The server may have the command already, though its answer has not reached us.
  const shown = (tag: string, kind: What["kind"]) =>
    board.patients[resolve(board, tag)]?.history.some(
      (earlier) => earlier.command === command.id && earlier.what.kind === kind,
    );
  const add = (tag: string, what: What) => {
    const key = resolve(board, tag);
    if (!shown(tag, what.kind)) board.patients[key] = after(board.patients[key], step(what));
  };
  const rebuild = (tag: string, history: Step[]) => {
    history.sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
    const patient = history.reduce<Patient | undefined>(after, undefined);
    if (patient && history.some(({ what }) => !("new_tag" in what))) board.patients[tag] = patient;
    else delete board.patients[tag];
  };
  const move = (
    kind: Schema["Retagged"]["kind"],
    tag: string,
    newTag: string,
    entries?: string[],
  ) => {
    if (shown(newTag, kind)) return;
    const [from, to] = [resolve(board, tag), resolve(board, newTag)];
    const history = board.patients[from]?.history ?? [];
    const moving = history.filter((one) => !entries || entries.includes(one.command));
    const link = step({ kind, tag, new_tag: newTag, entries: entries ?? [] });
    rebuild(
      from,
      history.filter((one) => !moving.includes(one)),
    );
    rebuild(to, [...(board.patients[to]?.history ?? []), ...moving, link]);
    if (kind === "merged") board.aliases[from] = { tag: to };
  };

  switch (command.type) {
    case "triage":
      add(command.tag, triaged(command.category ?? null, command));
      break;
    case "triage_group":
      for (const tag of command.tags) add(tag, triaged(command.category));
      break;
    case "describe_patient": {
      const { age_band, sex, injuries, pregnant, family, chart } = command;
      const lines = chart ? matches(reference.value.chart, chart) : undefined;
      const charted = {
        chart_level: lines?.[0].level,
        chart_lines: lines?.map((line) => line.text),
      };
      add(command.tag, {
        kind: "described",
        age_band,
        sex,
        injuries,
        pregnant,
        family,
        ...charted,
      } as What);
      break;
    }
    case "enroll": {
      const { roll, sex, injured, move_order } = command;
      add(command.tag, { kind: "described", roll, sex, injured, move_order } as What);
      break;
    }
    case "mark_roll": {
      const { injured, move_order, record_sent, medication_sent, family_told } = command;
      const marks = { injured, move_order, record_sent, medication_sent, family_told };
      for (const tag of command.tags) add(tag, { kind: "described", ...marks } as What);
      break;
    }
    case "release_children":
      for (const tag of command.tags) add(tag, { kind: "released", reason: command.to });
      break;
    case "set_disposition":
      add(command.tag, { kind: "described", disposition: command.disposition } as What);
      break;
    case "depart":
    case "correct_destination":
    case "arrive":
      for (const { tag, category } of command.patients) {
        if (category) add(tag, triaged(category));
        add(tag, movement(command, at, minutesFrom(board.incident.position)));
      }
      break;
    case "release":
      for (const tag of command.tags) add(tag, { kind: "released", reason: command.reason });
      break;
    case "correct_tag":
      move("corrected", command.tag, command.new_tag);
      break;
    case "merge_patients":
      move("merged", command.tag, command.into);
      break;
    case "split_patient":
      move("split", command.tag, command.new_tag, command.entries);
      break;
    case "strike":
      for (const [tag, { history }] of Object.entries(board.patients)) {
        const left = history.filter((one) => one.command !== command.command);
        if (left.length < history.length) rebuild(tag, left);
      }
      break;
  }
}

function triaged(category: Category | null, how: Partial<Schema["Triage"]> = {}): What {
  const { method = null, truncal_penetrating = null } = how;
  return { kind: "triaged", category, method, truncal_penetrating, overridden: false };
}

function movement(
  command: Schema["Depart" | "CorrectDestination" | "Arrive"],
  at: string,
  minutesTo: Record<string, number>,
): What {
  const { hospital = null, other_destination = null } = command;
  const to = { hospital, other_destination };
  if (command.type === "arrive") return { kind: "arrived", ...to, mode: command.mode ?? null };
  const minutes = command.eta_minutes ?? minutesTo[hospital ?? ""];
  const eta = minutes === undefined ? null : iso(Date.parse(at) + minutes * 60_000);
  if (command.type === "depart") {
    return { kind: "departed", ...to, mode: "ems", unit: command.unit, eta, advised: null };
  }
  return { kind: "redirected", ...to, mode: null, eta };
}

function after(before: Patient | undefined, step: Step): Patient {
  const known: Partial<Patient> = before ?? {
    ...{ category: null, status: "on_scene", first_seen_at: step.at },
    ...{ disputed: [], injuries: [], other_tags: [] },
  };
  const patient = { ...known, history: [...(before?.history ?? []), step] } as Patient;
  return { ...patient, ...changes(patient, step) };
}

function changes(patient: Patient, { what, at, command }: Step): Partial<Patient> {
  if (what.kind === "triaged") {
    const marked = what.truncal_penetrating ?? patient.truncal_penetrating;
    const given = what.category ?? patient.category;
    const category = marked && given !== "black" ? "red" : given;
    const urgent =
      what.category === "red" || what.category === "yellow" || what.truncal_penetrating;
    return {
      ...{ category, triaged_at: at, truncal_penetrating: marked, conflict: false },
      ...(patient.status === "released" && urgent && { status: "on_scene", release_reason: null }),
    };
  }
  if (what.kind === "described") {
    return Object.fromEntries(Object.entries(what).filter(([, value]) => value != null));
  }
  if (what.kind === "arrived") {
    const { hospital, other_destination } = what;
    const mode = what.mode ?? patient.mode ?? "ems";
    return { status: "arrived", arrived_at: at, hospital, other_destination, mode };
  }
  if (patient.status === "arrived") return {};
  if (what.kind === "departed") {
    return { ...what, status: "en_route", transport: command, departed_at: at };
  }
  if (what.kind === "redirected") {
    return { hospital: what.hospital, other_destination: what.other_destination, eta: what.eta };
  }
  if (what.kind === "released") {
    return { status: "released", release_reason: what.reason, hospital: null };
  }
  return {};
}
