// The School Bus Accident Policy (Appendix VII): who may be released at the scene.
import type { IncidentRow, Patient } from "../schema/types";
import { isUninjured, releasedAt, wasOnTheBus } from "./reading";

/** Why the policy would not release this child at this time. */
export function objections(child: Patient, incident: IncidentRow, at = Infinity): string[] {
  const approved = Date.parse(incident.discharge_approved?.at ?? "");
  return [
    !isUninjured(child) && "not found uninjured",
    !["B", "C"].includes(incident.bus_category ?? "") && "not category B or C",
    !(approved <= at) && "no physician's approval",
  ].filter((objection) => typeof objection === "string");
}

/** Each way in which this child's release broke the policy. */
export function releaseFaults(child: Patient, incident: IncidentRow): string[] {
  const at = releasedAt(child);
  if (!wasOnTheBus(child, incident) || !at) return [];
  const toNobody = child.release_reason === "refused" || child.release_reason === "treated";
  return [
    ...objections(child, incident, Date.parse(at)),
    ...(toNobody ? ["to no parent or official"] : []),
  ];
}
