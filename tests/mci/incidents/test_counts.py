from tests.support.api import RECEIVING, ago


def test_the_charted_and_the_uninjured_are_counted_apart(small_scene):
    small_scene.do("describe_patient", tag="A1", chart={"kind": "trauma"})
    small_scene.do("enroll", tag="S1", roll="bus", injured=False)
    small_scene.depart(RECEIVING, "A1", "A2")
    assert small_scene.incident["counts"]["untriaged"] == 3
    assert small_scene.incident["need_no_color"] == {"charted": 1, "uninjured": 1}
    assert small_scene.hospital(RECEIVING)["need_no_color"] == {"charted": 1, "uninjured": 0}
    small_scene.do("triage_group", tags=["A1", "S1"], category="green")
    assert small_scene.incident["need_no_color"] == {"charted": 0, "uninjured": 0}


def test_a_tagged_child_is_under_the_bus_policy(scene):
    scene.do("revise", school_bus=True, bus_category="B")
    for tag, age_band in [("T1", "child"), ("T2", "adult")]:
        scene.do("describe_patient", tag=tag, age_band=age_band)
    assert "against_bus_policy" in scene.warnings("release", tags=["T1"], reason="treated")
    assert scene.warnings("release", tags=["T2"], reason="treated") == []


def statuses(scene):
    return sorted(row["status"] for row in scene.board["requests"].values())


def test_all_clear_settles_what_is_open(scene):
    first, second, _ = (scene.do("request", kind="medical_team") for _ in range(3))
    scene.do("update_request", request=first["id"], status="filled")
    scene.do("update_request", request=second["id"], status="under_way")
    scene.do("send_message", text="Hello")
    before = scene.board
    clear = scene.do("all_clear")
    assert statuses(scene) == ["closed", "closed", "filled"]
    assert {reason for _, reason in scene.ringing()} == {"all_clear"}
    scene.do("strike", command=clear["id"], reason="")
    assert scene.board == before


def test_a_late_all_clear_leaves_what_came_after_it(scene):
    scene.do("request", kind="medical_team")
    scene.do("all_clear", at=ago(minutes=5))
    assert statuses(scene) == ["asked"]
    assert "request" in {reason for _, reason in scene.ringing()}
