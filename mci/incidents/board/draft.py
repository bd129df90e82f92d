"""The part of a board that one command reads and changes."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Q
from pydantic import BaseModel

from mci.incidents.board import totals
from mci.incidents.board.facts import Key, Noted, any_of, latest_values, read_facts
from mci.incidents.board.patients import fold_patient
from mci.incidents.board.rows import (
    HOSPITALS,
    INCIDENT,
    PATIENTS,
    TABLES,
    HospitalRow,
    IncidentRow,
    PatientRow,
)
from mci.incidents.models import Incident, Row

Json = dict[str, Any]


class Draft:
    """Holds the incident's row and the hospitals'. Other rows are read when they are needed."""

    incident: IncidentRow  # Unset until the declaration is folded.

    def __init__(self, record: Incident) -> None:
        self._record = record
        self._stored: dict[Key, Json | None] = {}
        self._folded: dict[Key, BaseModel | None] = {}
        self._read(Q(table__in=[INCIDENT, HOSPITALS]))
        if declared := self._stored.get(Key(INCIDENT)):
            self.incident = IncidentRow.model_validate(declared)
        self.hospitals = self.hospitals_before()

    def hospitals_before(self) -> dict[str, HospitalRow]:
        return {
            key: HospitalRow.model_validate(data)
            for (table, key), data in self._stored.items()
            if table == HOSPITALS
        }

    def patients_before(self, tags: Iterable[str]) -> dict[str, PatientRow]:
        """Those of these patients who were on the board before the command."""
        stored = self._load([Key(PATIENTS, tag) for tag in tags])
        return {key.key: PatientRow.model_validate(data) for key, data in stored.items() if data}

    def patients_after(self) -> dict[str, PatientRow]:
        """The patients whom the command touched."""
        return {key.key: row for key, row in self._folded.items() if isinstance(row, PatientRow)}

    def fold(self, new: Mapping[Key, list[Noted]]) -> None:
        """Work out these rows afresh, from their stored facts and the new ones."""
        facts = read_facts(self._record, new)
        for key, added in new.items():
            facts[key] += added

        if Key(INCIDENT) in facts:
            kept = _kept(getattr(self, "incident", None), totals.INCIDENT_TALLIES)
            self.incident = IncidentRow.model_validate(latest_values(facts[Key(INCIDENT)]) | kept)
        for slug, said in _within(HOSPITALS, facts).items():
            kept = _kept(self.hospitals.get(slug), totals.HOSPITAL_TALLIES)
            self.hospitals[slug] = HospitalRow.model_validate(latest_values(said) | kept)
        self._fold_patients(_within(PATIENTS, facts))

        totals.finish_incident(self.incident)
        self._folded[Key(INCIDENT)] = self.incident
        for slug, hospital in self.hospitals.items():
            totals.finish_hospital(hospital, slug, self.incident)
            self._folded[Key(HOSPITALS, slug)] = None if totals.is_blank(hospital) else hospital

    def _fold_patients(self, facts: Mapping[str, list[Noted]]) -> None:
        for before in self.patients_before(facts).values():
            totals.tally(before, -1, self.incident, self.hospitals)
        for tag, said in facts.items():
            self._folded[Key(PATIENTS, tag)] = after = fold_patient(said)
            if after:
                totals.tally(after, 1, self.incident, self.hospitals)

    def save(self) -> Json:
        """Store the rows that differ, and return them as an event's `changes`."""
        dumped = {key: row and row.model_dump(mode="json") for key, row in self._folded.items()}
        changed = {key: data for key, data in dumped.items() if data != self._stored.get(key)}
        if removed := [key for key, data in changed.items() if data is None]:
            self._record.rows.filter(any_of(removed)).delete()
        Row.objects.bulk_create(
            [
                Row(incident=self._record, table=table, key=key, data=data)
                for (table, key), data in changed.items()
                if data is not None
            ],
            update_conflicts=True,
            unique_fields=["incident", "table", "key"],
            update_fields=["data"],
        )
        # The first event names every table, so that the events alone give the whole board.
        return shaped(changed.items(), every_table=Key(INCIDENT) not in self._stored)

    def _load(self, keys: list[Key]) -> dict[Key, Json | None]:
        if unread := [key for key in keys if key not in self._stored]:
            self._stored |= dict.fromkeys(unread)
            self._read(any_of(unread))
        return {key: self._stored[key] for key in keys}

    def _read(self, match: Q) -> None:
        for table, key, data in self._record.rows.filter(match).values_list("table", "key", "data"):
            self._stored[Key(table, key)] = data


def shaped(rows: Iterable[tuple[Key, Any]], *, every_table: bool) -> Json:
    """Rows in the board's shape."""
    board: Json = {table: {} for table in TABLES if every_table}
    for (table, key), data in rows:
        if table == INCIDENT:
            board[INCIDENT] = data
        else:
            board.setdefault(table, {})[key] = data
    return board


def _within(table: str, facts: Mapping[Key, list[Noted]]) -> dict[str, list[Noted]]:
    return {key.key: said for key, said in facts.items() if key.table == table}


def _kept(row: BaseModel | None, fields: set[str]) -> Json:
    return {name: getattr(row, name) for name in fields} if row else {}
