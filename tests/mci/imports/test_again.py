"""A second import updates."""

import pytest

from mci.accounts.models import Account
from mci.imports import _enrolling
from tests.support.api import FIELD

FIRST = "Name,DOB,Room,Mobility\nEdna Drill,1938-03-04,4,Walking\nFrank Drill,1941-11-23,5,Cane\n"
MOVED = FIRST.replace(",4,Walking", ",9,Bedbound")


@pytest.mark.parametrize("reads_names", [True, False])
def test_a_resident_who_moved_is_one_resident_in_the_new_room(census, listed, reads_names):
    Account.objects.filter(username=FIELD).update(reads_names=reads_names)
    census(FIRST)
    assert "Updated: room, move order" in census(MOVED)
    assert listed("room", "move_order") == [
        ("Edna Drill", "9", "cannot_walk"),
        ("Frank Drill", "5", "needs_help"),
    ]
    assert "0 imported" in census(MOVED)
    census(FIRST)
    assert listed("room", "move_order")[0] == ("Edna Drill", "4", "walking")


def test_someone_whom_the_first_release_imported(census, scene, listed):
    said = {"name": "Drillson", "date_of_birth": "2025-11-23", "room": "Room 4"}
    scene.do("enroll", roll="census", tag="R001", source="Facility census", **said)
    census("Name,DOB,Room\nDrillson,11/23/1925,Room 9")
    assert listed("date_of_birth", "room") == [("Drillson", "1925-11-23", "Room 9")]


@pytest.mark.parametrize(
    ("first", "second", "people"),
    [
        ("Ava Quill,,5,", '"QUILL, AVA",,5,F', [("Ava Quill", "5", "female")]),
        ("Ava Quil,10231,5,", "Ava Quill,010231,,", [("Ava Quill", "5", None)]),
        ("Ava Quill,,5,", "Ava Quill,,6,", [("Ava Quill", "6", None)]),
        ("Ava Drill,1,5,", "Ben Drill,1,5,", [("Ava Drill", "5", None), ("Ben Drill", "5", None)]),
        ("Jo Drill,1,5,", "Jo Drill,2,5,", [("Jo Drill", "5", None)] * 2),
        (
            "Jo Drill,,5,\nAva Quill,,5,",
            "Jo Drill,,2,\nBen Marrow,,2,",
            [
                ("Jo Drill", "5", None),
                ("Ava Quill", "5", None),
                ("Jo Drill", "2", None),
                ("Ben Marrow", "2", None),
            ],
        ),
    ],
    ids=["spelled", "corrected", "grade", "both count from 1", "namesake", "another bus"],
)
def test_who_is_the_same_child(roster, listed, first, second, people):
    for rows in (first, second, second):
        roster(f"Name,ID,Grade,Sex\n{rows}")
    assert listed("room", "sex") == people


def test_namesakes_are_not_guessed_between(census, listed):
    census("Name,Room\nJo Drill,1\nJo Drill,2")
    assert "could be R001 or R002" in census("Name,Room\nJo Drill,3\nJo Drill,4")
    census("Name,Room\nJo Drill,1\nJo Drill,4")
    census("Name,Room\nJo Drill,1\nJo Drill,7", "--apart", "3")
    assert [room for _, room in listed("room")] == ["1", "4", "7"]


def test_a_list_does_not_undo_what_a_crew_found(roster, scene, listed):
    content = "Name,ID,Grade,Injured\nAva Quil,10231,5,no"
    roster(content)
    scene.do("mark_roll", tags=["S001"], injured=True)
    scene.do("identify", tag="S001", name="Ava Quill", confirmed=True)
    assert "0 imported" in roster(content)
    assert "name of S001 was entered" in roster(content.replace("Quil,10231,5", "Qwil,10231,6"))
    assert listed("confirmed", "injured", "room") == [("Ava Quill", True, True, "6")]


def test_a_tag_never_puts_two_people_under_one_record(roster, scene, listed):
    scene.do("triage", tag="A1", category="red")
    scene.do("enroll", roll="bus", tag="A2", name="Cy Drill")
    printed = roster("Name,Tag\nAva Quill,a1\nBen Marrow,A2\nDi Drill,A1")
    assert listed() == ["Ava Quill", "Cy Drill", "Ben Marrow", "Di Drill"]
    assert printed.count("someone else has the tag") == 2


def test_a_resident_missing_from_the_second_list_stays_and_is_named(census, listed):
    census(FIRST)
    assert "still listed: R002" in census(FIRST.split("Frank")[0])
    assert len(listed()) == 2


def with_each_envelope(monkeypatch, before):
    real, sent = _enrolling.submit, []

    def submit(**given):
        sent.append(given)
        before(len(sent))
        return real(**given)

    monkeypatch.setattr(_enrolling, "submit", submit)


def test_an_interrupted_import_is_finished_by_repeating_it(roster, listed, monkeypatch):
    def fail(envelope):
        if envelope == 2:
            raise KeyboardInterrupt

    names = [f"Drill Child {number}" for number in range(130)]
    with_each_envelope(monkeypatch, fail)
    with pytest.raises(KeyboardInterrupt):
        roster("\n".join(["Name", *names]))
    assert 0 < len(listed()) < 130
    roster("\n".join(["Name", *names]))
    assert listed() == names


@pytest.mark.parametrize(
    ("rival", "everyone"),
    [("Ben Marrow", ["Ben Marrow", "Ava Quill"]), ("Ava Quill", ["Ava Quill"])],
)
def test_two_imports_at_once_do_not_share_a_tag(roster, listed, monkeypatch, rival, everyone):
    with_each_envelope(monkeypatch, lambda envelope: envelope == 1 and roster(f"Name\n{rival}"))
    roster("Name\nAva Quill")
    assert listed() == everyone
