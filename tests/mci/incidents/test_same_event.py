"""Two open records that may be of one event."""

import pytest

from tests.support.api import MUTUAL_AID, Scene, ago

HERE = {"location": {"lat": 42.40, "lon": -87.95}}
NEXT_BLOCK = {"location": {"lat": 42.402, "lon": -87.951}}
ACROSS_TOWN = {"location": {"lat": 42.35, "lon": -87.90}}


def likenesses(api):
    return {one["id"]: one["possibly_same_as"] for one in api.get("incidents/").json()["incidents"]}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ({}, {}, True),
        (HERE, {}, True),
        (HERE, NEXT_BLOCK | {"department": MUTUAL_AID}, True),
        (HERE, ACROSS_TOWN, False),
        ({}, {"department": MUTUAL_AID}, False),
        ({}, {"drill": True}, False),
        ({"at": ago(hours=2)}, {}, False),
        (*[{"department": None, "lead_hospital": "condell"}] * 2, False),
    ],
)
def test_close_in_place_and_time(api, first, second, same):
    a, b = Scene(api).declared(**first), Scene(api).declared(**second)
    assert likenesses(api) == {a.id: [b.id] * same, b.id: [a.id] * same}


def test_a_fold_settles_it_and_cannot_be_made_both_ways(api):
    a, b = Scene(api).declared(), Scene(api).declared()
    b.do("fold_into", incident=a.id)
    assert a.refused("fold_into", incident=b.id)["code"] == "invalid"
    assert likenesses(api) == {a.id: []}
