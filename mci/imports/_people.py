"""From a row's cells to a person. A cell that cannot be read is left blank, with a note."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from django.utils import timezone

from mci.imports import values
from mci.imports._found import Found, labels
from mci.imports._layout import Rows
from mci.imports._mobility import move_order
from mci.imports._not_people import name_in
from mci.imports._sheet import plain
from mci.incidents.inputs import LONGEST_KEY

Person = dict[str, Any]
_LONGEST = 300
_NOTHING = re.compile(r"(?i)\W*|n/?a|null|nan|none|unknown|unk|tbd|\\N")
_IN_BRACKETS = re.compile(r" ?[(\[/](?:MRN|ID)?[ #:]*([A-Z]{0,3}-?\d[\w-]{2,})(?:[)\]]|$)")
_ADULT, _OLDEST = 18, 110


class PersonReader:
    def __init__(
        self, rows: Rows, found: Found, spellings: Mapping[str, Any], dates: str, *, census: bool
    ) -> None:
        self._spellings, self._census = spellings, census
        self._headings = {column.means: column.heading for column in found.columns}
        self._today = timezone.localdate()
        self._said: dict[str, list[int]] = defaultdict(list)
        births = [text for row in rows.values() if (text := row.get("date_of_birth"))]
        self.order = dates or values.date_order(births)
        ages = []
        for text in births:
            with suppress(ValueError):
                ages.append(self._age(values.birth_date(text, self.order or "mdy")))
        self._mostly_old = sum(age >= 60 for age in ages) * 2 >= len(ages) - 1
        units = {(row.get("room"), row["unit"]) for row in rows.values() if "unit" in row}
        self._rooms_repeat = len(units) > len({room for room, _ in units})

    def note(self, number: int, text: str) -> None:
        self._said[text].append(number)

    def notes(self) -> list[str]:
        """One for all the rows that have the same trouble."""
        return [f"Row {labels(rows)}: {text}." for text, rows in self._said.items()]

    def read(self, number: int, row: dict[str, str]) -> Person:
        name = re.sub(r"^(\d+[.)]|[-*•]) ", "", name_in(row))
        cells = {key: text for key, text in row.items() if not _NOTHING.fullmatch(text)}
        if inside := _IN_BRACKETS.search(name):
            name = name.replace(inside[0], "")
            cells.setdefault("record_number", inside[1])
        person = {"name": name.strip("* ")[:_LONGEST], "room": self._room(cells)[:_LONGEST]}
        for key in ("tag", "record_number", "date_of_birth", *self._spellings):
            if key in cells:
                try:
                    person[key] = self._value(number, key, cells[key])
                except ValueError as error:
                    self.note(number, f"{key.replace('_', ' ')}: {error}. It was left blank")
        return {key: value for key, value in person.items() if value not in (None, "")}

    def _room(self, cells: dict[str, str]) -> str:
        room, bed, unit = (cells.get(part, "") for part in ("room", "bed", "unit"))
        if not room or (plain(bed).startswith(plain(room)) and len(bed) > max(len(room), 2)):
            room = bed
        elif bed and not re.search(rf"(?i)(\W|\d(?=\D)){re.escape(bed)}$", room):
            room += bed if bed.isalpha() and len(bed) == 1 else f"-{bed}"
        return f"{unit} {room}".strip() if self._rooms_repeat or not room else room

    def _value(self, number: int, key: str, text: str) -> Any:
        if key == "date_of_birth":
            return str(self._born(number, text))
        if key in self._spellings:
            try:
                return values.one_of(text, self._spellings[key])
            except ValueError:
                if key != "move_order":
                    raise
            if not (order := move_order(text, self._headings.get(key, ""))):
                raise ValueError(f"{text!r} is not understood")
            self.note(number, f"{text!r} was read as {order.replace('_', ' ')}")
            return order
        if re.fullmatch(r"(?i)\d[.,]?\d*E\+\d+", text):
            raise ValueError(f"{text} has lost digits. Format the column as text")
        if len(text.upper()) > LONGEST_KEY or not text.isprintable() or re.match("#[A-Z]", text):
            raise ValueError(f"{text[:20]!r} is not one")
        return text.upper() if key == "tag" else text

    def _age(self, born: date) -> float:
        return (self._today - born).days / 365.25

    def _born(self, number: int, text: str) -> date:
        born = values.birth_date(text, self.order)
        age = self._age(born)
        if self._census and age < _ADULT and not re.search(r"\d{4}", text):
            if age + 100 > _OLDEST + 1:
                raise ValueError(f"{text} does not say which century. Write the year in full")
            self.note(number, f"{text} was read as {born.year - 100}, since a resident is an adult")
            return born.replace(year=born.year - 100)
        # A spreadsheet turns a typed 25 into 2025, and keeps no sign of it.
        if self._census and self._mostly_old and age + 100 <= _OLDEST + 1:
            raise ValueError(
                f"{text} would make this resident a child, and may mean {born.year - 100}"
            )
        if age < 0 or born.year < 1900 or born == date(1900, 1, 1):
            raise ValueError(f"Nobody alive was born on {born}")
        if not self._census and age > 23:
            self.note(
                number, f"born in {born.year}, so not a child. Check the date, or untick them"
            )
        return born
