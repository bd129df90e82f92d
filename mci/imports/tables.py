"""Finds the table in a file, as people really save them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mci.imports._found import Found, label
from mci.imports._headings import TITLE_ROWS, Vocabulary
from mci.imports._layout import MOST_LINES, MOST_ROWS, Layout, too_many
from mci.imports._opening import MOST_BYTES, open_list
from mci.imports._sheet import MOST_COLUMNS, plain
from mci.imports._workbooks import MOST_UNPACKED_BYTES

__all__ = [
    "MOST_BYTES",
    "MOST_COLUMNS",
    "MOST_LINES",
    "MOST_ROWS",
    "MOST_UNPACKED_BYTES",
    "TITLE_ROWS",
    "Columns",
    "Grid",
    "Table",
    "plain",
    "read_table",
]

Columns = Mapping[str, Sequence[str]]  # Each field's other headings, the likeliest first.
Grid = Iterable[list[str]]


@dataclass
class Table:
    rows: dict[int, dict[str, str]] = field(default_factory=dict)  # By the file's row number.
    notes: list[str] = field(default_factory=list)


def read_table(content: bytes, columns: Columns, needs: Sequence[str], encoding: str = "") -> Table:
    """`needs` are the fields of which the header must have at least one."""
    found = Found()
    table = _read(content, Vocabulary(columns, needs), encoding, found)
    table.notes += _what_was_left_out(found)
    return table


def _read(content: bytes, words: Vocabulary, encoding: str, found: Found) -> Table:
    sheet, header, notes = open_list(content, encoding, words, found)
    layout = Layout(sheet, header, words, found)
    rows = layout.read()
    # A list of people is counted again, once its headings and empty beds are out of it.
    if len(rows) > MOST_ROWS and not words.of_people:
        raise too_many()
    return Table(rows, notes + layout.notes)


def _what_was_left_out(found: Found) -> list[str]:
    """In words, for where there is no page to show it."""
    unused = [one.heading or one.letter for one in found.columns if not one.means]
    return [f"Columns left out: {', '.join(unused)}."] * bool(unused) + [
        f"Row {label(row)} was left out: {reason}. ({found.text(row)})"
        for row, reason in sorted(found.left_out.items())
    ]
