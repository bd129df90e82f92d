"""The School Bus Accident Policy (Appendix VII): who may be released at the scene."""

from datetime import datetime

from mci.incidents.board.patient_facts import Released
from mci.incidents.board.rows import IncidentRow, PatientRow


def released_at(child: PatientRow) -> datetime | None:
    times = [step.at for step in child.history if isinstance(step.what, Released)]
    return times[-1] if child.status == "released" else None


def _was_on_the_bus(patient: PatientRow, incident: IncidentRow) -> bool:
    """On the roster, or a child who was tagged without it."""
    tagged_child = patient.roll is None and patient.age_band in ("infant", "child")
    return patient.roll == "bus" or (incident.school_bus and tagged_child)


def release_faults(child: PatientRow, incident: IncidentRow) -> list[str]:
    """Each way in which this child's release broke the policy. It follows the word "released"."""
    when, approved = released_at(child), incident.discharge_approved
    if not _was_on_the_bus(child, incident) or when is None:
        return []
    rules = {
        "though not found uninjured": child.is_uninjured,
        "outside category B or C": incident.bus_category in ("B", "C"),
        "without the ED physician's approval": approved is not None and approved.at <= when,
        "to no parent or school official": child.release_reason in ("parent", "school_official"),
    }
    return [fault for fault, kept in rules.items() if not kept]
