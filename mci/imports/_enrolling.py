"""An import's dealings with the incident: who is on the board, and the commands that change it."""

import hashlib
import time
from collections.abc import Iterator
from itertools import count
from typing import Any
from uuid import UUID

from django.db import connection

from mci.accounts.models import Account
from mci.identity.models import Access
from mci.identity.reading import Identity, fold_identities
from mci.imports._matching import Known, name_key
from mci.imports._people import Person
from mci.incidents.board.patient_facts import Described
from mci.incidents.door import Envelope, Result, submit
from mci.incidents.models import Incident
from mci.incidents.reading import read_board

PARTICULARS = ("name", "date_of_birth", "record_number", "room")
MARKS = ("sex", "injured", "move_order")
_OURS = b"list"  # Ends the id of an import's command, which tells it from a crew's entry.
_AT_ONCE = 100
# SQLite has no queue. A writer in another process looks for a gap ten times a second.
_WORK_SECONDS, _GAP_SECONDS = 0.5, 0.11


class Roll:
    """The board at one moment. Its names are for comparing, and must not be shown."""

    def __init__(self, incident: Incident, source: str) -> None:
        self._incident = incident
        # Before the board, so that an entry made in between is not taken for a struck one.
        events = dict(incident.events.values_list("command", "type"))
        self._used = set(events)
        board = read_board(incident.pk)
        self.aliases = {tag: alias.tag for tag, alias in board.aliases.items()}
        now = fold_identities(incident.pk, board)
        for patient in board.patients.values():
            patient.history = [
                step
                for step in patient.history
                if events.get(step.command) == "enroll" or step.command.bytes.endswith(_OURS)
            ]
        listed = fold_identities(incident.pk, board)

        self.people: dict[str, Known] = {}
        for tag, patient in board.patients.items():
            who, was = now.get(tag) or Identity(), listed.get(tag)
            marks = {mark: getattr(patient, mark) for mark in MARKS}
            given: Person = {}
            if was and was.source == source:
                given = _particulars(was) | {"tag": tag}
                for step in patient.history:
                    if isinstance(step.what, Described):
                        given |= step.what.model_dump(include=set(MARKS), exclude_none=True)
                        given["tag"] = step.entered_as or tag
            names = [who.name, *who.other_names, *([was.name, *was.other_names] if was else [])]
            self.people[tag] = Known(
                tag,
                _particulars(who) | marks | {"tag": tag, "roll": patient.roll},
                given,
                {name_key(name) for name in names if name} or {""},
                who.confirmed,
            )

    def free_tags(self, prefix: str, also_taken: set[str]) -> Iterator[str]:
        taken = {*self.people, *self.aliases, *also_taken}
        return (tag for n in count(1) if (tag := f"{prefix}{n:03}") not in taken)

    def command(self, type: str, about: str, **fields: Any) -> dict[str, Any]:
        """Its id follows from the tag, so two imports at once cannot both have that tag."""
        seeds = (f"{self._incident.pk} {type} {about} {n}".encode() for n in count())
        ids = (UUID(bytes=hashlib.sha256(seed).digest()[:12] + _OURS) for seed in seeds)
        id = next(id for id in ids if id not in self._used)
        return {"id": str(id), "type": type, **fields}

    def log_comparison(self, account: Account, tags: set[str]) -> None:
        """Saying that a row is on the board tells who has that tag."""
        if tags:
            Access.objects.create(
                account=account, what="import", incident_id=self._incident.pk, tags=sorted(tags)
            )


def _particulars(identity: Identity) -> Person:
    return {name: str(value) for name in PARTICULARS if (value := getattr(identity, name))}


def enter(incident: UUID, account: Account, commands: list[dict[str, Any]]) -> Iterator[Result]:
    """A few at a time, so that every other incident goes on meanwhile."""
    rested = time.monotonic()
    for start in range(0, len(commands), _AT_ONCE):
        if connection.vendor == "sqlite" and time.monotonic() - rested > _WORK_SECONDS:
            time.sleep(_GAP_SECONDS)
            rested = time.monotonic()
        envelope = Envelope(commands=commands[start : start + _AT_ONCE])
        yield from submit(incident=incident, account=account, envelope=envelope)
