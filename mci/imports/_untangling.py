"""Makes one row for each person, with the whole name in its place, of lists that are not so."""

import re

from mci.imports._found import ACROSS
from mci.imports._guessing import could_be_a_name
from mci.imports._headings import NAMES, Header
from mci.imports._sheet import at, plain

Body = dict[int, list[str]]
_SURNAME = re.compile(r"(?i)((de|del|la|van|von|der|st\.?|al|el|di|da) )*[^ ,]+")
_SUFFIX = re.compile(r"(?i)[js]r\.?|ii|iii|iv")
_A_PLACE_FOR_ONE = re.compile(
    r"(?i)(bed|seat|side|student|resident|child|rider|name) ?#?(?P<which>[a-d1-4])"
    r"|left|right|window|middle|aisle|door"
)
_TYPED = re.compile(r"(?i)(\d\w*)?[ -]*(\D+?)(?:[ -]+((?:room |rm |grade )?\d\S*))?")


def untangled(header: Header, body: Body, delimiter: str, notes: list[str]) -> tuple[Header, Body]:
    if not header.rows:
        body = _typed_lines(body)
        return header, _whole_names(body, 0, 0) if delimiter == "," else body
    if delimiter == "," and "name" in header.means:
        body = _whole_names(body, header.means.index("name"), len(header.headings))
    if across := _side_by_side(header, body) or _several_to_a_row(header, body):
        notes.append("Each row has more than one person. All were read: 2b is the second in row 2.")
    return across or (header, body)


def _typed_lines(body: Body) -> Body:
    """Such as "101 Edna Voss" or "Edna Voss - Room 101", or everyone on one line."""
    only = next(iter(body.values())) if len(body) == 1 else []
    if len(only) > 1 and all(could_be_a_name(cell) and " " in cell for cell in only):
        return {number: [cell] for number, cell in enumerate(only, start=1)}
    parts = {
        number: [match[2], match[1] or match[3]]
        for number, cells in body.items()
        if len(cells) == 1 and len(cells[0]) < 100 and (match := _TYPED.fullmatch(cells[0]))
        if (match[1] or match[3]) and " " in match[2] and could_be_a_name(match[2])
    }
    return body | parts if len({name for name, _ in parts.values()}) * 2 > len(body) else body


def _whole_names(body: Body, place: int, width: int) -> Body:
    """Puts back together each "Last, First" that was saved without quotes."""
    split = {}
    for number, cells in body.items():
        end = place + 1 + bool(_SUFFIX.fullmatch(at(cells, place + 1)))
        last, first = at(cells, place), at(cells, end)
        if len(cells) > width and "," not in last and all(map(could_be_a_name, (last, first))):
            split[number] = [*cells[:place], ", ".join(cells[place : end + 1]), *cells[end + 1 :]]
    # "Garcia Lopez" may be a whole name, unless the others show that surnames come first.
    sure = {number: row for number, row in split.items() if _SURNAME.fullmatch(body[number][place])}
    return body | (split if len(sure) * 2 >= len(body) else sure)


def _side_by_side(header: Header, body: Body) -> tuple[Header, Body] | None:
    """A list that is printed two or three across repeats all of its headings."""
    used = [(place, plain(cell)) for place, cell in enumerate(header.headings) if cell]
    starts = [place for place, word in used if word == used[0][1]]
    spans = list(zip(starts, [*starts[1:], len(header.headings)], strict=False))
    blocks = {tuple((p - a, word) for p, word in used if a <= p < b) for a, b in spans}
    if not 1 < len(spans) < 26 or len(blocks) > 1:
        return None
    one = slice(*spans[0])
    return Header(header.rows, header.headings[one], header.means[one], header.ranks[one]), {
        number + ACROSS * block: cells[a:b]
        for block, (a, b) in enumerate(spans)
        for number, cells in body.items()
        if any(cells[a:b])
    }


def _several_to_a_row(header: Header, body: Body) -> tuple[Header, Body] | None:
    """A seating chart, or a room with a column for each bed."""
    places = {
        place: (match["which"] or "") if match[1] and match[1].lower() == "bed" else ""
        for place, heading in enumerate(header.headings)
        if (match := _A_PLACE_FOR_ONE.fullmatch(heading))
    }
    if not 1 < len(places) < 26 or set(NAMES) & set(header.means):
        return None
    # The rest of the row may be about either person, so only the room is kept.
    room = header.means.index("room") if "room" in header.means else None
    beds = any(places.values()) and room is not None
    headings = [" / ".join(header.headings[place] for place in places), *["Room"] * beds]
    return Header(header.rows, headings, ["name", *["room"] * beds], [0] * len(headings)), {
        number + ACROSS * block: [at(cells, place), *[f"{at(cells, room or 0)}-{bed}"] * beds]
        for number, cells in body.items()
        for block, (place, bed) in enumerate(places.items())
        if at(cells, place)
    }
