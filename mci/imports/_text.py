"""Tables in text: delimited, lined up with spaces, or a web page that calls itself a workbook."""

import csv
import re
from bisect import bisect_right
from html.parser import HTMLParser

from mci.imports._sheet import MOST_COLUMNS, Sheet, tidy

SPACES = "  "
DELIMITERS = [",", "\t", ";", "|", SPACES]
_PIECE = re.compile(r"\S+(?: \S+)*")


def delimited(lines: list[str], delimiter: str) -> Sheet:
    if delimiter == SPACES:
        return _lined_up(lines)
    sheet, start, number = Sheet(delimiter=delimiter), 0, 0
    while start < len(lines):
        line, number, used = lines[start], number + 1, 1
        if '"' not in line:
            cells = line.split(delimiter) if line.strip(delimiter) else []
        elif record := _quoted(lines, start, delimiter):
            cells, used = record
        elif line.count('"') % 2:
            # Left open, it would swallow the people below it.
            cells = line.replace('"', "").split(delimiter)
            sheet.open_quotes.add(number)
        else:
            pieces = csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)
            cells = next(pieces)
        sheet.add(number, [tidy(cell) for cell in cells[:MOST_COLUMNS]])
        start += used
    return sheet


def _quoted(lines: list[str], start: int, delimiter: str) -> tuple[list[str], int] | None:
    """A well-formed record, and how many lines it takes."""
    rest = (f"{lines[place].rstrip(' ')}\n" for place in range(start, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    if (used := reader.line_num) > 1:
        # Two stray quotes, or ditto marks, can enclose whole rows.
        widths = {line.count(delimiter) + 1 for line in lines[start : start + used]}
        whole_rows = used > 2 and len(cells) > 2 and widths == {len(cells)}
        if whole_rows or any("\n" in cell and cell.endswith(delimiter) for cell in cells):
            return None
    return cells, used


def _lined_up(lines: list[str]) -> Sheet:
    """A printed report. An empty cell shows only in where the next one starts."""
    rows = [list(_PIECE.finditer(line))[:MOST_COLUMNS] for line in lines]
    starts = [piece.start() for piece in max(rows[:60], key=len, default=[])]
    sheet = Sheet(delimiter=SPACES)
    for number, pieces in enumerate(rows, start=1):
        cells: list[str] = []
        for piece in pieces:
            if len(pieces) < len(starts):
                cells += [""] * (bisect_right(starts, piece.start() + 2) - 1 - len(cells))
            cells.append(tidy(piece[0]))
        sheet.add(number, cells)
    return sheet


def is_markup(text: str) -> bool:
    starts = text.lstrip().startswith(("<", "MIME-Version"))
    return starts and bool(re.search(r"<(\w+:)?table\b", text, re.IGNORECASE))


def marked_up(text: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(text)
    parser.close()
    parser.end_row()
    return parser.sheets


class _Tables(HTMLParser):
    """HTML, and Excel 2003's XML. A report has a table for each page, so they are read as one."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets = [Sheet()]
        self._number = 0
        self._cells: list[str] = []
        self._open: int | None = None
        self._covered: dict[int, int] = {}  # By column, the last row of a cell that spans rows.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}

        def count(name: str, default: int, most: int = MOST_COLUMNS) -> int:
            text = given.get(name, "")
            return min(int(text[:9]), most) if text.isdecimal() else default

        if tag == "worksheet":
            self.end_row()
            self.sheets.append(Sheet(given.get("name", "")))
            self._number, self._covered = 0, {}
        elif tag in ("tr", "row"):
            self.end_row()
            self._number = max(self._number + 1, count("index", 0, 2**20))
            unseen = re.search(r"display:\s*none", given.get("style", ""))
            if unseen or given.get("hidden", "0") != "0":
                self.sheets[-1].hidden_rows.add(self._number)
        elif tag in ("td", "th", "cell") and len(self._cells) < MOST_COLUMNS:
            self._cells += [""] * (count("index", 0) - 1 - len(self._cells))
            while self._covered.get(len(self._cells), 0) >= self._number > 0:
                self._cells.append("")
            self._open = place = len(self._cells)
            self._cells += [""] * max(1, count("colspan", count("mergeacross", 0) + 1))
            if (down := count("rowspan", count("mergedown", 0) + 1) - 1) > 0:
                last = self._number + down
                self._covered |= dict.fromkeys(range(place, len(self._cells)), last)
                self.sheets[-1].merged_down.append((self._number, last, place))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in ("script", "style", "comment"):
            self._open = None

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "table"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._cells[self._open] += data

    def end_row(self) -> None:
        self.sheets[-1].add(self._number, [tidy(cell) for cell in self._cells])
        self._cells, self._open = [], None
