"""A bus's roster or a facility's census. Everyone who can be read is, and the rest are listed."""

from collections import Counter
from typing import Any, ClassVar

from mci.accounts.models import Account
from mci.identity.reading import may_read_names
from mci.imports import values
from mci.imports._enrolling import Roll, enter
from mci.imports._found import label
from mci.imports._layout import Rows, too_many
from mci.imports._matching import name_key, without_repeats
from mci.imports._not_people import people_among
from mci.imports._people import Person, PersonReader
from mci.imports._planning import Plan
from mci.imports.base import Import, Preview
from mci.imports.decoding import FaultyFile
from mci.imports.tables import MOST_ROWS, Table
from mci.incidents.models import Incident
from mci.incidents.words import spoken


def _listed(headings: str) -> list[str]:
    return headings.split(", ")


# A heading also counts with a word such as "Student" or "Resident" before it.
PERSON = {
    "name": _listed(
        "full name, last first, last name first name, last first middle, last first mi, "
        "name last first, first last, first and last name, name lfm, full name lfm, names, "
        "display name, student, students, child, children, pupil, rider, passenger, resident, "
        "residents, patient, client, occupant, nombre, nombre completo"
    ),
    "first_name": _listed("first, given name, given names, fname, forename, name first, first mi"),
    "last_name": _listed("last, surname, family name, lname, name last, apellido, apellidos"),
    "date_of_birth": _listed("dob, birth date, birthday, born, birth, bdate, birth dt, dob age"),
    "sex": _listed("gender, m/f, gender code, sex code, gen"),
    "tag": _listed("triage tag, tag number, triage tag number, tag id"),
    "record_number": _listed(
        "mrn, medical record number, medical record, mr number, med rec number, student number, "
        "stu number, resident number, res number, patient number, student id, resident id, "
        "local id, other id, perm id, identifier, sis id, id, id number, chart number, "
        "state id, state number, ssid, sourced id"
    ),
    "status": _listed(
        "census status, bed status, enrollment status, enroll status, attendance, loa, "
        "on leave, absent, present, riding, active, discharged"
    ),
    "role": _listed("type, user type"),
}
SPELLINGS: dict[str, dict[str, Any]] = {
    "sex": dict.fromkeys(["female", "f", "girl", "woman"], "female")
    | dict.fromkeys(["male", "m", "boy", "man"], "male")
    | dict.fromkeys(["unknown", "u", "x", "other", "n", "non-binary"]),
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
_SHOWN = ["tag", "name", "date_of_birth", "sex", "record_number", "room", "injured", "move_order"]
_TRIES = 5


class RollImport(Import):
    needs = ["name", "last_name", "first_name"]
    roll: ClassVar[str]
    tag_prefix: ClassVar[str]

    def __init__(self, incident: Incident, account: Account, **options: str) -> None:
        super().__init__(**options)
        self.incident, self.account = incident, account

    def take(self, table: Table, *, apply: bool) -> Preview:
        fields = [name for name in _SHOWN if name in self.columns]
        preview = Preview(["Row", *(spoken(self._called(name)) for name in fields), "Result"])
        people = self._people(table.rows, preview.notes)
        plan = self._plan(people)
        plan.board.log_comparison(self.account, plan.disclosed)
        for row, outcome in plan.outcomes.items():
            person = people[row] | {"tag": outcome.tag}
            shown = (_shown(name, person.get(name)) for name in fields)
            preview.lines.append([label(row), *shown, outcome.result])
        preview.notes += plan.notes
        preview.changes = sum(bool(outcome.commands) for outcome in plan.outcomes.values())
        if apply:
            self._apply(plan, people, preview)
        return preview

    def _called(self, name: str) -> str:
        return "grade" if (name, self.roll) == ("room", "bus") else name

    def _people(self, rows: Rows, notes: list[str]) -> dict[int, Person]:
        found = self._found
        rows, doubts = people_among(rows, found)
        found.buses = sorted({row["bus"] for row in rows.values() if "bus" in row})
        if bus := found.choices.bus:
            if bus not in found.buses:
                raise FaultyFile(f"Nobody is on bus {bus}. The list has: {', '.join(found.buses)}.")
            rows = {
                number: row
                for number, row in rows.items()
                if row.get("bus", bus) == bus
                or not found.leaves_out(number, f"they are on bus {row['bus']}")
            }
        elif len(found.buses) > 1:
            notes.append(f"This list has {len(found.buses)} buses. Choose one, or all are taken.")
        if len(rows) > MOST_ROWS:
            raise too_many()

        reader = PersonReader(rows, found, SPELLINGS, self.dates, census=self.roll == "census")
        if reader.order == "dmy":
            notes.append("Dates were read day first.")
        people = {number: reader.read(number, row) for number, row in rows.items()}
        people = without_repeats(people, rows, found)
        names = {number: name_key(one["name"]) for number, one in people.items() if "name" in one}
        times = Counter(names.values())
        for number in people:
            if number in doubts:
                reader.note(number, doubts[number])
            if times[names.get(number, "")] > 1:
                reader.note(number, "a name is shared. Each row was taken for a different person")
        notes += reader.notes()
        return people

    def _plan(self, people: dict[int, Person]) -> Plan:
        reads_names = may_read_names(self.account, self.incident.pk)
        board = Roll(self.incident, self.title)
        plan = Plan(board, self._found, self.roll, self.title, self.tag_prefix, reads_names)
        return plan.make(people)

    def _apply(self, plan: Plan, people: dict[int, Person], preview: Preview) -> None:
        """Plans again if another import took any of the same tags meanwhile."""
        lines = {line[0]: line for line in preview.lines}
        for _ in range(_TRIES):
            due = [(row, one) for row, outcome in plan.outcomes.items() for one in outcome.commands]
            results = enter(self.incident.pk, self.account, [command for _, command in due])
            overtaken = False
            for (row, command), result in zip(due, results, strict=True):
                line = lines.get(label(row), ["", ""])
                line[1] = plan.outcomes[row].tag
                if (
                    result.error
                    and result.error.code == "forbidden"
                    and command["type"] == "enroll"
                ):
                    raise FaultyFile(result.error.detail)
                if result.error and result.error.code != "id_reused":
                    preview.changes -= people.pop(row, None) is not None
                    line[-1] = "Not imported"
                    preview.notes.append(f"Row {label(row)} was refused: {result.error.detail}")
                else:
                    overtaken |= result.status != "applied"
            if not overtaken:
                return
            plan = self._plan(people)
        preview.notes.insert(0, "Other imports kept getting in first. Import this list again.")


def _shown(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return spoken(value) if name in SPELLINGS else value or ""


class RosterImport(RollImport):
    title, roll, tag_prefix = "Bus roster", "bus", "S"
    columns = PERSON | {
        "room": _listed(
            "grade, grade level, grade lvl, grades, gr, grd, enrollment grade, class, room"
        ),
        "injured": ["injury", "hurt"],
        "bus": _listed("bus number, route, route number, bus route"),
    }


class CensusImport(RollImport):
    title, roll, tag_prefix = "Facility census", "census", "R"
    columns = PERSON | {
        "room": _listed(
            "room number, room/bed, rm, rm number, rm/bed, unit/room/bed, unit/room, apartment, "
            "apt, apt number, suite, location"
        ),
        "bed": ["bed number"],
        "unit": _listed("wing, hall, station, nursing unit, unit number, floor"),
        "move_order": _listed(
            "mobility, ambulation, mobility status, ambulation status, ambulatory status, "
            "ambulatory, mobility level, transfer status, assistive device"
        ),
    }
