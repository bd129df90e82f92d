// The rows that are simply the latest word on each field.
import type { Board, Command, HospitalRow, Schema } from "../../schema/types";
import { me } from "../../sync/session";
import { askedAt, dutyKey, findPatient } from "../reading";
import { unitCalled } from "../spelling";

type Reason = Schema["AlertRow"]["reason"];

export const source = (at: string, about = me.organization) => ({
  at,
  by: me.organization,
  relayed: about !== me.organization,
});

/** An entry from paper notes does not replace a later one. */
const isLater = (at: string, than: string | undefined) =>
  !than || Date.parse(at) + SLACK_MS >= Date.parse(than);
// A device knows the server's time only roughly, and its entries keep their order all the same.
export const SLACK_MS = 60_000;

export const hospitalRow = (board: Board, slug: string) =>
  board.hospitals[slug] ??
  ({
    ...{ poll: null, polled: null, chased_at: null, phone_since: null },
    ...{ over_at: null, stale_at: null, full_at: null, served_at: null },
    ...{ capacity: null, reported: null, approved_patients: null, approved: null },
  } as HospitalRow);

function silence(
  board: Board,
  at: string,
  which: (alert: Schema["AlertRow"], key: string) => boolean,
) {
  for (const [key, alert] of Object.entries(board.alerts)) {
    if (alert.acknowledged || !which(alert, key)) continue;
    board.alerts[key] = { ...alert, acknowledged: source(at, alert.organization) };
  }
}

/** Silences the alerts that an entry answers. Only the server raises one. */
export const settle = (board: Board, at: string, reasons: Reason[], of?: string, raisedBy = "") =>
  silence(
    board,
    at,
    (one, key) =>
      reasons.includes(one.reason) && (!of || of === one.organization) && key.startsWith(raisedBy),
  );

/** Silences the announcements of these patients' units, if they are no longer on their way. */
export function noLongerComing(board: Board, at: string, tags: string[]): void {
  const keys = tags.flatMap((tag) => {
    const { history = [], status, hospital } = findPatient(board, tag) ?? {};
    return history.flatMap(({ command, what }) =>
      "eta" in what && (status !== "en_route" || hospital !== what.hospital)
        ? `${command}:${what.hospital}`
        : [],
    );
  });
  silence(board, at, (one, key) => one.reason === "inbound" && keys.includes(key));
}

export function previewTables(board: Board, command: Command, at: string): void {
  const lead = board.incident.lead_hospital;
  const setHospital = (
    slug: string,
    when: "polled" | "reported" | "approved",
    values: Partial<HospitalRow>,
  ) => {
    const row = hospitalRow(board, slug);
    if (!isLater(at, row[when]?.at)) return;
    const poll = when === "polled" ? "waiting" : row.poll ? "answered" : null;
    const answers = isLater(at, askedAt(row));
    board.hospitals[slug] = { ...row, ...values, ...(answers && { poll }) };
  };
  const setUnit = (typed: string, { status, kind }: Pick<Schema["SetUnit"], "status" | "kind">) => {
    const name = unitCalled(board, typed);
    const unit = board.units[name.toUpperCase()];
    board.units[name.toUpperCase()] =
      !unit || isLater(at, unit.since)
        ? { name, status, since: at, kind: kind ?? unit?.kind ?? null }
        : { ...unit, kind: unit.kind ?? kind ?? null };
  };

  switch (command.type) {
    case "all_clear":
      silence(board, at, (one) => isLater(at, one.raised.at));
      settle(board, at, ["poll", "phone", "lead_silent"]);
      for (const [key, one] of Object.entries(board.requests)) {
        if (!["asked", "under_way"].includes(one.status) || !isLater(at, one.asked.at)) continue;
        board.requests[key] = { ...one, status: "closed", updated: source(at) };
      }
      break;
    case "open_poll":
      for (const slug of command.hospitals) setHospital(slug, "polled", { polled: source(at) });
      if (me.organization === lead) settle(board, at, ["lead", "lead_silent"]);
      break;
    case "report_capacity": {
      const { hospital: slug, red, yellow, green } = command;
      setHospital(slug, "reported", {
        capacity: { red, yellow, green },
        reported: source(at, slug),
      });
      settle(board, at, ["poll"], slug);
      break;
    }
    case "approve_extra": {
      const { hospital: slug, patients } = command;
      setHospital(slug, "approved", { approved_patients: patients, approved: source(at, slug) });
      for (const [key, asked] of Object.entries(board.requests)) {
        if (asked.kind !== "extra_patients" || asked.hospital !== slug || asked.updated) continue;
        const status = patients >= (asked.quantity ?? 0) ? "filled" : "declined";
        board.requests[key] = { ...asked, status, updated: source(at, slug) };
        settle(board, at, ["request"], undefined, key);
      }
      settle(board, at, ["poll"], slug);
      break;
    }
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
        assigned: source(at),
      };
      break;
    case "tick_duty":
      board.duties[dutyKey(command.duty)] = { done: command.done === false ? null : source(at) };
      break;
    case "tick_call":
      board.calls[`${command.news}:${command.organization}`] = {
        done: command.done === false ? null : source(at),
        person: command.person ?? "",
      };
      break;
    case "staff_desk":
      board.desks[command.id] ??= {
        organization: me.organization,
        since: command.since ?? at,
        named_at: at,
      };
      break;
    case "acknowledge": {
      const whose = command.hospital ?? me.organization;
      silence(
        board,
        at,
        (one, key) => one.organization === whose && (command.alerts?.includes(key) ?? true),
      );
      if (whose === lead) settle(board, at, ["lead_silent"]);
      break;
    }
    case "send_message":
      board.messages[command.id] ??= {
        text: command.text,
        to: !command.to || command.to === lead ? "lead" : command.to,
        from_field: !["ecrn", "rhcc"].includes(me.role),
        urgent: !!command.urgent,
        sent: source(at),
      };
      break;
    case "request": {
      const { kind, detail = "", quantity = null, hospital = null } = command;
      const fresh = { asked: source(at), status: "asked", answer: "", updated: null } as const;
      board.requests[command.id] ??= { kind, detail, quantity, hospital, ...fresh };
      break;
    }
    case "update_request": {
      const asked = board.requests[command.request];
      const update = { status: command.status, answer: command.answer ?? "", updated: source(at) };
      if (asked) board.requests[command.request] = { ...asked, ...update };
      const whose = command.status === "under_way" ? me.organization : undefined;
      if (command.status !== "asked") settle(board, at, ["request"], whose, command.request);
      break;
    }
  }
}
