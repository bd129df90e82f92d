"""The figures on the incident's and the hospitals' rows that follow from everything else."""

from collections.abc import Iterable
from datetime import datetime

from pydantic import BaseModel

from mci.incidents.board.patient_facts import Bound
from mci.incidents.board.rows import (
    HospitalRow,
    IncidentRow,
    PatientRow,
    PollState,
    PositionRow,
    Room,
)
from mci.incidents.plan import Scale, plan
from triage.values import Category

# Carried over when a row is recomputed, since no fact about the row holds them.
INCIDENT_TALLIES = {"counts", "need_no_color", "progress", "ems_patients", "riders_waiting"}
HOSPITAL_TALLIES = {
    "load",
    "need_no_color",
    "transported",
    "en_route",
    "self_presented",
    "ever_named",
}


def tally(
    patient: PatientRow, step: int, incident: IncidentRow, hospitals: dict[str, HospitalRow]
) -> None:
    """Count a patient in (1) or out (-1), so that a command costs the same on any size of board."""

    def count(figures: BaseModel, name: str) -> None:
        setattr(figures, name, getattr(figures, name) + step)

    color = patient.category or "untriaged"
    living = patient.category != Category.BLACK
    first = patient.from_scene
    by_ems = first.mode in (None, "ems")

    count(incident.counts, color)
    if patient.needs_no_color:
        count(incident.need_no_color, patient.needs_no_color)
    if living:
        count(incident.progress, patient.status)
    if patient.is_only_a_rider and patient.status == "on_scene":
        count(incident, "riders_waiting")
    elif living and by_ems and patient.status != "released":
        count(incident, "ems_patients")

    named = {s.what.hospital for s in patient.history if isinstance(s.what, Bound)}
    for slug in filter(None, {*named, first.hospital}):
        count(hospitals.setdefault(slug, HospitalRow()), "ever_named")
    if first.hospital and by_ems:
        count(hospitals[first.hospital].transported, color)
    elif first.hospital:
        count(hospitals[first.hospital], "self_presented")
    if patient.hospital:
        hospital = hospitals[patient.hospital]
        if living:
            count(hospital.load, color)
        if patient.needs_no_color:
            count(hospital.need_no_color, patient.needs_no_color)
        if patient.status == "en_route":
            count(hospital, "en_route")


def finish_incident(row: IncidentRow, positions: Iterable[PositionRow]) -> None:
    row.status = "closed" if row.closed_at else "all_clear" if row.all_clear_at else "active"
    row.lead_hospital = lead_at(row, row.scale)
    # The first estimate was weighed when the scale was chosen. A revised one is news.
    counted = row.ems_patients + (row.riders_waiting if row.bus_category == "A" else 0)
    expected = max(counted, row.estimated_patients if row.estimate_revised else 0)
    row.suggested_scale = plan().outgrown(row.scale, expected)
    in_command = {row.department, row.declared_by, row.lead_hospital}
    in_command |= {position.organization for position in positions if position.holder}
    row.incident_command = sorted(slug for slug in in_command if slug)


def lead_at(row: IncidentRow, scale: Scale) -> str:
    """The hospital that the field talks to, were the incident of this scale."""
    if plan().scales[scale].call == "closest_hospital":
        return row.small_scale_lead
    return row.handed_to or row.resource_hospital or row.small_scale_lead


def finish_hospital(row: HospitalRow, slug: str, incident: IncidentRow) -> None:
    row.poll = _poll_state(row)

    row.remaining = None
    if row.capacity:
        used = room_used(row, incident)
        row.remaining = Room(**{color: total - used[color] for color, total in row.capacity})

    row.limit = None
    if incident.scale == Scale.SMALL:
        row.limit = row.approved_patients
        if row.limit is None and slug != incident.lead_hospital:
            row.limit = plan().small_scale_limit

    row.flags = []
    if row.remaining and any(left < 0 for _, left in row.remaining):
        row.flags.append("over_capacity")
    if row.limit is not None and total(row.transported) > row.limit:
        row.flags.append("over_two_patient_limit")


def _asked_at(row: HospitalRow) -> datetime | None:
    """The last time that this incident asked the hospital for an answer."""
    times = (row.polled.at if row.polled else None, row.over_at, row.stale_at)
    return max(filter(None, times), default=None)


def _poll_state(row: HospitalRow) -> PollState | None:
    if (asked := _asked_at(row)) is None:
        return None
    furthest_first: list[tuple[datetime | None, PollState]] = [
        (row.reported.at if row.reported else None, "answered"),
        (row.approved.at if row.approved else None, "answered"),
        (row.served_at, "answered"),
        (row.phone_since, "phone_them"),
        (row.chased_at, "chased"),
    ]
    return next((state for at, state in furthest_first if at and at >= asked), "waiting")


def room_used(row: HospitalRow, incident: IncidentRow) -> dict[str, int]:
    used = dict(row.load)
    used["red" if incident.mass_violence else "yellow"] += used.pop("untriaged")
    return used


def total(figures: Room) -> int:
    return sum(count for _, count in figures)


def is_blank(row: HospitalRow) -> bool:
    """True once everything that gave the hospital a row has been struck."""
    return not (row.polled or row.reported or row.approved or row.ever_named)
