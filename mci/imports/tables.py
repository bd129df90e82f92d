"""Finds the table in a CSV or XLSX file, as people really save them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Any

import openpyxl

from mci.imports.decoding import FaultyFile, decode

MOST_BYTES = 2_000_000
MOST_UNPACKED_BYTES = 20_000_000
MOST_ROWS = 1000
MOST_COLUMNS = 100
TITLE_ROWS = 20  # The header is looked for this far down.
MOST_LINES = 50_000  # Empty rows included.

# Read as a person, a total would be a child whom nobody can find.
_TOTAL = re.compile(
    r"(grand |sub)?totals?( (students|children|riders|residents|patients))?[:=\s\d]*",
    re.IGNORECASE,
)

Columns = Mapping[str, Sequence[str]]  # Each field's other headings.
Grid = Iterable[list[str]]


@dataclass
class Table:
    rows: dict[int, dict[str, str]] = field(default_factory=dict)  # By the file's row number.
    notes: list[str] = field(default_factory=list)


def plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def read_table(content: bytes, columns: Columns, needs: Sequence[str], encoding: str = "") -> Table:
    """`needs` are the fields of which the header must have at least one."""
    if len(content) > MOST_BYTES:
        raise FaultyFile(f"The file is over {MOST_BYTES // 10**6} MB.")
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise FaultyFile("This is a PDF, or an old or locked workbook. Save it as XLSX or CSV.")
    note = ""
    if content.startswith(b"PK\x03\x04"):
        grids = _sheets(content)
    else:
        text, note = decode(content, encoding)
        grids = _delimited(text)

    fields = {
        plain(heading): name for name, others in columns.items() for heading in (name, *others)
    }
    for grid in grids:
        rows = enumerate(grid, start=1)
        for number, header in islice(rows, TITLE_ROWS):
            if _is_header(header, fields, needs):
                table = _table(number, header, rows, fields)
                table.notes += [note] if note else []
                return table
    wanted = " or ".join(name.replace("_", " ") for name in needs)
    raise FaultyFile(f"No header row was found. It needs a column called {wanted}.")


def _is_header(cells: list[str], fields: Mapping[str, str], needs: Sequence[str]) -> bool:
    return any(
        fields.get(plain(cell)) in needs and not re.search(r"[,;\t|]", cell) for cell in cells
    )


def _table(
    at: int, header: list[str], rows: Iterator[tuple[int, list[str]]], fields: Mapping[str, str]
) -> Table:
    names = [fields.get(plain(cell)) for cell in header]
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        both = ", ".join(cell for cell, name in zip(header, names, strict=True) if name == twice)
        raise FaultyFile(f"Row {at}: two columns both mean {twice.replace('_', ' ')}: {both}.")
    table = Table()
    if unused := [cell for cell, name in zip(header, names, strict=True) if cell and not name]:
        table.notes.append(f"Columns left out: {', '.join(unused)}.")
    for number, cells in rows:
        if number > MOST_LINES or len(table.rows) > MOST_ROWS:
            break
        if any(cells[len(header) :]):
            raise FaultyFile(f"Row {number}: more values than columns. Put quotes around a comma.")
        row = {name: cell for name, cell in zip(names, cells, strict=False) if name and cell}
        if _TOTAL.fullmatch(next(filter(None, cells), "")):
            table.notes.append(f"Row {number} was left out: it is a total.")
        elif row and list(map(plain, cells)) != list(map(plain, header)):  # Printouts repeat it.
            table.rows[number] = row
    else:
        if not table.rows:
            raise FaultyFile(f"Row {at} is the header, and nothing is under it.")
        if len(table.rows) <= MOST_ROWS:
            return table
    raise FaultyFile(f"The file has over {MOST_ROWS:,} rows. Split it.")


def _tidy(text: str) -> str:
    text = re.sub("[\u200b\ufeff\x1a]", "", unicodedata.normalize("NFC", text))
    # Spreadsheets write ="007" to keep leading zeros.
    return re.sub(r'^="(.*)"$', r"\1", " ".join(text.split()))


def _delimited(text: str) -> Iterator[Grid]:
    def rows(delimiter: str) -> Grid:
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )
        start = 1
        try:
            for cells in reader:
                if reader.line_num - start > 3 or (text.count('"') % 2 and reader.line_num > start):
                    raise FaultyFile(f"Row {start}: a quote is opened and not closed.")
                start = reader.line_num + 1
                yield [_tidy(cell) for cell in cells]
        except csv.Error as error:
            raise FaultyFile(f"Row {start}: {error}.") from None

    return (rows(delimiter) for delimiter in ",;\t|")


def _sheets(content: bytes) -> Iterator[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise FaultyFile(
                    f"The workbook is over {MOST_UNPACKED_BYTES // 10**6} MB unpacked."
                )
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs state them wrongly.
            rows = islice(sheet.iter_rows(max_col=MOST_COLUMNS), MOST_LINES + 1)
            yield [_trimmed([_cell_text(cell) for cell in row]) for row in rows]
    except FaultyFile:
        raise
    except Exception as error:  # A damaged workbook fails in a dozen ways.
        raise FaultyFile(f"This is not a workbook that can be read ({error}).") from None


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((place + 1 for place, cell in enumerate(cells) if cell), default=0)]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        # A format such as 00000 is how a sheet shows leading zeros.
        shown = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(shown[0]) if shown else 0)
    return _tidy(str(value))
