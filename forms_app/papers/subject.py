"""What a form is filled from, and for whom."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.utils import timezone

from forms_app.printing import clock, date, stamp
from hospitals.directory import Directory
from hospitals.models import Organization
from mci.accounts.models import Account
from mci.identity.reading import Identity, may_read_names, read_names
from mci.incidents.board.rows import Board, IncidentRow, PatientRow
from mci.incidents.plan import Scale, plan
from mci.incidents.reading import LogEntry, read_board, whole_log
from mci.incidents.words import by_number

T = TypeVar("T")


@dataclass
class Subject:
    account: Account
    id: UUID | None = None  # None for a blank form.
    named: str | None = None  # The organization whose form it is, if not the reader's own.
    directory: Directory = field(default_factory=Directory)

    @cached_property
    def board(self) -> Board:
        if self.id:
            return read_board(self.id)
        nothing: dict[str, Any] = {"department": None, "resource_hospital": None, "alternates": []}
        incident = {"declared_at": timezone.now(), "declared_by": "", "small_scale_lead": ""}
        row = nothing | incident | {"scale": Scale.MEDIUM, "estimated_patients": 0}
        return Board(incident=IncidentRow.model_validate(row))

    @cached_property
    def log(self) -> list[LogEntry]:
        return whole_log(self.id) if self.id else []

    @cached_property
    def struck(self) -> set[UUID]:
        struck: set[UUID] = set()
        for entry in reversed(self.log):
            if entry.strikes and entry.command not in struck:
                struck.add(entry.strikes)
        return struck

    @property
    def organization(self) -> Organization:
        return self.directory.organizations[self.named] if self.named else self.account.organization

    def filled(self, value: T) -> T | None:
        return value if self.id else None

    @property
    def date(self) -> str | None:
        return self.filled(date(self.board.incident.declared_at))

    @property
    def time(self) -> str | None:
        return self.filled(clock(self.board.incident.declared_at))

    def _when(self, time: datetime | None) -> str:
        """With its date, unless that is the declaration's, which every page carries."""
        same_day = time and date(time) == date(self.board.incident.declared_at)
        return clock(time) if same_day else stamp(time)

    @property
    def department(self) -> str:
        department = self.directory.departments.get(self.board.incident.department or "")
        return department.name if department else ""

    def scales(self) -> list[dict[str, Any]]:
        chosen = self.filled(self.board.incident.scale)
        return [
            {"label": duties.label, "chosen": scale == chosen}
            for scale, duties in plan().scales.items()
            if scale != Scale.ROUTINE or scale == chosen
        ]

    def frame(self) -> dict[str, Any]:
        """What every page carries."""
        incident = f"Incident {str(self.id)[:8].upper()}, {self.date} {self.time}"
        return {
            "plan": plan().title,
            "reference": self.filled(incident) or "Blank",
            "printed": stamp(timezone.now()),
            "drill": self.board.incident.drill,
        }

    def patients(self) -> dict[str, PatientRow]:
        return {tag: self.board.patients[tag] for tag in sorted(self.board.patients, key=by_number)}

    @cached_property
    def withholds_names(self) -> bool:
        return self.id is not None and not may_read_names(self.account, self.id)

    def names(self, form: str, tags: list[str]) -> dict[str, Identity]:
        """One for each tag, empty where nothing is known or the reader may not know it."""
        found = {}
        if self.id and not self.withholds_names:
            found = read_names(self.account, self.id, self.board, what=form, tags=set(tags))
        return {tag: found.get(tag, Identity()) for tag in tags}
