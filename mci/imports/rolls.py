"""A bus's roster or a facility's census. Each row becomes an `enroll` command."""

import re
from itertools import count
from typing import Any, ClassVar
from uuid import UUID

from django.utils.crypto import salted_hmac

from mci.accounts.models import Account
from mci.identity.reading import may_read_names, read_names
from mci.imports import values
from mci.imports.base import Import, Preview
from mci.imports.decoding import FaultyFile
from mci.imports.tables import Table, plain
from mci.incidents.board.rows import Board
from mci.incidents.commands import read_command
from mci.incidents.door import Envelope, submit
from mci.incidents.models import Incident
from mci.incidents.reading import read_board
from mci.incidents.words import spoken

PERSON = {
    "name": [
        "full name",
        "student",
        "student name",
        "child",
        "resident",
        "resident name",
        "patient",
        "patient name",
    ],
    "first_name": ["first", "given name"],
    "last_name": ["last", "surname", "family name"],
    "date_of_birth": ["dob", "birth date", "birthday", "born"],
    "sex": ["gender"],
    "tag": ["triage tag", "tag number"],
    "record_number": ["mrn", "id", "student id", "resident id", "medical record number"],
}
SPELLINGS: dict[str, dict[str, Any]] = {
    "sex": {"female": "female", "f": "female", "male": "male", "m": "male"}
    | dict.fromkeys(["unknown", "u", "x", "other"]),
    "injured": values.YES_OR_NO | {"injured": True, "uninjured": False},
    "move_order": {
        **dict.fromkeys(["immediate danger", "immediate"], "immediate_danger"),
        **dict.fromkeys(["walking", "walks", "ambulatory", "independent"], "walking"),
        **dict.fromkeys(
            ["needs help", "assist", "walker", "cane", "wheelchair", "w/c"], "needs_help"
        ),
        **dict.fromkeys(
            ["cannot walk", "non-ambulatory", "bedbound", "bedridden", "stretcher"], "cannot_walk"
        ),
    },
}


class RollImport(Import):
    needs = ["name", "last_name"]
    roll: ClassVar[str]
    tag_prefix: ClassVar[str]

    def __init__(self, incident: Incident, account: Account, **options: str) -> None:
        super().__init__(**options)
        self.incident, self.account = incident, account

    def take(self, table: Table, *, apply: bool) -> Preview:
        fields = ["tag", *(name for name in self.columns if not re.match("tag|first_|last_", name))]
        headings = ("grade" if (name, self.roll) == ("room", "bus") else name for name in fields)
        preview = Preview(["Row", *map(spoken, headings), "Result"])
        order = self.dates or values.date_order(
            row.get("date_of_birth", "") for row in table.rows.values()
        )
        if order == "dmy":
            preview.notes.append("Dates were read day first.")
        board = read_board(self.incident.pk)
        taken = {
            *board.patients,
            *board.aliases,
            *(row.get("tag", "").upper() for row in table.rows.values()),
        }
        free_tags = (tag for n in count(1) if (tag := f"{self.tag_prefix}{n:03}") not in taken)
        # Under whichever tag it now has.
        entered = {
            step.command: tag for tag, patient in board.patients.items() for step in patient.history
        }
        used = set(self.incident.events.values_list("command", flat=True))

        listed = self._listed(board)
        commands, first_seen = [], dict[object, int]()
        for number, row in table.rows.items():
            with self.reading(number):
                person = _person(row, order)
                who = plain(
                    "|".join(
                        str(person.get(one, ""))
                        for one in ("name", "date_of_birth", "record_number", "room")
                    )
                )
                for same in filter(None, (who, person.get("tag", "").upper())):
                    if first_seen.setdefault(same, number) != number:
                        raise ValueError(f"it repeats the person or tag of row {first_seen[same]}")
                # A struck entry has used up its id, so the same row takes the next.
                id = next(
                    id for n in count() if (id := self._id(who, n)) in entered or id not in used
                )
                person["tag"] = entered.get(id) or person.get("tag") or next(free_tags)
                command = {
                    "id": str(id),
                    "type": "enroll",
                    "roll": self.roll,
                    "source": self.title,
                    **person,
                }
                read_command(command, self.directory)
                commands += [] if id in entered else [command]
                if id not in entered and (other := listed.get(_sorted_name(person["name"]))):
                    preview.notes.append(f"Row {number} would be added, but {other} has that name.")
                shown = (_shown(name, person.get(name)) for name in fields)
                preview.lines.append(
                    [str(number), *shown, "Already there" if id in entered else "New"]
                )
        self.stop_if_faulty()

        preview.changes = len(commands)
        if apply and commands:
            envelope = Envelope(commands=commands, atomic=True)
            for result in submit(
                incident=self.incident.pk, account=self.account, envelope=envelope
            ):
                if result.error and result.error.code != "batch_rejected":
                    raise FaultyFile(result.error.detail)
        return preview

    def _listed(self, board: Board) -> dict[str, str]:
        """Tags by name. Two people may share a name, so a match is pointed out and not merged."""
        if not may_read_names(self.account, self.incident.pk):
            return {}
        names = read_names(self.account, self.incident.pk, board, what="import")
        return {_sorted_name(one.name): tag for tag, one in names.items()}

    def _id(self, who: str, attempt: int) -> UUID:
        """The same for the same person. Keyed, so that the id in the log gives no name away."""
        digest = salted_hmac("enroll", f"{self.incident.pk} {who} {attempt}", algorithm="sha256")
        return UUID(bytes=digest.digest()[:16])


def _person(row: dict[str, str], date_order: str) -> dict[str, Any]:
    person: dict[str, Any] = dict(row)
    parts = " ".join(filter(None, (person.pop("first_name", ""), person.pop("last_name", ""))))
    if not plain(person.setdefault("name", parts)):
        raise ValueError("it has no name")
    for name, text in row.items():
        try:
            if name in SPELLINGS:
                person[name] = values.one_of(text, SPELLINGS[name])
            elif name == "date_of_birth":
                person[name] = str(values.birth_date(text, date_order))
            elif name in ("tag", "record_number") and re.fullmatch(r"\d[.,]?\d*E\+\d+", text):
                raise ValueError(f"{text} has lost digits. Format the column as text")
        except ValueError as error:
            raise ValueError(f"{name.replace('_', ' ')}: {error}") from None
    return person


def _sorted_name(name: str) -> str:
    return " ".join(sorted(map(plain, name.split())))


def _shown(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return spoken(value) if name in SPELLINGS else value or ""


class RosterImport(RollImport):
    title, roll, tag_prefix = "Bus roster", "bus", "S"
    columns = PERSON | {"room": ["grade", "class"], "injured": ["injury", "hurt"]}


class CensusImport(RollImport):
    title, roll, tag_prefix = "Facility census", "census", "R"
    columns = PERSON | {
        "room": ["room number", "room/bed"],
        "move_order": ["mobility", "ambulation"],
    }
