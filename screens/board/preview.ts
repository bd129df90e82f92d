// Shows waiting entries on top of the server's board. It is a preview: the server's rows replace it.

import type { Board, Command, IncidentRow, Schema } from "../schema/types";
import { iso } from "../sync/clock";
import type { Entry } from "../sync/outbox";
import { me } from "../sync/session";
import { closestFirst, department, dutiesOf, hospital, positionOf, scaleFor } from "./directory";
import { previewPatients } from "./previewPatients";
import { hospitalRow, retotal } from "./previewTotals";
import { dutyKey } from "./reading";

export function withWaiting(server: Board | undefined, pending: Entry[]): Board | undefined {
  if (!pending.length) return server;
  const struck = new Set<string>();
  for (const { command } of [...pending].reverse()) {
    if (command.type === "strike" && !struck.has(command.id)) struck.add(command.command);
  }
  const timeOf = (entry: Entry) =>
    iso(entry.observed ?? entry.entered.device + entry.entered.offset);

  const [first] = pending;
  const base =
    server ??
    (first?.command.type === "declare" ? declared(first.command, timeOf(first)) : undefined);
  if (!base) return undefined;
  // Tables are copied; rows are replaced and never changed.
  const board = Object.fromEntries(Object.entries(base).map(([k, v]) => [k, { ...v }])) as Board;
  for (const entry of pending) {
    if (struck.has(entry.command.id)) continue;
    preview(board, entry.command, timeOf(entry));
    previewPatients(board, entry.command, timeOf(entry));
  }
  retotal(board);
  return board;
}

function declared(command: Schema["Declare"], at: string): Board {
  const crew = department(command.department);
  const resource = crew?.resource_hospital ?? command.lead_hospital ?? "";
  const { lat, lon, address } = command.location ?? {};
  const position = lat != null && lon != null ? { lat, lon } : positionOf(command.department);
  const whereabouts = { position, closest_hospitals: command.closest_hospitals ?? [] };
  const known = position || whereabouts.closest_hospitals.length;
  const closest = known ? closestFirst(whereabouts).find((one) => one.comprehensive) : undefined;
  const incident = {
    ...whereabouts,
    declared_at: at,
    declared_by: me.organization,
    department: command.department ?? null,
    scale: command.scale ?? scaleFor(command.estimated_patients),
    estimated_patients: command.estimated_patients,
    description: command.description ?? "",
    location: address ? { lat, lon, address } : null,
    callback: command.callback ?? "",
    drill: !!command.drill,
    school_bus: !!command.school_bus,
    mass_violence: !!command.mass_violence,
    resource_hospital: resource,
    alternates: hospital(resource)?.alternates ?? [],
    small_scale_lead:
      command.lead_hospital ?? (closest && !closest.on_bypass ? closest.slug : resource),
    handed_to: command.lead_hospital ?? null,
    status: "active",
    incident_command: [me.organization],
  } as IncidentRow;
  incident.lead_hospital = lead(incident);
  const tables = { patients: {}, aliases: {}, hospitals: {}, units: {}, positions: {} };
  const more = { duties: {}, messages: {}, requests: {}, calls: {}, resources: {} };
  return { incident, ...tables, ...more, alerts: {}, deliveries: {} };
}

const lead = (row: IncidentRow) =>
  dutiesOf(row.scale).call === "closest_hospital"
    ? row.small_scale_lead
    : (row.handed_to ?? row.resource_hospital ?? row.small_scale_lead);

function preview(board: Board, command: Command, at: string): void {
  const { incident } = board;
  const source = (about?: string) => ({
    at,
    by: me.organization,
    relayed: !!about && about !== me.organization,
  });
  const setHospital = (slug: string, values: Partial<Schema["HospitalRow"]>) => {
    board.hospitals[slug] = { ...hospitalRow(board, slug), ...values };
  };
  const setUnit = (name: string, values: Pick<Schema["SetUnit"], "status" | "kind">) => {
    const kind = values.kind ?? board.units[name.toUpperCase()]?.kind ?? null;
    board.units[name.toUpperCase()] = { name, kind, status: values.status, since: at };
  };

  switch (command.type) {
    case "revise": {
      const given = Object.entries(command).filter(
        ([name, value]) => name !== "type" && value != null,
      );
      Object.assign(incident, Object.fromEntries(given));
      incident.estimate_revised ||= command.estimated_patients != null;
      break;
    }
    case "set_scale":
      incident.scale = command.scale;
      incident.lead_hospital = lead(incident);
      break;
    case "transfer_command":
      incident.lead_hospital = command.hospital;
      break;
    case "all_clear":
      Object.assign(incident, { status: "all_clear", all_clear_at: at });
      break;
    case "close":
      Object.assign(incident, { status: "closed", closed_at: at });
      break;
    case "reopen":
      Object.assign(incident, { status: "active", all_clear_at: null, closed_at: null });
      break;
    case "open_poll":
      for (const slug of command.hospitals)
        setHospital(slug, { polled: source(), poll: "waiting" });
      break;
    case "report_capacity": {
      const { hospital: slug, red, yellow, green } = command;
      const poll = board.hospitals[slug]?.poll ? "answered" : null;
      setHospital(slug, { capacity: { red, yellow, green }, reported: source(slug), poll });
      break;
    }
    case "approve_extra":
      setHospital(command.hospital, {
        approved_patients: command.patients,
        approved: source(command.hospital),
      });
      break;
    case "depart":
      setUnit(command.unit, { status: "en_route" });
      break;
    case "set_unit":
      setUnit(command.unit, command);
      break;
    case "assign_position":
      board.positions[command.position] = {
        holder: command.holder,
        organization: command.organization ?? me.organization,
        assigned: source(),
      };
      break;
    case "tick_duty":
      board.duties[dutyKey(command.duty)] = { done: command.done === false ? null : source() };
      break;
    case "approve_discharge":
      Object.assign(incident, {
        discharge_physician: command.physician,
        discharge_approved: source(),
      });
      break;
    case "tick_call":
      board.calls[`${command.news}:${command.organization}`] = {
        done: command.done === false ? null : source(),
        person: command.person ?? "",
      };
      break;
    case "acknowledge":
      for (const [key, alert] of Object.entries(board.alerts)) {
        const theirs = alert.organization === (command.hospital ?? me.organization);
        if (theirs && (command.alerts?.includes(key) ?? true)) {
          board.alerts[key] = { ...alert, acknowledged: alert.acknowledged ?? source() };
        }
      }
      break;
    case "send_message":
      board.messages[command.id] = {
        text: command.text,
        to: command.to ?? "lead",
        from_field: !["ecrn", "rhcc"].includes(me.role),
        sent: source(),
      };
      break;
    case "request": {
      const { kind, detail = "", quantity = null, hospital: slug = null } = command;
      const fresh = { status: "asked", answer: "", updated: null } as const;
      board.requests[command.id] ??= {
        kind,
        detail,
        quantity,
        hospital: slug,
        asked: source(),
        ...fresh,
      };
      break;
    }
    case "update_request": {
      const asked = board.requests[command.request];
      const update = { status: command.status, answer: command.answer ?? "", updated: source() };
      if (asked) board.requests[command.request] = { ...asked, ...update };
      break;
    }
  }
}
