"""Field failure 27, and the orders in which a transfer's entries may come."""

from datetime import datetime, timedelta

import pytest

from hospitals.directory import Directory
from mci.incidents.board.rows import PatientRow
from mci.incidents.reading import read_board
from mci.incidents.words import whereabouts
from tests.support.api import LEAD, RECEIVING, ago, passengers

FIRST = "vista-east"
RED = passengers("A1")


@pytest.fixture
def scene(scene):
    scene.do("report_capacity", hospital=FIRST, red=1, yellow=0, green=0)
    scene.depart(FIRST, "A1", category="red", at=ago(minutes=30))
    scene.do("arrive", hospital=FIRST, patients=RED, by=FIRST, at=ago(minutes=20))
    return scene


def act(scene, step):
    by, what, *to = step.split()
    if what == "arrive":
        return scene.warnings("arrive", hospital=by, patients=RED, by=by)
    if what == "to":
        return scene.warnings("transfer_patient", tag="A1", hospital=to[0], by=by)
    return scene.warnings("set_disposition", tag="A1", disposition=what, by=by)


def legs(scene):
    return [leg["hospital"] or leg["other_destination"] for leg in scene.patient("A1")["legs"]]


def test_a_transfer_rings_is_inbound_and_frees_the_senders_room(scene):
    order = {"tag": "A1", "hospital": RECEIVING, "unit": "medic1", "eta_minutes": 12}
    assert scene.warnings("transfer_patient", **order, by=FIRST) == []

    patient = scene.patient("A1")
    assert (patient["status"], patient["hospital"]) == ("en_route", RECEIVING)
    left, due = (datetime.fromisoformat(patient[name]) for name in ("departed_at", "eta"))
    assert (due - left, patient["unit"]) == (timedelta(minutes=12), "Medic 1")
    assert (RECEIVING, "inbound") in scene.ringing()
    sender, receiver = scene.hospital(FIRST), scene.hospital(RECEIVING)
    assert (sender["remaining"]["red"], sender["transported"]["red"]) == (1, 1)
    assert (receiver["load"]["red"], receiver["transported"]["red"], receiver["en_route"]) == (
        1,
        0,
        1,
    )

    assert act(scene, f"{RECEIVING} arrive") == []
    first, second = scene.patient("A1")["legs"]
    assert (first["hospital"], first["disposition"]) == (FIRST, "transferred")
    assert first["departed_at"] < first["arrived_at"] < second["departed_at"] < second["arrived_at"]
    assert scene.incident["ems_patients"] == 1


@pytest.mark.parametrize(
    ("steps", "journey", "status"),
    [
        ("vista-east transferred, condell arrive", "condell", "arrived"),
        ("vista-east discharged, condell arrive", "condell", "arrived"),
        ("condell arrive, vista-east transferred", "condell", "arrived"),
        ("condell arrive, vista-east to condell", "condell", "arrived"),
        ("condell to condell, condell arrive", "condell", "arrived"),
        ("vista-east to condell, vista-east to condell", "condell", "en_route"),
        ("vista-east to condell, vista-east transferred", "condell", "en_route"),
        ("vista-east to condell, rhcc transferred, lovell arrive", "lovell", "arrived"),
        ("vista-east to condell, vista-east to lovell", "lovell", "en_route"),
        ("vista-east to condell, vista-east arrive", "condell", "en_route"),
        ("vista-east to condell, lovell arrive", "lovell", "arrived"),
        ("vista-east to condell, condell to lovell", "condell lovell", "en_route"),
        (
            "vista-east to condell, condell arrive, condell to vista-east",
            "condell vista-east",
            "en_route",
        ),
    ],
)
def test_in_whatever_order_it_is_entered(scene, steps, journey, status):
    for step in steps.split(", "):
        act(scene, step)
    patient = scene.patient("A1")
    assert legs(scene) == [FIRST, *journey.split()]
    assert (patient["hospital"], patient["status"]) == (journey.split()[-1], status)
    assert (patient["disposition"], patient["legs"][0]["unit"]) == (None, "Medic 1")


def test_a_corrected_wrong_arrival_is_not_a_leg(scene):
    assert act(scene, f"{RECEIVING} arrive") == ["tag_reused"]
    assert legs(scene) == [RECEIVING]
    assert scene.hospital(FIRST)["transported"]["red"] == 0


def test_nor_does_the_wrong_hospitals_disposition_follow_them(scene):
    act(scene, f"{FIRST} died")
    act(scene, f"{RECEIVING} arrive")
    assert scene.patient("A1")["disposition"] is None


@pytest.mark.parametrize("steps", [("died", "to condell"), ("to condell", "died")])
def test_a_transfer_does_not_erase_a_death(scene, steps):
    for step in steps:
        act(scene, f"{FIRST} {step}")
    patient = scene.patient("A1")
    assert (patient["disposition"], patient["legs"][0]["disposition"]) == ("died", "died")
    row = read_board(scene.id).patients["A1"]
    assert whereabouts(row, Directory()) == "Died at Vista East; sent on to Condell"


def test_the_scenes_late_correction_does_not_turn_a_transfer(scene):
    act(scene, f"{FIRST} to {RECEIVING}")
    scene.do("correct_destination", hospital=FIRST, patients=RED)
    assert legs(scene) == [FIRST, RECEIVING]


def test_only_the_sender_says_that_they_reached_an_unlisted_place(scene):
    scene.do("transfer_patient", tag="A1", other_destination="Home", by=FIRST)
    there = {"other_destination": "Home", "patients": RED}
    assert scene.refused("arrive", **there, by=RECEIVING)["code"] == "forbidden"
    scene.do("arrive", **there, by=FIRST)
    assert (legs(scene), scene.incident["progress"]["en_route"]) == ([FIRST, "Home"], 0)


def test_home_or_another_facility_and_a_strike(scene):
    before = scene.board
    order = scene.do("transfer_patient", tag="A1", other_destination="Drill Rehab", by=FIRST)
    assert (legs(scene), scene.hospital(FIRST)["load"]["red"]) == ([FIRST, "Drill Rehab"], 0)
    scene.do("strike", command=order["id"], reason="", by=FIRST)
    assert scene.board == before


def test_a_crew_may_enter_the_transfer_as_a_departure(scene):
    act(scene, f"{FIRST} transferred")
    scene.depart(RECEIVING, "A1", unit="Medic 2")
    assert [leg["unit"] for leg in scene.patient("A1")["legs"]] == ["Medic 1", "Medic 2"]


def test_a_patient_whose_first_leg_is_entered_last(scene):
    scene.do("triage", tag="B1", category="red")
    assert (
        scene.refused("transfer_patient", tag="B1", hospital=LEAD, by="rhcc")["code"] == "invalid"
    )
    order = {"tag": "B1", "hospital": RECEIVING, "by": FIRST}
    assert scene.warnings("transfer_patient", **order) == ["not_arrived"]
    scene.depart(FIRST, "B1", unit="Medic 2")
    scene.do("arrive", hospital=FIRST, patients=passengers("B1"), by=FIRST)
    found = [(x["hospital"], x["unit"], bool(x["arrived_at"])) for x in scene.patient("B1")["legs"]]
    assert found == [(FIRST, "Medic 2", True), (RECEIVING, None, False)]


def test_who_may_order_one_and_where_to(scene):
    def code(by, **to):
        return (scene.send("transfer_patient", tag="A1", by=by, **to)["error"] or {}).get("code")

    assert code("evanston", hospital=RECEIVING) == "forbidden"
    assert code(FIRST, hospital=FIRST) == code(FIRST) == "invalid"
    assert code(LEAD, hospital=RECEIVING) is None


def test_a_closed_incident_says_to_phone(scene):
    scene.do("close")
    assert act(scene, f"{FIRST} to {RECEIVING}") == ["after_all_clear", "not_alerted"]


def test_an_event_that_a_release_stored_has_one_leg(scene):
    stored = scene.patient("A1")
    (leg,) = stored.pop("legs")
    assert PatientRow.model_validate(stored).model_dump(mode="json")["legs"] == [leg]
