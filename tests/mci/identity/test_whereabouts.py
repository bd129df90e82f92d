"""A result says where the person is now and since when, and never tells of a death."""

import re
from datetime import datetime

import pytest

from tests.mci.identity.test_asking import answer
from tests.support.api import LEAD, RECEIVING, ago, passengers, sign_in

NAME = "Robert Drillson"
ARRIVE = ("arrive", {"hospital": RECEIVING, "patients": passengers("A1")})
TRANSFER = ("transfer_patient", {"tag": "A1", "hospital": "evanston"})


def disposed(disposition):
    return "set_disposition", {"tag": "A1", "disposition": disposition}


@pytest.fixture
def scene(scene):
    scene.do("triage", tag="A1", category="red", at=ago(hours=2))
    scene.do("identify", tag="A1", name=NAME, at=ago(hours=2))
    return scene


def whereabouts(api):
    return answer(api, NAME)["matches"][0]["whereabouts"]


@pytest.mark.parametrize(
    ("steps", "text"),
    [
        ([ARRIVE], "At Condell"),
        ([ARRIVE, disposed("admitted")], "Admitted at Condell"),
        ([ARRIVE, disposed("surgery")], "In surgery at Condell"),
        ([ARRIVE, disposed("discharged")], "Discharged from Condell"),
        ([disposed("admitted")], "Admitted at Condell"),
        ([ARRIVE, disposed("transferred")], "Transferred from Condell, to a place that is not on"),
        ([ARRIVE, disposed("admitted"), TRANSFER], "In transfer from Condell to Evanston"),
        (
            [ARRIVE, ("transfer_patient", {"tag": "A1", "other_destination": "Drill Manor"})],
            "Left Condell for Drill Manor",
        ),
    ],
)
def test_where_and_since_when(api, scene, steps, text):
    for number, (type, fields) in enumerate(steps):
        scene.do(type, by=RECEIVING, at=(at := ago(minutes=50 - 10 * number)), **fields)
    now = whereabouts(api)
    assert now["text"].startswith(text)
    assert datetime.fromisoformat(now["since"]) == datetime.fromisoformat(at)
    assert not now["call_first"]


def test_a_scene_that_is_over_is_not_said_to_hold_them(api, scene):
    assert whereabouts(api)["text"] == "On scene"
    scene.do("all_clear")
    assert whereabouts(api)["text"] == "Last recorded as on scene"


@pytest.mark.parametrize(
    ("steps", "whom", "phone"),
    [
        ([ARRIVE, disposed("died")], RECEIVING, "(847) 990-5300"),
        ([("triage", {"tag": "A1", "category": "black"})], LEAD, "(847) 480-3751"),
    ],
)
def test_a_death_says_only_whom_to_call(api, client, scene, steps, whom, phone):
    scene.do("identify", tag="A1", description="Deceased, tall", source="The coroner")
    for type, fields in steps:
        scene.do(type, by=RECEIVING, seen=scene.snapshot()["seq"], **fields)
    now = whereabouts(api)
    assert (now["call_first"], now["since"], now["call"]["organization"]) == (True, None, whom)
    sign_in(client, "evanston")
    page = client.post("/find/", {"words": NAME}).text
    assert f"Call {now['call']['name']} about this person" in page
    assert phone in page
    assert not re.search("(?i)died|dead|deceased|coroner|black|on scene|at condell", page)
