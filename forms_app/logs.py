"""What the Field Provider Log and the Emergency Department Log say about an incident."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.utils import timezone

from forms_app.printing import clock, date
from hospitals.directory import Directory
from hospitals.models import Line, Organization
from mci.incidents.board.rows import (
    Board,
    Counts,
    Estimate,
    HospitalRow,
    PatientRow,
    TraumaEstimate,
)
from mci.incidents.board.totals import total
from mci.incidents.plan import Scale, plan

Json = dict[str, Any]
PAPER_ROWS = 5


@dataclass
class Log:
    id: UUID
    board: Board
    directory: Directory = field(default_factory=Directory)

    def data(self) -> Json:
        incident, now = self.board.incident, timezone.now()
        lead = self.directory.hospitals[incident.lead_hospital]
        department = self.directory.departments.get(incident.department or "")
        rhcc = self.directory.organizations.get(self.directory.rhcc or "")
        place = incident.location.address if incident.location else ""
        return {
            "plan": plan().title,
            "limit": plan().small_scale_limit,
            "days": plan().after_action_days,
            "reference": f"Incident {str(self.id)[:8].upper()}",
            "printed": f"{date(now)} {clock(now)}",
            "drill": incident.drill,
            "date": date(incident.declared_at),
            "time": clock(incident.declared_at),
            "department": department.name if department else "",
            "lead": lead.name,
            "lead_phones": _phones(lead, Line.ER),
            "rhcc_phones": _phones(rhcc, Line.MEDICAL_CONTROL, Line.ER) if rhcc else "",
            "scales": [
                {"label": duties.label, "chosen": scale == incident.scale}
                for scale, duties in plan().scales.items()
                if scale != Scale.ROUTINE or scale == incident.scale
            ],
            "say": plan().scales[incident.scale].say,
            "description": incident.description,
            "place": place,
            "callback": incident.callback,
            "estimated_patients": incident.estimated_patients,
            "estimated": dict(incident.estimated or Estimate()),
            "estimated_trauma": dict(incident.estimated_trauma or TraumaEstimate()),
            "counts": dict(incident.counts),
            "patients": total(incident.counts),
            "on_scene": incident.progress.on_scene,
            "released": incident.progress.released,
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
        for tag, patient in sorted(self.board.patients.items()):
            if patient.transport:
                where = patient.other_destination or self.directory.label(patient.hospital or "")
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
