"""Field failures 30 and 31."""

import pytest

from mci.accounts.models import Account
from mci.incidents.models import Row
from tests.support.api import FIELD, MUTUAL_AID, RECEIVING, ago

SURE, GUESS = "Robert Drillson", "Bobby Drill"
BORN = "1981-03-04"


@pytest.fixture
def scene(scene):
    scene.depart(RECEIVING, "A1", category="red", at=ago(minutes=30))
    known = {"name": SURE, "confirmed": True, "source": "His wife", "date_of_birth": BORN}
    known |= {"procedures": "Chest tube", "do_not_disclose": True}
    scene.do("identify", tag="A1", **known, by=RECEIVING, at=ago(minutes=10))
    return scene


def who(scene, *fields, tag="A1"):
    known = scene.api.get(f"{scene.path}identities/", user="rhcc").json()["identities"][tag]
    return [known[field] for field in fields]


@pytest.mark.parametrize("minutes", [20, 5], ids=["observed before", "observed after"])
def test_a_late_guess_is_kept_beside_a_confirmed_name(scene, minutes):
    guess = {"name": GUESS, "date_of_birth": "1990-01-01", "procedures": "Tourniquet"}
    late = {"seen": 2, "at": ago(minutes=minutes), "do_not_disclose": False}
    result = scene.do("identify", tag="A1", **guess, **late)
    assert [warning["code"] for warning in result["warnings"]] == ["identity_conflict"]
    assert "Drill" not in str(scene.events())
    assert who(scene, "name", "confirmed", "source", "other_names", "date_of_birth") == [
        *(SURE, True, "His wife", [GUESS], BORN)
    ]
    procedures, withheld = who(scene, "procedures", "do_not_disclose")
    assert (sorted(procedures.split("; ")), withheld) == (["Chest tube", "Tourniquet"], True)


def test_someone_who_has_seen_it_may_replace_it(scene):
    assert scene.warnings("identify", tag="A1", name=GUESS, procedures="None", seen=3) == []
    assert who(scene, "name", "confirmed", "other_names", "procedures") == [
        GUESS,
        False,
        [SURE],
        "None",
    ]


@pytest.mark.parametrize("why", ["the screen says so", "no grant"])
def test_a_current_board_does_not_mean_that_the_name_was_in_view(scene, why):
    Account.objects.filter(username=FIELD).update(reads_names=why != "no grant")
    scene.do("identify", tag="A1", name=GUESS, procedures="IV", seen=3, blind=why != "no grant")
    assert who(scene, "name", "procedures") == [SURE, "Chest tube; IV"]


def test_the_same_name_is_no_conflict_and_a_treatment_is_not_doubled(scene):
    assert (
        scene.warnings("identify", tag="A1", name=SURE, procedures="chest tube, IV", seen=2) == []
    )
    assert who(scene, "confirmed", "procedures") == [True, "chest tube, IV"]


def test_a_late_confirmation_is_of_the_name_that_was_seen(scene):
    scene.do("triage", tag="B1", category="red")
    seen = scene.do("identify", tag="B1", name=SURE)["seq"]
    scene.do("identify", tag="B1", name=GUESS)
    scene.do("identify", tag="B1", confirmed=True, seen=seen, by=MUTUAL_AID)
    assert who(scene, "name", "confirmed", tag="B1") == [SURE, True]


def test_a_merge_keeps_both_records_treatments(scene):
    scene.do("triage", tag="B1", category="red", by=RECEIVING)
    scene.do("identify", tag="B1", name=GUESS, procedures="Splint", by=RECEIVING)
    scene.do("merge_patients", tag="B1", into="A1")
    assert who(scene, "name", "procedures") == [SURE, "Chest tube; Splint"]


@pytest.mark.parametrize(
    ("particular", "empty"),
    {
        **dict.fromkeys(
            ["name", "source", "description", "record_number", "room", "procedures"], ""
        ),
        **{"date_of_birth": None, "confirmed": False, "do_not_disclose": False},
    }.items(),
)
def test_any_particular_can_be_cleared(scene, particular, empty):
    more = {"description": "Red beard", "record_number": "123", "room": "4"}
    scene.do("identify", tag="A1", **more, by=RECEIVING)
    assert who(scene, particular) != [empty]
    scene.do("identify", tag="A1", clear=[particular], by=RECEIVING)
    assert who(scene, particular, "other_names") == [empty, []]


def test_what_clearing_cannot_do(scene):
    scene.do("identify", tag="A1", clear=["name", "procedures"], seen=2)
    assert who(scene, "name", "procedures") == [SURE, "Chest tube"]
    for fields in ({"clear": ["tag"]}, {"clear": ["name"], "name": GUESS}):
        assert scene.refused("identify", tag="A1", **fields)["detail"].startswith("clear")


def test_a_wrong_guess_can_be_forgotten(scene):
    seen = scene.do("identify", tag="A1", name=GUESS, seen=2)["seq"]
    scene.do("identify", tag="A1", clear=["other_names"], seen=seen, by=RECEIVING)
    assert who(scene, "name", "other_names") == [SURE, []]


def test_a_late_entry_follows_a_tag_that_was_corrected_meanwhile(scene):
    for old, new in [("A1", "A2"), ("A2", "A3")]:
        scene.do("correct_tag", tag=old, new_tag=new, by=RECEIVING)
    scene.do("identify", tag="A1", procedures="Tourniquet", seen=2)
    scene.do("set_disposition", tag="A1", disposition="surgery", seen=2, by="rhcc")
    assert who(scene, "procedures", tag="A3") == ["Chest tube; Tourniquet"]
    assert [patient["disposition"] for patient in scene.board["patients"].values()] == ["surgery"]
    assert scene.refused("identify", tag="A1", procedures="IV", seen=7)["code"] == "invalid"


@pytest.mark.parametrize("minutes", [20, 5], ids=["observed before", "observed after"])
def test_of_two_confirmed_names_the_one_on_record_first_stands(scene, minutes):
    late = {"name": GUESS, "confirmed": True, "seen": 2, "at": ago(minutes=minutes)}
    assert scene.warnings("identify", tag="A1", **late) == ["identity_conflict"]
    assert who(scene, "name", "other_names") == [SURE, [GUESS]]


def test_a_merge_that_a_release_stored_keeps_the_confirmed_name(scene):
    scene.do("triage", tag="B1", category="red")
    scene.do("identify", tag="B1", name=GUESS, do_not_disclose=False)
    scene.do("merge_patients", tag="B1", into="A1")
    row = Row.objects.get(table="patients", key="A1")
    for step in row.data["history"]:
        del step["entered_as"], step["unseen"]
    row.save()
    scene.snapshot()  # No event carries that change.
    assert who(scene, "name", "confirmed", "do_not_disclose") == [SURE, True, True]
    assert scene.refused("identify", tag="A1")["detail"].startswith("name")
