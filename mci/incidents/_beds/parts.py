"""Which incidents share beds, and what each of them says about hospitals."""

from dataclasses import dataclass, field
from uuid import UUID

from mci.incidents.board.rows import (
    HOSPITALS,
    INCIDENT,
    RESOURCES,
    HospitalRow,
    IncidentRow,
    ResourcesRow,
)
from mci.incidents.models import Incident, Row


@dataclass
class Part:
    """One incident's part in the hospitals' load."""

    id: UUID
    incident: IncidentRow
    hospitals: dict[str, HospitalRow] = field(default_factory=dict)
    resources: dict[str, ResourcesRow] = field(default_factory=dict)
    carrying: bool = False  # In the middle of a fold, when its patients are in two records.

    @property
    def is_open(self) -> bool:
        return self.incident.status != "closed"

    @property
    def is_active(self) -> bool:
        return self.incident.status == "active"


def real_incidents() -> set[UUID]:
    """Those that are open, and those that were open along with them: closing one frees no bed."""
    real = Incident.objects.filter(listing__drill=False).values_list("pk", "created_at")
    found = dict(real.filter(closed=False))
    while found:
        earlier = real.filter(closed_at__gte=min(found.values())).exclude(pk__in=found)
        if not earlier:
            break
        found |= dict(earlier)
    return set(found)


def read_parts(incidents: set[UUID]) -> list[Part]:
    """Oldest first. One statement, so that they are of the same moment."""
    rows = Row.objects.filter(
        table__in=[INCIDENT, HOSPITALS, RESOURCES], incident__in=incidents
    ).values_list("incident", "incident__carrying", "table", "key", "data")
    parts = {
        id: Part(id, IncidentRow.model_validate(data), carrying=carrying)
        for id, carrying, table, _, data in rows
        if table == INCIDENT
    }
    for id, _, table, slug, data in rows:
        if table == HOSPITALS:
            parts[id].hospitals[slug] = HospitalRow.model_validate(data)
        elif table == RESOURCES:
            parts[id].resources[slug] = ResourcesRow.model_validate(data)
    return sorted(parts.values(), key=lambda part: (part.incident.declared_at, part.id))
