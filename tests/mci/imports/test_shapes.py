"""Lists in the shapes that schools and nursing homes export. The people are invented."""

import io
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
from django.core.management import CommandError
from django.utils import timezone

BOTH = ["Ava Quill", "Ben Marrow"]
TURNED = ["Quill, Ava", "Marrow, Ben"]


def sample(name):
    return (Path(__file__).parent / "lists" / name).read_bytes()


def saved(rows, change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "people", "note"),
    [
        (
            "student-is-number.csv",
            [("Ava Quill", "10231", "5"), ("Ben Marrow", "10232", "6")],
            "A (Student #) as record number",
        ),
        ("merged-name.xlsx", [("Ava Quill", "", "5"), ("Ben Marrow", "", "6")], "two columns"),
        ("route-sheet.csv", [("Quill, Ava", "", "5"), ("Marrow, Ben", "", "6")], "Row 6 was left"),
        ("oneroster.csv", [("Ava Quill", "10231", "05")], "their role is teacher"),
        ("skyward.csv", [("Ava Quill", "10231", "05")], "D (Birthdate) as date of birth"),
        ("same-name.csv", [("Jose Garza", "10231", "5"), ("Jose Garza", "10988", "2")], "shared"),
        ("side-note.xlsx", [("Ava Quill", "", "5"), ("Ben Marrow", "", "6")], "has inhaler"),
    ],
)
def test_exported_rosters(roster, listed, name, people, note):
    assert note in roster(sample(name))
    assert listed("record_number", "room") == people
    assert "0 imported" in roster(sample(name))


@pytest.mark.parametrize(
    ("name", "people", "note"),
    [
        (
            "empty-bed-word.csv",
            [("Voss, Edna", "50231", "101A"), ("Oller, Frank", "50232", "102A")],
            "Oller, Frank (50232) is marked 'Hospital Leave'",
        ),
        ("formatted-last-row.xlsx", [("Edna Voss", "", "101"), ("Frank Oller", "", "102")], "2 im"),
        ("five-line-note.csv", [("Edna Voss", "", "")], "left out: Notes"),
        ("html.xls", [("Voss, Edna", "", "101A")], "1 imported"),
    ],
)
def test_exported_censuses(census, listed, name, people, note):
    assert note in census(sample(name))
    assert listed("record_number", "room") == people


def test_mobility_in_a_care_plans_words(census, listed):
    more = (
        "Jo Drill,See care plan\nKay Drill,Does not use walker\nLu Drill,Non-amb\n"
        "Mo Drill,Ambulates with cane\nNan Drill,Independent with meals\nOz Drill,Up ad lib"
    )
    printed = census(sample("mobility.csv") + more.encode())
    assert [order for _, order in listed("move_order")] == [
        *("needs_help", "cannot_walk", "needs_help", "needs_help", "cannot_walk"),
        *(None, None, "cannot_walk", "needs_help", None, "walking"),
    ]
    assert "Row 7: move order: 'See care plan' is not understood. It was left blank" in printed


ROSTERS = {
    "table prefixes": (
        "student.studentNumber,student.lastName,student.firstName,student.grade\n"
        "10231,Quill,Ava,5\n10232,Marrow,Ben,6",
        BOTH,
    ),
    "LastFirst": ("Student_Number\tLastFirst\n1\tQuill, Ava\n2\tMarrow, Ben", TURNED),
    "a comma in a heading": ("Name (Last, First)\tGr\nQuill, Ava\t5\nMarrow, Ben\t6", TURNED),
    "Student is a number": ("Student,Name\n10231,Ava Quill\n10232,Ben Marrow", BOTH),
    "Name is the surname": ("Name,First name\nQuill,Ava\nMarrow,Ben", BOTH),
    "guardians first": (
        "Parent Name,Guardian Last Name,Name (Parent),Child's Name\n"
        "Mia Drill,Drill,Mia Drill,Ava Quill\nPat Drill,Drill,Pat Drill,Ben Marrow",
        BOTH,
    ),
    "two header rows": (
        "Guardian,,Student,,\nLast,First,Last,First,Grade\n"
        "Drill,Mia,Quill,Ava,5\nDrill,Pat,Marrow,Ben,6",
        BOTH,
    ),
    "wrapped headings": ("Last,First,Date of\nName,Name,Birth\nQuill,Ava,\nMarrow,Ben,", BOTH),
    "captions": (
        "Bus:,12,Driver:,Pat Drill\nStudents:,2\n\nName,Grade\nAva Quill,5\nBen Marrow,6",
        BOTH,
    ),
    "a title like a heading": ("Students\nName\nAva Quill\nBen Marrow", BOTH),
    "groups and pages": (
        "Drill Prairie\nName,Grade,Phone\nKindergarten\nAva Quill,K,555-0101\nPage 1 of 2\n"
        "Drill Prairie\nName,Grade,Phone\nElm St & Oak Ave,7:05\n14 Ash Ct,7:09,2\n"
        "Ben Marrow,6,555-0102\n-----,--,--\nPrinted on 1/2/2026\nBoys,1\n"
        "Chaperones\nPat Drill,,555-0103",
        BOTH,
    ),
    "a blank for the driver": ("Name,Grade\nDriver:\nAva Quill,5\nBen Marrow,6", BOTH),
    "a row for each guardian": (
        "ID,Name,Contact\n1,Ava Quill,Mia Drill\n1,Ava Quill,Al Drill\n,,Cy Drill\n2,Ben Marrow,",
        BOTH,
    ),
    "withdrawn": ("Name,Status\nAva Quill,Active\nCy Drill,Withdrawn\nBen Marrow,", BOTH),
    "two tables": ("Name,Grade\nAva Quill,5\n\nGrade,Student\n6,Ben Marrow", BOTH),
    "side by side": ("Name,Grade,,Name,Grade\nAva Quill,5,,Ben Marrow,6", BOTH),
    "ditto marks": ('Name,Grade,School\nAva Quill,5,"\nBen Marrow,6,"', BOTH),
    "lined up": ("Seat  Name          Grade\n1     Quill, Ava    5\n      Marrow, Ben   6", TURNED),
    "unknown headings": ("Kid,Yr\nAva Quill,5\nBen Marrow,6", BOTH),
    "a value like a heading": ("Name,Notes\nAva Quill,Student\nBen Marrow,", BOTH),
    "two Name columns": ("Name,Student Name\nPrairie,Ava Quill\nPrairie,Ben Marrow", BOTH),
    "a seating chart": ("Seat,Left,Right\n1,Ava Quill,Ben Marrow", BOTH),
    "a stop with a remark": (
        "Time,Stop,Student,Gr\n7:05,Elm,Ava Quill,5\n,,Ben Marrow,6\n7:20,School,DROP OFF,",
        BOTH,
    ),
    "unquoted commas": (
        "Name,Grade\nQuill, Ava,5\nGarcia Drill, Cy,2\nDrill, Jr., Bo,3",
        ["Quill, Ava", "Garcia Drill, Cy", "Drill, Jr., Bo"],
    ),
    "bare names": ("Ava Quill\nBen Marrow", BOTH),
    "bare, last name first": ("Quill, Ava\nMarrow, Ben", TURNED),
    "bare and numbered": ("Bus 12\n1. Ava Quill\n2. Ben Marrow", BOTH),
    "bare, on one line": ("Ava Quill, Ben Marrow", BOTH),
    "bare cells": ("10231\tQuill\tAva\tF\n10232\tMarrow\tBen\tM", BOTH),
    "bare, with a role": ("Ava Quill,Student\nBen Marrow,Student", BOTH),
    "names like other words": (
        "Name,Grade\nAva Hall\nPage Lane,5\nBen West,6\nCy Totaller,6\nDi Vacanti,2",
        ["Ava Hall", "Page Lane", "Ben West", "Cy Totaller", "Di Vacanti"],
    ),
    "Excel 2003": (
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Bus"><Table>'
        '<Row><Cell><Data>Seat</Data></Cell><Cell><Data ss:Type="String">Name</Data></Cell></Row>'
        '<Row><Cell ss:Index="2"><Data>Ava Quill</Data></Cell></Row>'
        "<Row><Cell/><Cell><Data>Ben Marrow</Data></Cell></Row></Table></Worksheet></Workbook>",
        BOTH,
    ),
}


@pytest.mark.parametrize("shape", ROSTERS)
def test_a_roster_has_its_children_and_nobody_else(roster, listed, shape):
    content, names = ROSTERS[shape]
    roster(content)
    assert listed() == names


CENSUSES = {
    "wings": (
        "Resident,Room/Bed,Payer\nEast Wing\nEdna Drill,101-A,Medicare\nBED HOLD,101-B,\n"
        "200 Hall,1 resident\nFrank Drill,201-A,Private\n(open),201-B,\n,202-A,\n"
        "Payer Summary\nManaged Plan,1,50%\nDischarged Residents\nGail Drill,103-A,Private",
        [("Edna Drill", "101-A"), ("Frank Drill", "201-A")],
    ),
    "a room number in two units": (
        "Unit,Rm #,Resident Name\nEast,1,Edna Drill\nWest,1,Frank Drill",
        [("Edna Drill", "East 1"), ("Frank Drill", "West 1")],
    ),
    "a column for each bed": (
        "Room,Bed A,Bed B\n101,Edna Drill,Frank Drill\n102,Vacant,Gail Drill",
        [("Edna Drill", "101-A"), ("Frank Drill", "101-B"), ("Gail Drill", "102-B")],
    ),
    "two things in a cell": (
        'Unit/Room/Bed,Resident Name/ID\nE/101/A,"Drill, Edna / 50231"\nE/102/A,Closed for repair',
        [("Drill, Edna", "E/101/A")],
    ),
    "typed": (
        "Edna Drill - Room 101\nFrank Drill rm 102",
        [("Edna Drill", "Room 101"), ("Frank Drill", "rm 102")],
    ),
    "a merged room": (
        saved(
            [["Room", "Bed", "Name"], [101, "A", "Edna Drill"], [None, "B", "Frank Drill"]],
            lambda sheet: sheet.merge_cells("A2:A3"),
        ),
        [("Edna Drill", "101A"), ("Frank Drill", "101B")],
    ),
    "a room that spans rows": (
        "<table><tr><th>Room<th>Name<tr><td rowspan=2>101<td>Edna<br>Drill<tr><td>Frank&nbsp;Drill",
        [("Edna Drill", "101"), ("Frank Drill", "101")],
    ),
    "a total as a diagnosis": (
        "Notes,Name,Room\nTotal,Edna Drill,1\n,Total: 1,",
        [("Edna Drill", "1")],
    ),
}


@pytest.mark.parametrize("shape", CENSUSES)
def test_a_census_has_its_residents_in_their_rooms(census, listed, shape):
    content, people = CENSUSES[shape]
    census(content)
    assert listed("room") == people


def test_a_resident_is_not_an_infant(census, listed):
    last_year = (timezone.localdate() - timedelta(days=400)).year
    printed = census(
        f"Name,DOB,Room\nDrillson,11/23/{last_year % 100},Room 4\n"
        f"Edna Drill,{last_year}-11-23,5\nFrank Drill,3/4/41,6\nGail Drill,3/4/1939 (87),7"
    )
    assert [born for _, born in listed("date_of_birth")] == [
        f"{last_year - 100}-11-23",
        None,
        "1941-03-04",
        "1939-03-04",
    ]
    assert f"may mean {last_year - 100}" in printed


def test_a_census_with_no_header(census, listed):
    census("Drillson,11/23/38,Room 4")
    assert listed("date_of_birth", "room") == [("Drillson", "1938-11-23", "Room 4")]


def two_wings(sheet):
    sheet.title, sheet.row_dimensions[3].hidden = "East", True
    west = sheet.parent.create_sheet("West")
    west.append(["Name", "Room"])
    west.append(["Gail Drill", 201])


EAST = [
    ["Name", "DOB", "Room"],
    ["Edna Drill", date(1938, 3, 4), 101],
    ["Hidden Drill", date(1940, 1, 2), 102],
    ["Frank Drill", date(1941, 11, 23), 103],
]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_hidden_rows_and_further_sheets_are_named_and_can_be_taken(census, listed, kind):
    content = saved(EAST, two_wings) if kind == "xlsx" else sample(f"two-wings.{kind}")
    printed = census(content)
    assert "Row 3 was left out: it is hidden. (Hidden Drill" in printed
    assert "The sheet 'West' was not read" in printed
    assert listed("date_of_birth", "room") == [
        ("Edna Drill", "1938-03-04", "101"),
        ("Frank Drill", "1941-11-23", "103"),
    ]
    census(content, "--take", "3")
    census(content, "--sheet", "West")
    assert listed()[2:] == ["Hidden Drill", "Gail Drill"]


def test_a_formula_with_no_stored_value_is_named(run, census, listed):
    assert "no stored value in D4" in census(sample("two-wings.ods"), "--dry-run")
    content = saved([["Name", "Room"], ["Edna Drill", "=100+1"], ['="Frank"&" Drill"']])
    assert "no stored value in B2, A3" in census(content)
    assert listed("room") == [("Edna Drill", "")]
    with pytest.raises(CommandError, match="no stored value in B2"):
        run("directory", saved([["Hospital", "Lat"], ["condell", "=42"]]))


def test_a_yes_or_no_column_that_says_someone_is_away_is_pointed_out(roster, listed):
    printed = roster("Name,Absent,Riding\nAva Quill,N,Y\nBen Marrow,Y,\nCy Drill,,N")
    assert "Ben Marrow is marked 'Absent'" in printed
    assert "Cy Drill is marked 'not riding'" in printed
    assert ("Ava Quill is marked" in printed, len(listed())) == (False, 3)


def test_columns_rows_and_a_bus_can_be_chosen(roster, listed):
    content = "Name,Who,Bus\nMia Drill,Ava Quill,12\nAl Drill,Cy Drill,14\nPat Drill,Di Drill,12"
    assert "This list has 2 buses" in roster(content, "--dry-run")
    with pytest.raises(CommandError, match="--column takes"):
        roster(content, "--column", "B=height")
    roster(content, "--column", "B=name", "--bus", "12", "--skip", "4")
    assert listed() == ["Ava Quill"]


def test_unticking_a_child_does_not_let_in_their_repeat(roster, listed):
    roster("Name,ID\nAva Quill,1\nAva Quill,1\nBen Marrow,2", "--skip", "2")
    assert listed() == ["Ben Marrow"]


def test_blank_rows_do_not_count(roster, listed):
    roster("Name,Grade\nAva Quill,5\n" + ",\n" * 60_000 + "Ben Marrow,6")
    assert listed() == BOTH
