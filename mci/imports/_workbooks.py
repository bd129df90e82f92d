"""Sheets from XLSX, ODS and XLS, with what a reader of values alone would pass over in silence."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mci.imports._sheet import MOST_COLUMNS, Sheet, cell_text
from mci.imports.decoding import FaultyFile

ZIP, OLD = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_UNPACKED_BYTES = 20_000_000
_LAST_ROW = 2**20
_MOST_CELLS = 5_000_000  # Calamine lays out every cell up to the farthest one.


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        if content.startswith(OLD):
            return _xls(content)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise FaultyFile(
                    f"The workbook is over {MOST_UNPACKED_BYTES // 10**6} MB unpacked. "
                    "Save it as CSV."
                )
            read = _ods if "content.xml" in archive.namelist() else _xlsx
            return read(content, archive)
    except (FaultyFile, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # It fails in a dozen ways, and Rust's panic is no Exception.
        raise FaultyFile(
            f"This is not a workbook that can be read ({error}). It may be damaged, or be an old "
            "or locked workbook. Save it as XLSX or CSV, or paste its rows."
        ) from None


def _xlsx(content: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    """By openpyxl, which streams, and knows the formats that show leading zeros."""
    sheets = []
    with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
        book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for page in book.worksheets:
            sheet = Sheet(page.title, hidden=page.sheet_state != "visible")
            page.reset_dimensions()  # Some programs state them wrongly.
            for number, row in enumerate(islice(page.iter_rows(), _LAST_ROW), start=1):
                if row:
                    sheet.add(number, [_shown(cell) for cell in row[:MOST_COLUMNS]])
            with archive.open(page._worksheet_path) as part:
                _mark_xlsx(sheet, part)
            sheets.append(sheet)
    return sheets


def _shown(cell: Any) -> str:
    return "" if cell.value is None else cell_text(cell.value, cell.number_format or "")


def _mark_xlsx(sheet: Sheet, part: IO[bytes]) -> None:
    number = 0
    for name, element in _elements(part, "row", "mergeCell"):
        if name == "mergeCell":
            corners = [coordinate_to_tuple(one) for one in element.attrib["ref"].split(":")]
            sheet.merged_down.append((corners[0][0], corners[-1][0], corners[0][1] - 1))
            continue
        number = int(element.get("r", number + 1))
        if element.get("hidden") in ("1", "true"):
            sheet.hidden_rows.add(number)
        for place, cell in enumerate(element):
            if len(cell) and cell[0].tag.endswith("}f"):
                value = cell.findtext("{*}v")
                if not value and (value is None or cell.get("t") != "str"):  # "" is a value.
                    column = coordinate_to_tuple(ref)[1] - 1 if (ref := cell.get("r")) else place
                    sheet.unstored.append((number, column))


def _ods(content: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    marked, sheet, number, area = {}, Sheet(), 1, 0
    with archive.open("content.xml") as part:
        for name, element in _elements(part, "table-row", "table"):
            given = _attributes(element)
            if name == "table":
                marked[given.get("name", "")], sheet, number = sheet, Sheet(), 1
                continue
            after = number + int(given.get("number-rows-repeated", 1))
            if width := _mark_ods_cells(sheet, number, element):
                area = max(area, width)
                if area * after > _MOST_CELLS:
                    raise FaultyFile(f"Row {after - 1:,} is too far out. Save the list as CSV.")
                if given.get("visibility", "visible") != "visible":
                    sheet.hidden_rows.update(range(number, after))
            number = after
    return _with_values(content, marked)


def _mark_ods_cells(sheet: Sheet, number: int, row: Element) -> int:
    """Returns how far across the row has anything."""
    place = width = 0
    for cell in row:
        given = _attributes(cell)
        if "formula" in given and "value-type" not in given and not len(cell):
            sheet.unstored.append((number, place))
        if (down := int(given.get("number-rows-spanned", 1))) > 1:
            sheet.merged_down.append((number, number + down - 1, place))
        place += int(given.get("number-columns-repeated", 1))
        if len(cell) or given.keys() & {"value-type", "formula", "value", "string-value"}:
            width = place
    return width


# In the binary format: the record that starts a worksheet, or one that describes a row.
_XLS_RECORD = re.compile(
    rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00|\x08\x02\x10\x00(..).{10}(.)[\x01\x00]",
    re.DOTALL,
)


def _xls(content: bytes) -> list[Sheet]:
    """Calamine does not say which rows are hidden, so their records are looked for."""
    sheets = _with_values(content, {})
    hidden: list[set[int]] = []
    for record in _XLS_RECORD.finditer(content):
        if record[1] is None:
            hidden.append(set())
        elif hidden and record[2][0] & 0x20:
            hidden[-1].add(int.from_bytes(record[1], "little") + 1)
    if len(hidden) == len(sheets):
        for sheet, rows in zip(sheets, hidden, strict=True):
            sheet.hidden_rows = rows
    elif any(hidden):
        raise FaultyFile("It has hidden rows that cannot be placed. Save it as XLSX or CSV.")
    return sheets


def _with_values(content: bytes, marked: dict[str, Sheet]) -> list[Sheet]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, page = marked.get(about.name, Sheet()), book.get_sheet_by_name(about.name)
        sheet.name, sheet.hidden = about.name, about.visible != SheetVisibleEnum.Visible
        for number, row in enumerate(page.to_python(skip_empty_area=False), start=1):
            if row.count("") < len(row):
                sheet.add(number, [cell_text(value) for value in row[:MOST_COLUMNS]])
        for (top, left), (bottom, _) in page.merged_cell_ranges or []:
            sheet.merged_down.append((top + 1, bottom + 1, left))
        sheets.append(sheet)
    return sheets


def _elements(part: IO[bytes], *names: str) -> Iterator[tuple[str, Element]]:
    for _, element in iterparse(part):
        if (name := element.tag.rpartition("}")[2]) in names:
            yield name, element
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
