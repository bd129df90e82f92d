import pytest

from tests.support.api import RECEIVING, Scene, ago

TO_PARENT = {"tags": ["S1"], "to": "parent", "released_to": "Drill Parent"}


def bus(api, category="B", injured=False, children=1):
    scene = Scene(api).declared(estimated_patients=2, bus_category=category)
    for number in range(1, children + 1):
        scene.do("enroll", roll="bus", tag=f"S{number}", injured=injured)
    return scene


@pytest.mark.parametrize(
    ("category", "injured", "approved", "fault"),
    [
        ("B", False, True, None),
        ("C", False, True, None),
        ("A", False, True, "outside category B or C"),
        (None, False, True, "outside category B or C"),
        ("B", True, True, "not found uninjured"),
        ("B", None, True, "not found uninjured"),
        ("B", False, False, "without the ED physician's approval"),
    ],
)
def test_whom_the_policy_releases(api, category, injured, approved, fault):
    scene = bus(api, category, injured)
    if approved:
        scene.do("approve_discharge", physician="Drill Physician")
    warnings = scene.do("release_children", **TO_PARENT)["warnings"]
    assert [fault in warning["detail"] for warning in warnings] == ([True] if fault else [])
    assert scene.patient("S1")["status"] == "released"


def test_an_approval_must_come_first_and_a_plain_release_is_no_way_round(api):
    scene = bus(api, children=2)
    scene.do("approve_discharge", physician="Drill Physician", at=ago(minutes=5))
    assert scene.warnings("release_children", **TO_PARENT, at=ago(minutes=9)) == [
        "against_bus_policy"
    ]
    assert scene.warnings("release", tags=["S2"], reason="refused") == ["against_bus_policy"]


@pytest.mark.parametrize(("category", "scale", "advised"), [("B", None, 0), ("A", "medium", 12)])
def test_the_uninjured_need_transport_only_in_category_a(api, category, scale, advised):
    scene = bus(api, category, children=12)
    assert scene.incident["suggested_scale"] == scale
    assert len(api.get(f"{scene.path}advice/").json()["assignments"]) == advised
    assert scene.warnings("all_clear") == ["patients_on_scene"]


def test_an_evacuee_keeps_move_order_apart_from_color_and_needs_start(api):
    scene = Scene(api).declared(scale="evacuation")
    for tag in ("R1", "R2"):
        scene.do("enroll", roll="census", tag=tag, move_order="walking")
    scene.do("triage", tag="R1", category="yellow")
    assert (scene.patient("R1")["move_order"], scene.patient("R1")["category"]) == (
        "walking",
        "yellow",
    )
    assert scene.depart(None, "R1", other_destination="Drill Care") == []
    assert scene.depart(RECEIVING, "R2") == ["not_triaged"]


def test_children_who_are_not_yet_checked_do_not_raise_the_scale(api):
    assert bus(api, injured=None, children=12).incident["suggested_scale"] is None


def test_releasing_a_child_who_has_left_is_flagged_and_both_adults_are_kept(api):
    scene = bus(api, children=2)
    scene.do("approve_discharge", physician="Drill Physician")
    scene.depart(RECEIVING, "S2")
    scene.do("release_children", **TO_PARENT)
    again = TO_PARENT | {"tags": ["S1", "S2"], "released_to": "Drill Aunt"}
    assert scene.warnings("release_children", **again) == ["already_accounted_for"] * 2
    child = api.get(f"{scene.path}identities/").json()["identities"]["S1"]
    assert child["released_to"] == "Drill Aunt (earlier: Drill Parent)"


def test_a_merge_keeps_the_safer_of_two_records_until_someone_looks_again(api):
    scene = bus(api, injured=True)
    scene.do("identify", tag="S1", name="Zoë Drill", confirmed=True, do_not_disclose=True)
    scene.do("enroll", roll="bus", tag="X", injured=False, name="Joey", do_not_disclose=False)
    scene.do("merge_patients", tag="X", into="S1")
    who = api.get(f"{scene.path}identities/").json()["identities"]["S1"]
    assert (who["name"], who["confirmed"], who["do_not_disclose"]) == ("Zoë Drill", True, True)
    assert (who["other_names"], scene.patient("S1")["injured"]) == (["Joey"], True)
    scene.do("mark_roll", tags=["S1"], injured=False)
    assert scene.patient("S1")["injured"] is False
