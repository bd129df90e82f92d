// Where a patient is, and by which legs they got there.
import type { Patient, Schema, Step } from "../../schema/types";

type To = Pick<Schema["Leg"], "hospital" | "other_destination">;
type Stay = Schema["Leg"] & Pick<Patient, "status" | "release_reason" | "eta">;

/** The steps of one leg. */
interface Part {
  to?: To;
  steps: Step[];
  arrived?: boolean;
  ended?: boolean;
}

const NOT_SENT = {
  ...{ hospital: null, other_destination: null, unit: null, mode: null },
  ...{ transport: null, departed_at: null, eta: null },
};

/** After these, turning up somewhere else is a new leg. Otherwise it corrects a wrong arrival. */
export const endsAStay = (disposition: Patient["disposition"]) =>
  disposition === "transferred" || disposition === "discharged";

const toOf = ({ hospital, other_destination }: To): To => ({ hospital, other_destination });
const isSame = (a: To, b: To | undefined) =>
  a.hospital === b?.hospital && a.other_destination === b.other_destination;
const setOut = (part: Part) => part.steps.some(({ what }) => what.kind === "departed");

export function journey(history: Step[]): Stay & Pick<Patient, "legs"> {
  const parts: [Part, ...Part[]] = [{ steps: [] }];
  history.forEach((step, place) => {
    partFor(step, parts, history.slice(place + 1))?.steps.push(step);
  });
  const legs: Schema["Leg"][] = [];
  let stay = walk(parts[0]);
  for (const [place, part] of parts.entries()) {
    if (place) stay = walk(part, stay);
    const { status: _, release_reason: __, eta: ___, ...leg } = stay;
    if (place < parts.length - 1) {
      Object.assign(leg, part.to, { mode: leg.mode ?? "ems" });
      if (!endsAStay(leg.disposition) && leg.disposition !== "died")
        Object.assign(leg, { disposition: "transferred", disposition_at: null });
    }
    if (part.to) legs.push(leg);
  }
  const death = legs.find((leg) => leg.disposition === "died");
  return {
    ...stay,
    legs,
    ...(death && { disposition: "died", disposition_at: death.disposition_at }),
  };
}

/** The leg that a step belongs to, which it may start or redirect. None if it adds nothing. */
function partFor({ what, by }: Step, parts: [Part, ...Part[]], later: Step[]): Part | undefined {
  const [first] = parts;
  const [now, previous] = [parts.at(-1) ?? first, parts.at(-2)];
  const begin = (to: To) => parts[parts.push({ to: toOf(to), steps: [] }) - 1] as Part;
  switch (what.kind) {
    case "described": {
      if (!what.disposition) return now;
      const onTheWay = what.disposition === "transferred" && !now.arrived;
      const part =
        parts.findLast((one) => one.to?.hospital === by) ?? ((onTheWay && previous) || now);
      part.ended = endsAStay(what.disposition);
      return part;
    }
    case "transferred":
      if (what.sender) now.to ??= { hospital: what.sender, other_destination: null };
      if (!now.to || isSame(what, now.to)) return previous && now;
      if (!previous || now.arrived || (what.sender && what.sender === now.to.hospital))
        return begin(what);
      now.to = toOf(what); // The order was changed on the way.
      return now;
    case "arrived": {
      let part = now;
      if (now.to && !isSame(what, now.to)) {
        const left = now.arrived
          ? now.ended || saysItSentThemOn(now.to.hospital, later)
          : now.ended && !previous;
        if (left) part = begin(what);
        else if (previous && isSame(what, previous.to)) {
          if (previous.arrived) return undefined;
          part = previous; // The sender's own door, entered late.
        } else {
          // What the wrong hospital said became of them was about someone else.
          now.steps = now.steps.filter(
            (one) => one.by !== now.to?.hospital || one.what.kind !== "described",
          );
        }
      }
      return Object.assign(part, { to: toOf(what), arrived: true });
    }
    case "departed":
      if (now.arrived && now.ended && !isSame(what, now.to)) return begin(what);
      if (previous) return setOut(first) ? undefined : first; // The scene's entry, made late.
      if (!now.arrived) now.to = toOf(what);
      return now;
    case "redirected":
      if (previous && !setOut(now)) return undefined; // It is about the scene's trip, which is over.
      if (!now.arrived && setOut(now)) now.to = toOf(what);
      return now;
    case "released":
      if (previous) return undefined;
      if (!now.arrived) now.to = undefined;
      return now;
    default:
      return now;
  }
}

/** A busy sender may enter the transfer only after the patient has reached the other door. */
function saysItSentThemOn(hospital: string | null, later: Step[]): boolean {
  for (const { what, by } of later) {
    if ("hospital" in what && what.hospital === hospital) return false;
    const sentOn = what.kind === "described" && what.disposition === "transferred";
    if (by === hospital && (sentOn || what.kind === "transferred")) return true;
  }
  return false;
}

function walk({ steps }: Part, before?: Stay): Stay {
  const blank = { release_reason: null, arrived_at: null, disposition: null, disposition_at: null };
  let row: Stay = { ...NOT_SENT, ...blank, status: "on_scene" };
  for (const { what, at, command } of steps) {
    if (what.kind === "departed" || what.kind === "transferred") {
      const trip = { ...toOf(what), unit: what.unit, eta: what.eta, mode: what.mode };
      row = { ...row, ...trip, status: "en_route", transport: command, departed_at: at };
    } else if (what.kind === "redirected" && row.transport) {
      row = { ...row, ...toOf(what), eta: what.eta };
    } else if (what.kind === "triaged" && row.status === "released") {
      const worse =
        what.category === "red" || what.category === "yellow" || what.truncal_penetrating;
      if (worse) row.status = "on_scene";
    } else if (what.kind === "released") {
      row = { ...row, ...NOT_SENT, status: "released", release_reason: what.reason };
    } else if (what.kind === "described" && what.disposition) {
      row = { ...row, disposition: what.disposition, disposition_at: at };
    }
  }
  // Second, because an arrival outranks any departure.
  for (const { what, at } of steps) {
    if (what.kind !== "arrived") continue;
    const walked = before?.disposition === "discharged" || row.status === "released";
    const mode = what.mode ?? row.mode ?? (walked ? "walk_in" : "ems");
    row = { ...row, ...toOf(what), mode, status: "arrived", arrived_at: at };
  }
  // That was when it was entered, and not when they left.
  if (before && Date.parse(row.departed_at ?? "") > Date.parse(row.arrived_at ?? ""))
    row.departed_at = null;
  return row.status === "released" ? row : { ...row, release_reason: null };
}
