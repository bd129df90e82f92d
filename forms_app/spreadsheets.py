"""The patients as CSV or XLSX."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime

import openpyxl
from django.utils import timezone
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from forms_app.papers.subject import Subject
from mci.identity.reading import Identity
from mci.incidents.board.rows import Leg, PatientRow
from mci.incidents.words import _place, destination, first_color, whereabouts
from triage.values import Category

# NEMSIS eScene.08, Triage Classification for MCI Patient
NEMSIS = {
    Category.RED: "2708001",
    Category.YELLOW: "2708003",
    Category.GREEN: "2708005",
    Category.BLACK: "2708009",
}
FROM_THE_BOARD = [
    "category",
    "status",
    "hospital",
    "unit",
    "mode",
    "triaged_at",
    "departed_at",
    "arrived_at",
    "disposition",
    "release_reason",
    "conflict",
    "truncal_penetrating",
    "age_band",
    "sex",
    "chart_level",
]
IDENTITY = ["name", "confirmed", "do_not_disclose", "date_of_birth", "record_number", "description"]
# Programs may read by position, so these follow the columns above, names included.
_ADDED = ["disposition_at", "needs_no_color", "possibly_same_as", "whereabouts", "legs"]
_OF_A_LEG = [
    "hospital",
    "unit",
    "mode",
    "departed_at",
    "arrived_at",
    "disposition",
    "disposition_at",
]

Table = list[list[str]]
Sheet = Sequence[Sequence[str | int]]


def patient_table(subject: Subject, names: dict[str, Identity] | None) -> Table:
    def row(tag: str, patient: PatientRow) -> list[object]:
        first, who = first_color(patient), (names or {}).get(tag, Identity())
        return [
            tag,
            first,
            first and NEMSIS[first],
            *(getattr(patient, name) for name in FROM_THE_BOARD),
            destination(patient, subject.directory),
            " ".join(patient.other_tags),
            subject.board.incident.drill,
            *(getattr(who, name) for name in identity),
            patient.disposition_at,
            patient.needs_no_color,
            " ".join(patient.possibly_same_as),
            whereabouts(patient, subject.directory),
            len(patient.legs),
            *(
                value
                for leg in [*patient.legs, *[Leg()] * (most_legs - len(patient.legs))]
                for value in (_place(leg, subject.directory), *(getattr(leg, n) for n in _OF_A_LEG))
            ),
        ]

    most_legs = max([1, *(len(patient.legs) for patient in subject.board.patients.values())])
    identity = IDENTITY if names is not None else []
    head = [
        "tag",
        "first_category",
        "nemsis_escene_08",
        *FROM_THE_BOARD,
        "destination",
        "other_tags",
        "drill",
        *identity,
        *_ADDED,
        *(f"leg_{n + 1}_{name}" for n in range(most_legs) for name in ("destination", *_OF_A_LEG)),
    ]
    return [head, *([_text(value) for value in row(*one)] for one in subject.patients().items())]


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(timespec="seconds")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def as_csv(table: Table) -> bytes:
    file = io.StringIO()
    # The apostrophe keeps a spreadsheet from running a value as a formula.
    csv.writer(file).writerows(
        [re.sub(r"^(?=[=+\-@\t\r])", "'", cell) for cell in row] for row in table
    )
    # Excel needs the byte-order mark only for letters beyond ASCII, and other readers trip on it.
    text = file.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_xlsx(table: Table) -> bytes:
    return workbook({"Patients": table})


def workbook(sheets: Mapping[str, Sheet]) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    book.save(file)
    return file.getvalue()


def _storable(cell: str | int) -> str | int | None:
    return cell if isinstance(cell, int) else re.sub("[\ufffe\uffff]", "\ufffd", cell) or None


def _fill(sheet: Worksheet, rows: Sheet) -> None:
    sheet.freeze_panes = "B2"
    for row in rows:
        sheet.append([_storable(cell) for cell in row])
    for column in sheet.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # Text, even if it starts with an equals sign.
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[get_column_letter(column[0].column or 1)].width = min(40, width + 2)
