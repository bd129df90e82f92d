import pytest

from tests.support.api import (
    MUTUAL_AID,
    RECEIVING,
    Scene,
    ago,
    apply_events,
    assert_adds_up,
    command,
)


@pytest.fixture
def duplicate(api):
    return Scene(api).declared(by=MUTUAL_AID, estimated_patients=30)


def fold(duplicate, scene):
    before = scene.snapshot()
    result = duplicate.do("fold_into", incident=scene.id, by=MUTUAL_AID)
    assert apply_events(before["board"], scene.events(before["seq"])) == scene.board
    assert_adds_up(scene.board)
    return result


def test_entries_keep_their_authors_times_and_strikes(scene, duplicate):
    scene.do("triage", tag="A1", category="red")
    duplicate.do("triage", tag="B1", category="yellow", by=MUTUAL_AID, at=ago(minutes=9))
    duplicate.depart(RECEIVING, "B1")
    mistake = duplicate.do("triage", tag="B2", category="green")
    strike = duplicate.do("strike", command=mistake["id"], reason="")
    duplicate.do("strike", command=duplicate.do("all_clear")["id"], reason="")
    theirs = duplicate.patient("B1")

    fold(duplicate, scene)

    assert set(scene.board["patients"]) == {"A1", "B1"}
    assert scene.patient("B1") == theirs
    assert (scene.incident["scale"], scene.incident["status"]) == ("medium", "active")
    assert (duplicate.incident["status"], duplicate.incident["folded_into"]) == ("closed", scene.id)
    scene.do("strike", command=strike["id"], reason="")
    assert "B2" in scene.board["patients"]


def test_nobody_is_lowered_by_someone_who_saw_only_the_duplicate(scene, duplicate):
    scene.do("triage", tag="BOTH", category="red", device="one")
    duplicate.do("triage", tag="OWN", category="red", device="two", seen=1)
    duplicate.do("triage", tag="OWN", category="green", device="three", seen=2)
    duplicate.do("triage", tag="BOTH", category="green", device="three", seen=3)
    fold(duplicate, scene)
    colors = {tag: (p["category"], p["conflict"]) for tag, p in scene.board["patients"].items()}
    assert colors == {"BOTH": ("red", True), "OWN": ("green", False)}


def test_a_correction_does_not_reach_the_other_records_patient(scene, duplicate):
    scene.depart(RECEIVING, "1", category="red")
    duplicate.do("triage", tag="1", category="green")
    duplicate.do("correct_tag", tag="1", new_tag="7")
    assert [warning["code"] for warning in fold(duplicate, scene)["warnings"]] == ["fold_differs"]
    found = {tag: (p["category"], p["status"]) for tag, p in scene.board["patients"].items()}
    assert found == {"1": ("red", "en_route"), "7": ("green", "on_scene")}


def test_a_late_outbox_reaches_the_record_that_went_on(scene, duplicate):
    early, late = (command("triage", tag=tag, category="red") for tag in ("B1", "B2"))
    duplicate.batch([early])
    fold(duplicate, scene)

    results = duplicate.post([early, late, late, command("close")])

    assert [r["status"] for r in results] == ["duplicate", "applied", "duplicate", "rejected"]
    assert (results[1]["folded_into"], results[3]["error"]["code"]) == (scene.id, "folded")
    assert set(scene.board["patients"]) == {"B1", "B2"}
    assert scene.incident["status"] == "active"


def test_what_cannot_be_folded(api, scene, duplicate):
    drill = Scene(api).declared(drill=True)
    for source, target in [(scene, scene), (scene, drill), (drill, scene)]:
        assert source.refused("fold_into", incident=target.id)["detail"].startswith("incident")
    fold(duplicate, scene)
    assert scene.refused("fold_into", incident=duplicate.id)["code"] == "invalid"
