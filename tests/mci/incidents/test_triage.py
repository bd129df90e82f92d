from itertools import permutations

import pytest

from tests.support.api import MUTUAL_AID, RECEIVING, Scene, ago, command, passengers

WELL = {"gcs_total": 15, "respiratory_rate": 16, "systolic_bp": 120}


def color(scene, tag="A1"):
    patient = scene.patient(tag)
    return patient["category"], patient["conflict"]


def test_a_tag_is_trimmed_and_upper_cased_and_keeps_its_zeros(scene):
    scene.do("triage", tag=" 007a ", category="yellow")
    scene.do("triage", tag="007A", category="red")
    scene.do("triage", tag="7A", category="green")
    assert scene.incident["counts"] == {
        "red": 1,
        "yellow": 0,
        "green": 1,
        "black": 0,
        "untriaged": 0,
    }
    assert [step["what"]["category"] for step in scene.patient("007A")["history"]] == [
        "yellow",
        "red",
    ]


@pytest.mark.parametrize(
    ("method", "findings", "category"),
    [
        ("start", {"can_walk": False, "respiratory_rate": 34}, "red"),
        ("jumpstart", {"can_walk": True}, "green"),
        ("sort", WELL | {"respiratory_rate": 30}, "yellow"),
    ],
)
def test_by_method(scene, method, findings, category):
    scene.do("triage", tag="A1", method=method, findings=findings)
    assert color(scene) == (category, False)


def test_a_color_overrides_the_method(scene):
    scene.do("triage", tag="A1", method="start", findings={"can_walk": True}, category="yellow")
    assert color(scene) == ("yellow", False)
    assert scene.events()[-1]["summary"] == "A1: yellow, overriding START, which gave green"


@pytest.mark.parametrize(("confirmed", "warnings"), [(None, ["lowered_by_sort"]), ("green", [])])
def test_a_sort_that_lowers_is_flagged_unless_confirmed(scene, confirmed, warnings):
    scene.do("triage", tag="A1", category="red")
    entry = {"tag": "A1", "method": "sort", "findings": WELL, "category": confirmed}
    assert scene.warnings("triage", **entry) == warnings
    assert color(scene) == ("green", False)


class TestTruncalPenetrating:
    def test_one_who_walks_is_red(self, scene):
        walks = {"method": "start", "findings": {"can_walk": True}}
        scene.do("triage", tag="A1", truncal_penetrating=True, **walks)
        assert color(scene) == ("red", False)

    @pytest.mark.parametrize(
        "later",
        [{"method": "sort", "findings": WELL, "truncal_penetrating": False}, {"category": "green"}],
    )
    def test_it_stays_red(self, scene, later):
        scene.do("triage", tag="A1", truncal_penetrating=True)
        assert scene.warnings("triage", tag="A1", **later) == ["stays_red"]
        assert color(scene) == ("red", False)

    def test_the_dead_stay_black(self, scene):
        scene.do("triage", tag="A1", category="black")
        scene.do("triage", tag="A1", truncal_penetrating=True)
        assert color(scene) == ("black", False)

    def test_a_person_who_has_seen_the_mark_can_lift_it(self, scene):
        seq = scene.do("triage", tag="A1", truncal_penetrating=True)["seq"]
        lift = {"tag": "A1", "category": "yellow", "truncal_penetrating": False, "by": RECEIVING}
        seq = scene.do("triage", **lift, seen=seq - 1)["seq"]
        assert color(scene) == ("red", False)
        scene.do("triage", **lift, seen=seq)
        assert color(scene) == ("yellow", False)


@pytest.mark.parametrize(
    ("first", "then", "expected"),
    [
        ("red", "green", ("red", True)),
        ("green", "black", ("green", True)),
        ("green", "red", ("red", False)),
        ("black", "green", ("green", False)),
        ("red", "red", ("red", False)),
    ],
)
@pytest.mark.parametrize("arrival", [1, -1], ids=["in order", "reversed"])
def test_nobody_is_lowered_blindly(scene, first, then, expected, arrival):
    entries = [
        {"category": first, "at": ago(minutes=9), "device": "one"},
        {"category": then, "at": ago(minutes=2), "device": "two"},
    ]
    warnings = [scene.warnings("triage", tag="A1", seen=1, **entry) for entry in entries[::arrival]]
    assert color(scene) == expected
    assert warnings == [[], ["triage_conflict"] if expected[1] else []]


@pytest.mark.parametrize(
    ("later", "seconds_later", "lowered"),
    [
        ({"device": "one", "seen": 1}, 5, True),
        ({"device": "two", "seen": 2}, 5, True),
        ({"device": "two", "seen": 1}, 500, False),
        ({"device": "two"}, 5, True),
        ({"device": "one", "seen": 1, "by": MUTUAL_AID}, 5, False),
        ({"by": MUTUAL_AID}, 60, False),
        ({"by": MUTUAL_AID}, 61, True),
    ],
)
def test_what_counts_as_having_seen(scene, later, seconds_later, lowered):
    scene.do("triage", tag="A1", category="red", device="one", at="2026-01-05T10:00:00Z")
    at = f"2026-01-05T10:{seconds_later // 60:02}:{seconds_later % 60:02}Z"
    scene.do("triage", tag="A1", category="green", at=at, **later)
    assert color(scene) == (("green", False) if lowered else ("red", True))


def test_a_device_with_no_name_is_known_only_within_its_batch(scene):
    scene.batch([command("triage", tag="A1", category=c, seen=1) for c in ("red", "yellow")])
    assert color(scene) == ("yellow", False)
    scene.do("triage", tag="A1", category="green", seen=1)
    assert color(scene) == ("yellow", True)


def test_one_tag_spelled_two_ways_in_one_departure_keeps_the_more_urgent_color(scene):
    patients = [{"tag": "\u00e9", "category": "red"}, {"tag": "E\u0301", "category": "green"}]
    scene.do("depart", unit="M1", hospital=RECEIVING, patients=patients)
    assert [patient["category"] for patient in scene.board["patients"].values()] == ["red"]


def test_a_conflict_lasts_until_someone_has_seen_both(scene):
    scene.do("triage", tag="A1", category="red", device="one", seen=1)
    scene.do("triage", tag="A1", category="green", device="two", seen=1)
    scene.do("triage", tag="A1", category="yellow", device="one", seen=1)
    assert color(scene) == ("red", True)
    seq = scene.do("triage", tag="A1", category="red", device="one", seen=1)["seq"]
    assert color(scene) == ("red", True)
    scene.do("triage", tag="A1", category="green", device="three", seen=seq)
    assert color(scene) == ("green", False)


@pytest.mark.slow
def test_the_order_of_arrival_does_not_matter(api):
    to_condell = {"hospital": RECEIVING, "patients": passengers("A1")}
    entries = [
        ("triage", {"tag": "A1", "category": "red", "at": ago(minutes=30)}),
        ("triage", {"tag": "A1", "category": "yellow", "at": ago(minutes=20)}),
        ("depart", to_condell | {"hospital": "lovell", "unit": "M1", "at": ago(minutes=5)}),
        ("arrive", to_condell | {"at": ago(minutes=10)}),
    ]
    for order in permutations(entries):
        scene = Scene(api).declared()
        for type, fields in order:
            scene.do(type, **fields)
        patient = scene.patient("A1")
        assert (patient["category"], patient["status"]) == ("yellow", "arrived")
        assert patient["hospital"] == RECEIVING


def test_only_a_person_who_has_seen_the_truncal_mark_lifts_it(scene):
    seen = scene.do("triage", tag="A1", truncal_penetrating=True)["seq"]
    lifting = {"tag": "A1", "category": "yellow", "truncal_penetrating": False, "by": "zion-fd"}
    for saw, color in [(seen - 1, "red"), (seen + 1, "yellow")]:
        scene.do("triage", **lifting, seen=saw)
        assert scene.patient("A1")["category"] == color
