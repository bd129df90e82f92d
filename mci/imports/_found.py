"""What was found in a file, and what the user has said about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

ACROSS = 10_000_000  # Added to a row's number for each list that is printed to the left of it.


@dataclass
class Choices:
    sheet: str = ""
    bus: str = ""
    columns: dict[int, str] = field(default_factory=dict)  # By place. "" leaves one out.
    take: set[int] = field(default_factory=set)  # Rows that would be left out.
    skip: set[int] = field(default_factory=set)
    apart: set[int] = field(default_factory=set)  # Not the person on the board that they match.


@dataclass
class Column:
    place: int
    letter: str
    heading: str
    means: str
    example: str


@dataclass
class Found:
    """Each step of an import adds to it, so a page can show it even if a later step fails."""

    choices: Choices = field(default_factory=Choices)
    sheet: str = ""
    other_sheets: list[str] = field(default_factory=list)
    buses: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    cells: dict[int, list[str]] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)  # Each with its reason.
    unsure: set[int] = field(default_factory=set)  # Updates that may be of someone else.

    def leaves_out(self, row: int, reason: str) -> bool:
        """Leaves it out for this reason, if there is one, unless the user has ticked it."""
        if not reason or row in self.choices.take:
            return False
        self.left_out[row] = reason
        return True

    def unticked(self, row: int) -> bool:
        """Asked last, so that unticking one row changes how no other is read."""
        if row in self.choices.skip:
            self.left_out.setdefault(row, "it was unticked")
        return row in self.choices.skip

    def text(self, row: int) -> str:
        return " · ".join(filter(None, self.cells.get(row, [])))[:120]


def label(row: int) -> str:
    block, number = divmod(row, ACROSS)
    return f"{number}{chr(ord('a') + block) if block else ''}"


def labels(rows: Iterable[int]) -> str:
    """Such as "3, 5-9"."""
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return ", ".join("-".join(map(label, dict.fromkeys(run))) for run in runs)


def rows_in(text: str) -> set[int]:
    """The reverse of `labels`."""
    rows: set[int] = set()
    for part in text.replace(",", " ").split():
        match = re.fullmatch(r"(\d{1,7})([a-z]?)(?:-(\d{1,7})\2)?", part)
        if not match or len(rows) + int(match[3] or 0) - int(match[1]) > 100_000:
            raise ValueError(f"{part!r} is not a row, or a run of rows such as 5-9")
        start = ACROSS * (ord(match[2] or "a") - ord("a"))
        rows.update(range(start + int(match[1]), start + int(match[3] or match[1]) + 1))
    return rows
