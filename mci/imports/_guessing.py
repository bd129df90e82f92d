"""What a list of people's columns hold, where the headings are missing or mislead."""

import re
from collections.abc import Callable

from mci.imports._headings import NAMES, SOMEONE_ELSE, Header
from mci.imports._sheet import Sheet, at

_NAME = re.compile(r"(\d+[.)] |[-*•] )?[^\W\d_](?:[^\W\d_]|[ ,.'\u2019()\"-])+(\(\w+\))?")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_NOT_A_NAME = re.compile(
    r"[a-z]|(fe)?male|yes|no|true|false|wc|kg|pk|walk(er|ing|s)|wheelchair|ambulatory|cane"
    r"|bed(bound|ridden)|independent|stretcher|active|[js]r\.?",
    re.IGNORECASE,
)
_FULL_NAME = re.compile(r"[A-Z][^\W\d]+,? [A-Z][^\W\d]+")
_TWO_WORDS = re.compile(r"\w[ ,]+\w")
_NOT_OF_A_PERSON = re.compile(
    r"(?i)school|facility|hospital|address|street|stop|city|note|comment|diagnos|diet|payer|allerg"
)
_BY_LOOK = {
    "date_of_birth": _DATE,
    "sex": re.compile(r"[mf]|(fe)?male", re.IGNORECASE),
    "room": re.compile(r"(room|rm|grade|gr)\.? ?\w+", re.IGNORECASE),
}


def could_be_a_name(text: str) -> bool:
    return (
        len(text.split()) <= 6 and bool(_NAME.fullmatch(text)) and not _NOT_A_NAME.fullmatch(text)
    )


def _may_head_names(heading: str) -> bool:
    return not (SOMEONE_ELSE.search(heading) or _NOT_OF_A_PERSON.search(heading))


def unknown_header(sheet: Sheet) -> int | None:
    """A first row of words, over a column of numbers, is a header even if no word is known."""
    wide = [(number, cells) for number, cells in sheet.rows.items() if sum(map(bool, cells)) > 1]
    if len(wide) < 2 or re.search(r"\d", "".join(wide[0][1])):
        return None
    (number, first), below = wide[0], [cells for _, cells in wide[1:20]]
    over_numbers = any(
        len(heading) > 1
        and not _NOT_A_NAME.fullmatch(heading)
        and all(at(cells, place)[:1].isdecimal() for cells in below)
        for place, heading in enumerate(first)
    )
    return number if over_numbers else None


def guess(header: Header, sample: list[list[str]]) -> list[str]:
    """Fills in and corrects `header.means`. Returns a note for each guess."""
    means, notes = header.means, []
    wide = [cells for cells in sample if sum(map(bool, cells)) > 1]
    sample = wide if len(wide) * 3 > len(sample) else sample  # The rest are titles.

    def mostly(place: int, test: Callable[[str], object]) -> bool:
        cells = [cell for row in sample if (cell := at(row, place))]
        return len(cells) * 2 > len(sample) and sum(map(bool, map(test, cells))) * 2 > len(cells)

    for place, name in enumerate(means):
        # "Student" over numbers.
        if name == "name" and mostly(place, re.compile(r"[A-Za-z]{0,2}[\d-]+").fullmatch):
            means[place], header.ranks[place] = "record_number", 99

    if not set(NAMES) & set(means):
        free = [
            place
            for place, heading in enumerate(header.headings)
            if not means[place]
            and mostly(place, could_be_a_name)
            and (not heading or (_may_head_names(heading) and mostly(place, _TWO_WORDS.search)))
        ]
        if free and (len(free) == 1 or not header.headings[free[0]]):
            means[free[0]] = "name"
            notes.append("No heading says which column has the names, so it was guessed. Check it.")
    if not header.rows:
        for name, look in _BY_LOOK.items():
            places = [place for place in range(len(means)) if mostly(place, look.fullmatch)]
            if len(places) == 1 and not means[places[0]]:
                means[places[0]] = name

    if "name" in means and not {"first_name", "last_name"} & set(means):
        # One heading over two columns.
        place = means.index("name")
        beside = place + 1 < len(means) and not header.headings[place + 1] and not means[place + 1]
        if (
            beside
            and mostly(place, lambda cell: len(cell.split()) == 1)
            and mostly(place + 1, lambda cell: could_be_a_name(cell) and not cell.islower())
        ):
            turned = re.search("first.*last", header.headings[place], re.IGNORECASE)
            means[place : place + 2] = ["last_name", "first_name"][:: -1 if turned else 1]
            notes.append("The names are in two columns. Check which is the last name.")
    for place, heading in enumerate(header.headings):
        unused = not means[place] and _may_head_names(heading) and set(NAMES) & set(means)
        if unused and mostly(place, _FULL_NAME.fullmatch) and not _repeats(sample, place):
            notes.append(
                f"{heading or 'A column with no heading'} may hold names, and is not used."
            )
    return notes


def _repeats(sample: list[list[str]], place: int) -> bool:
    cells = [cell for row in sample if (cell := at(row, place))]
    return len(set(cells)) < max(2, len(cells) * 0.8)
