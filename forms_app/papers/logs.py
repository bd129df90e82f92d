"""What the Field Provider Log and the Emergency Department Log say about an incident."""

from collections import Counter, defaultdict
from typing import Any

from forms_app.papers.subject import Subject
from forms_app.printing import clock, print_form
from hospitals.models import Line, Organization
from mci.incidents.board.rows import (
    Counts,
    Estimate,
    HospitalRow,
    PatientRow,
    TraumaEstimate,
)
from mci.incidents.board.totals import total
from mci.incidents.plan import plan
from mci.incidents.words import destination

Json = dict[str, Any]
PAPER_ROWS = 5
BLANK_WORDS = "We are on scene of a small / medium / large scale multiple patient incident"


def field_log(subject: Subject) -> bytes:
    return print_form("field-log", _Log(subject).data())


def ed_log(subject: Subject) -> bytes:
    return print_form("ed-log", _Log(subject).data())


class _Log:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.board, self.directory = subject, subject.board, subject.directory

    def data(self) -> Json:
        subject, incident = self.subject, self.board.incident
        lead = self.directory.hospitals.get(incident.lead_hospital)
        rhcc = self.directory.organizations.get(self.directory.rhcc or "")
        figures = {
            "estimated_patients": incident.estimated_patients,
            "patients": total(incident.counts),
            "on_scene": incident.progress.on_scene,
            "released": incident.progress.released,
        }
        return {
            **subject.frame(),
            **{name: subject.filled(figure) for name, figure in figures.items()},
            "blank": subject.id is None,
            "limit": plan().small_scale_limit,
            "days": plan().after_action_days,
            "date": subject.date,
            "time": subject.time,
            "department": subject.department,
            "lead": lead and lead.name,
            "lead_phones": lead and _phones(lead, Line.ER),
            "rhcc_phones": _phones(rhcc, Line.MEDICAL_CONTROL, Line.ER) if rhcc else "",
            "scales": subject.scales(),
            "say": plan().scales[incident.scale].say if subject.id else BLANK_WORDS,
            "description": incident.description,
            "place": incident.location.address if incident.location else "",
            "callback": incident.callback,
            "estimated": dict(incident.estimated or Estimate()),
            "estimated_trauma": dict(incident.estimated_trauma or TraumaEstimate()),
            "counts": {color: subject.filled(count) for color, count in incident.counts},
            "all_clear": clock(incident.all_clear_at),
            "destinations": self._destinations(),
            "paper_rows": PAPER_ROWS,
            "transports": self._transports(),
        }

    def _destinations(self) -> list[Json]:
        """The crew's closest hospitals in their order, then the rest by distance."""
        incident = self.board.incident
        minutes = self.directory.travel_minutes(incident.position)
        by_distance = sorted(self.board.hospitals, key=lambda slug: (minutes.get(slug, 1e9), slug))
        rows = {
            slug: self.board.hospitals.get(slug, HospitalRow())
            for slug in [*incident.closest_hospitals, *by_distance]
        }
        named = [(self.directory.hospitals[slug].name, row) for slug, row in rows.items()]
        return [
            {
                "name": name,
                "note": _note(row),
                "capacity": row.capacity and dict(row.capacity),
                "transported": dict(row.transported),
                "self_presented": row.self_presented,
            }
            for name, row in [*named, *self._unlisted()]
        ]

    def _unlisted(self) -> list[tuple[str, HospitalRow]]:
        """Destinations outside the directory, which have no row on the board."""
        found: dict[str, Counter[str]] = defaultdict(Counter)
        for patient in self.board.patients.values():
            if patient.other_destination:
                by_ems = patient.mode == "ems"
                found[patient.other_destination][_color(patient) if by_ems else "other"] += 1
        return [
            (name, HospitalRow(self_presented=seen.pop("other", 0), transported=Counts(**seen)))
            for name, seen in sorted(found.items())
        ]

    def _transports(self) -> list[Json]:
        """A line for each unit's run, and a second if some of its patients turned up elsewhere."""
        runs: dict[tuple[Any, ...], dict[str, PatientRow]] = defaultdict(dict)
        for tag, patient in self.subject.patients().items():
            if patient.transport:
                where = destination(patient, self.directory)
                runs[patient.departed_at, patient.unit, where, patient.transport][tag] = patient
        return [
            {
                "left": clock(left),
                "unit": unit,
                "destination": where,
                "patients": ", ".join(f"{tag} ({_color(p)})" for tag, p in patients.items()),
                "arrived": clock(
                    max((p.arrived_at for p in patients.values() if p.arrived_at), default=None)
                ),
            }
            for (left, unit, where, _), patients in sorted(runs.items())
        ]


def _color(patient: PatientRow) -> str:
    return str(patient.category or "untriaged")


def _note(row: HospitalRow) -> str:
    notes = []
    if row.reported:
        notes.append(
            f"{'relayed' if row.reported.relayed else 'answered'} {clock(row.reported.at)}"
        )
    elif row.polled:
        notes.append(f"polled {clock(row.polled.at)}, no answer")
    if row.approved:
        notes.append(f"agreed to {row.approved_patients}")
    if "over_capacity" in row.flags:
        notes.append("over capability")
    if "over_two_patient_limit" in row.flags:
        notes.append(f"over its limit of {row.limit}")
    return "; ".join(notes)


def _phones(organization: Organization, *lines: Line) -> str:
    phones = [phone for phone in organization.phones.all() if phone.line in lines]
    return ", ".join(f"{phone.get_line_display()} {phone}" for phone in phones)
