import pytest
from django.db import OperationalError
from django.utils import timezone

from mci.alerts.deadlines import meet_deadlines
from mci.incidents import door
from mci.incidents.models import Deadline, Incident
from tests.support.api import (
    FIELD,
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


def undo(duplicate, scene, folding, by=MUTUAL_AID):
    before = scene.snapshot()
    duplicate.do("strike", command=folding["id"], reason="Two crashes", by=by)
    assert apply_events(before["board"], scene.events(before["seq"])) == scene.board
    assert_adds_up(scene.board)


def places(scene):
    return {tag: (p["category"], p["hospital"]) for tag, p in scene.board["patients"].items()}


def names(scene):
    known = scene.api.get(f"{scene.path}identities/", user="rhcc").json()["identities"]
    return {tag: one["name"] for tag, one in known.items()}


def test_undoing_leaves_both_as_they_were_and_they_can_be_folded_again(scene, duplicate):
    scene.do("set_unit", unit="MEDIC-1", status="staged", at=ago(minutes=5))
    scene.do("triage_group", tags=["A1", "BOTH"], category="green")
    duplicate.depart(RECEIVING, "B1", "BOTH", category="red")
    duplicate.do("identify", tag="B1", name="Pat Drill")
    duplicate.do("strike", command=duplicate.do("triage", tag="X", category="red")["id"], reason="")
    ours, theirs = scene.board, duplicate.board

    for _ in range(2):
        folding = fold(duplicate, scene)
        assert places(scene) == {"A1": ("green", None), **places(duplicate)}
        assert (names(scene), list(scene.board["units"])) == ({"B1": "Pat Drill"}, ["MEDIC-1"])
        assert scene.board["folds"][duplicate.id]["command"] == folding["id"]

        undo(duplicate, scene, folding)
        assert (scene.board | {"folds": {}}, duplicate.board) == (ours, theirs)
        assert (names(scene), names(duplicate)) == ({}, {"B1": "Pat Drill"})


def test_what_was_entered_meanwhile_goes_with_its_patient(scene, duplicate):
    scene.do("triage_group", tags=["A1", "A2"], category="red")
    duplicate.do("triage_group", tags=["B1", "B2", "B3"], category="yellow")
    mistake = duplicate.do("triage", tag="B4", category="red")
    folding = fold(duplicate, scene)
    duplicate.post([command("triage", tag="LATE", category="green")])
    scene.depart(RECEIVING, "B1")
    scene.depart("lovell", "A1", "B2")
    scene.do("identify", tag="B1", name="Pat Drill")
    scene.do("correct_tag", tag="B3", new_tag="B9")
    scene.do("strike", command=mistake["id"], reason="")
    scene.do("triage", tag="NEW", category="green")
    together = places(scene)

    undo(duplicate, scene, folding)
    assert places(scene) == {"A1": ("red", "lovell"), "A2": ("red", None), "NEW": ("green", None)}
    assert places(duplicate) == {
        **{"B1": ("yellow", RECEIVING), "B2": ("yellow", "lovell")},
        **{"B9": ("yellow", None), "LATE": ("green", None)},
    }
    assert names(duplicate) == {"B1": "Pat Drill"}
    fold(duplicate, scene)
    assert places(scene) == together


def test_who_may_undo_and_what_cannot_be(api, scene):
    duplicate = Scene(api).declared(by=MUTUAL_AID, department=MUTUAL_AID)
    folding, third = fold(duplicate, scene), Scene(api).declared()
    again = {"command": folding["id"], "reason": ""}
    assert duplicate.refused("strike", **again, by="evanston")["code"] == "forbidden"
    assert (
        scene.refused("strike", command=scene.events()[-1]["command"], reason="")["code"]
        == "invalid"
    )
    onward = scene.do("fold_into", incident=third.id)
    assert "Undo that first" in duplicate.refused("strike", **again)["detail"]
    undo(scene, third, onward, by=FIELD)
    undo(duplicate, scene, folding, by=FIELD)
    assert duplicate.incident["status"] == "active"

    folding = fold(duplicate, scene)
    Incident.objects.update(fold=None)
    refusal = duplicate.refused("strike", command=folding["id"], reason="")
    assert "earlier release" in refusal["detail"]


@pytest.mark.parametrize("atomic", [False, True])
def test_what_follows_a_fold_in_its_batch_finds_the_patients(scene, duplicate, atomic):
    duplicate.do("triage", tag="B1", category="red")
    commands = [
        command("fold_into", incident=scene.id),
        command("identify", tag="B1", name="Pat Drill"),
    ]
    duplicate.post(commands, atomic=atomic)
    assert names(scene) == {"B1": "Pat Drill"}


def test_a_fold_goes_in_steps_and_the_timer_finishes_one_that_was_cut_off(
    scene, duplicate, monkeypatch
):
    duplicate.batch([command("triage", tag=f"B{n}", category="red") for n in range(50)])
    carry_some = door.carry_some

    def once(incident, directory):
        if incident.fold["reached"][1:]:
            raise OperationalError
        return carry_some(incident, directory)

    monkeypatch.setattr(door, "carry_some", once)
    body = {"commands": [command("fold_into", incident=scene.id)]}
    assert scene.api.post(f"{duplicate.path}commands/", body).status_code == 503
    assert 0 < len(places(scene)) < 50
    scene.do("triage", tag="A1", category="red")
    assert scene.refused("fold_into", incident=Scene(scene.api).declared().id)["code"] == "busy"

    monkeypatch.undo()
    Deadline.objects.filter(incident=duplicate.id).update(due_at=timezone.now())
    meet_deadlines()
    assert len(places(scene)) == 51


def test_what_was_put_right_while_they_were_apart_stays_right(scene, duplicate):
    duplicate.do("triage_group", tags=["71", "B2"], category="red")
    undo(duplicate, scene, fold(duplicate, scene))
    seen = duplicate.snapshot()["seq"]
    duplicate.do("correct_tag", tag="71", new_tag="T17", seen=seen)
    duplicate.do("triage", tag="B2", category="yellow", by=MUTUAL_AID, seen=seen)
    fold(duplicate, scene)
    assert places(scene) == {"T17": ("red", None), "B2": ("yellow", None)}


def test_a_tag_that_both_records_had_is_named(scene, duplicate):
    for record in (scene, duplicate):
        record.do("triage", tag="T0001", category="red")
    assert fold(duplicate, scene)["warnings"][-1]["code"] == "fold_shares_tags"
    assert any("Both records had T0001" in event["summary"] for event in scene.events())
