"""Cells as text, whatever kind of file they came from."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date

MOST_COLUMNS = 300
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


@dataclass
class Sheet:
    """Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    name: str = ""
    rows: dict[int, list[str]] = field(default_factory=dict)  # Only those with something in them.
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    unstored: list[tuple[int, int]] = field(default_factory=list)  # Formulas with no value.
    merged_down: list[tuple[int, int, int]] = field(default_factory=list)  # First, last, column.
    open_quotes: set[int] = field(default_factory=set)

    def add(self, number: int, cells: list[str]) -> None:
        if any(cells):
            self.rows[number] = cells


def plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def tidy(text: str) -> str:
    text = " ".join(_UNSEEN.sub("", unicodedata.normalize("NFC", text)).split())
    if text.endswith(".0") and text[:-2].isdecimal():  # From a program that has only decimals.
        return text[:-2]
    # Spreadsheets write ="007" or '007 to keep leading zeros.
    return re.sub(r"""^="(.*)"$|^'(\d+)$""", r"\1\2", text) if text[:1] in "='" else text


def cell_text(value: object, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        # A format such as 00000 is how a sheet shows leading zeros.
        return str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0)
    return tidy(str(value))


def at(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
