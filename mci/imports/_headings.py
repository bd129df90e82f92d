"""Which row is the header, and what each of its headings means."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from mci.imports._sheet import Sheet, at, plain

TITLE_ROWS = 50  # The header is looked for this far down.
NAMES = ("name", "first_name", "last_name")
_SUBJECT = re.compile(
    r"\b(stu|stud|student|pupil|child|children|rider|passenger|res|resident|pt|patient|client"
    r"|person|demographic|identity|legal|current|information|info|s)s?\b"
)
SOMEONE_ELSE = re.compile(
    r"parent|guardian|mother|father|contact|emergency|physician|doctor|teacher|driver|kin\b"
    r"|responsible|spouse|staff|nurse|\bpoa\b",
    re.IGNORECASE,
)


@dataclass
class Header:
    rows: list[int] = field(default_factory=list)  # None, one or two.
    headings: list[str] = field(default_factory=list)
    means: list[str] = field(default_factory=list)  # A field, or "", for each heading.
    ranks: list[int] = field(default_factory=list)  # Of two that mean the same, the lower wins.

    @property
    def score(self) -> int:
        return len(set(self.means) - {""})


class Vocabulary:
    def __init__(self, columns: Mapping[str, Sequence[str]], needs: Sequence[str]) -> None:
        self.fields, self.needs = list(columns), needs
        self.of_people = "last_name" in columns
        self._known = {
            plain(heading): (name, rank)
            for name, others in columns.items()
            # A field's own name comes first, unless it is listed further on.
            for rank, heading in enumerate([name, *others])
        }

    def meaning(self, heading: str) -> tuple[str, int]:
        if len(heading) > 60 or heading.count("(") != heading.count(")"):
            return "", 0
        text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).casefold().replace("#", " number ")
        text = re.sub(r"\b(no|num|nbr)\b", "number", text)
        bare = re.sub(r"\([^)]*\)|\[[^]]*\]", " ", text)
        of_another = self.of_people and SOMEONE_ELSE.search(text)
        for spelling in [text] if of_another else [text, bare, bare.partition("/")[0]]:
            if known := self._known.get(plain(spelling)):
                return known
            if self.of_people and (known := self._known.get(plain(_SUBJECT.sub("", spelling)))):
                return known[0], known[1] - 1  # "Student name" is surer than "Name".
        return "", 0

    def header(self, number: int, cells: list[str]) -> Header:
        return _header([number], cells, [self.meaning(cell) for cell in cells])

    def suffices(self, header: Header) -> bool:
        return any(name in self.needs for name in header.means)

    def find(self, sheet: Sheet) -> Header:
        """The first row with the needed column and another; failing that, the likeliest."""
        top = list(islice(sheet.rows.items(), TITLE_ROWS))
        found = []
        for place, (number, cells) in enumerate(top):
            one = self.header(number, cells)
            if place + 1 < len(top) and (two := self._stacked(top[place], top[place + 1])):
                one = two if two.score >= one.score else one
            if one.score and not _is_a_caption(one):
                if self.suffices(one) and one.score > 1:
                    return one
                found.append(one)
        # One known word among values, such as the role "student", does not make a header.
        found = [one for one in found if one.score > 1 or self._stands_out(one, top)]
        return max(found, key=lambda one: (self.suffices(one), one.score), default=Header())

    def _stands_out(self, header: Header, rows: list[tuple[int, list[str]]]) -> bool:
        if not self.suffices(header) or any(re.match(r"\d", cell) for cell in header.headings):
            return False
        place = next(place for place, name in enumerate(header.means) if name)
        word = header.headings[place]
        return not any(
            at(cells, place) == word and cells != header.headings
            for number, cells in rows
            if number not in header.rows and len(cells) > 1 and len(header.headings) > 1
        )

    def _stacked(self, upper: tuple[int, list[str]], lower: tuple[int, list[str]]) -> Header | None:
        """Two rows as one header: "Student" over "Last" and "First", or "Date of" over "Birth"."""
        if any(re.match(r"\d", cell) for cell in (*upper[1], *lower[1])):
            return None
        if sum(map(bool, upper[1])) < 2 or sum(map(bool, lower[1])) < 2:
            return None
        alone = self.header(*lower)
        headings, meanings, group, helped = [], [], "", 0
        for above, below in zip_longest(upper[1], lower[1], fillvalue=""):
            group = above or group
            heading = f"{above} {below}".strip()
            # What follows a slash is passed over, and here that would be all of the lower cell.
            meaning = self.meaning(heading.replace("/", " ") if above and below else heading)
            if below and not meaning[0]:
                meaning = self.meaning(below)
            if below and meaning[0] in NAMES and SOMEONE_ELSE.search(group) and ":" not in group:
                heading, meaning = f"{group} {below}", ("", 0)
            # The lower row may be the first person, with a value such as "Student".
            is_a_value = self.meaning(above)[0] in NAMES and not meaning[0]
            if below and alone.score < 2 and (is_a_value or above == below):
                return None
            helped += bool(below and meaning[0])
            headings.append(heading)
            meanings.append(meaning)
        both = _header([upper[0], lower[0]], headings, meanings)
        if both.means == alone.means + [""] * (len(both.means) - len(alone.means)):
            return None  # The upper row adds nothing, so it is a title.
        enough = helped >= min(2, sum(map(bool, lower[1])) / 2)
        return both if enough and both.score >= alone.score and not _is_a_caption(both) else None


def _header(rows: list[int], headings: list[str], meanings: list[tuple[str, int]]) -> Header:
    return Header(rows, headings, [name for name, _ in meanings], [rank for _, rank in meanings])


def _is_a_caption(header: Header) -> bool:
    """Such as "Bus:", "12", "Students:", "40" above the list."""
    labels = [cell.endswith(":") for cell in header.headings if cell]
    counted = any(
        name and after.isdecimal()
        for name, after in zip(header.means, header.headings[1:], strict=False)
    )
    return (any(labels) and not all(labels) and header.score < 3) or (
        counted and header.score * 2 >= len(labels) and header.score < 3
    )
