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
