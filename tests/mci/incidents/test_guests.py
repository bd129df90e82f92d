"""What a guest may enter and read. tests/test_access.py tries it against every route."""

import json
from datetime import timedelta

import pytest
from django.db.models import F

from mci.incidents.commands import HANDLERS
from mci.incidents.models import Incident
from mci.site.chores import do_chores
from tests.mci.incidents.test_permissions import MAY, MAY_TRY, NOTHING
from tests.support.api import FIELD, LEAD, MUTUAL_AID, RECEIVING, Scene, ago, command
from tests.support.guests import code_of, cut_off, invite, present

GUEST, OTHER = "guest", "other guest"
FIELDS = {type: fields for type, (fields, _) in (MAY | MAY_TRY).items()} | {
    "declare": {"department": FIELD, "estimated_patients": 3},
    "strike": {"command": NOTHING, "reason": ""},
    "acknowledge": {},
}
GUESTS_MAY = {
    *("join", "triage", "triage_group", "describe_patient", "depart", "correct_destination"),
    *("arrive", "release", "set_unit", "send_message", "acknowledge", "strike"),
}
RED = {"tag": "A1", "category": "red"}


@pytest.fixture
def slug(scene):
    return invite(scene, GUEST)


def forbidden(scene, type, by=GUEST, **fields):
    error = scene.post([command(type, **fields)], by)[0]["error"]
    return bool(error) and error["code"] == "forbidden"


def reads(scene, user=GUEST):
    return scene.api.get(scene.path, user=user).status_code


def test_every_command_in_its_own_incident_and_in_any_other(api, scene, slug):
    other, unknown = Scene(api).declared(), Scene(api)
    assert set(FIELDS) == set(HANDLERS)
    for where, may in [(scene, GUESTS_MAY), (other, set()), (unknown, set())]:
        assert {type for type in HANDLERS if not forbidden(where, type, **FIELDS[type])} == may
    assert (reads(other), reads(unknown)) == (403, 403)
    assert api.get(other.path, user=GUEST).json() == api.get(unknown.path, user=GUEST).json()


def test_repeating_a_command_tells_it_nothing_of_another_incident(api, slug):
    other = Scene(api).declared()
    known = other.do("triage", **RED)["id"]
    assert forbidden(other, "triage", id=known, **RED)


def test_its_entries_carry_its_agency_and_unit(api, scene, slug):
    scene.do("triage", by=GUEST, **RED)
    scene.depart(RECEIVING, "A1", by=GUEST)
    joined, triaged, departed = scene.events(after=1)
    assert joined["summary"] == "Guest: Kenosha FD Medic 5 joined"
    assert "Kenosha FD Medic 5" in triaged["by"]
    assert departed["organization"] == scene.patient("A1")["history"][0]["by"] == slug
    assert api.get("incidents/").json()["guests"] == {slug: "Guest: Kenosha FD Medic 5"}


def test_two_guests_keep_their_entries_apart_though_they_typed_the_same(scene, slug):
    assert invite(scene, OTHER) != slug
    assert scene.events()[-1]["summary"] == "Guest: Kenosha FD Medic 5 (2) joined"
    ours, commands = scene.do("triage", by=GUEST, **RED)["id"], scene.do("triage", **RED)["id"]
    assert forbidden(scene, "strike", by=OTHER, command=ours, reason="")
    assert forbidden(scene, "strike", command=commands, reason="")
    scene.do("strike", by=GUEST, command=ours, reason="")


def test_it_silences_nobody_elses_alert(scene, slug):
    ringing, keys = scene.ringing(), list(scene.board["alerts"])
    assert (LEAD, "lead") in ringing
    assert forbidden(scene, "acknowledge", hospital=LEAD)
    scene.do("acknowledge", by=GUEST, alerts=keys)
    assert scene.ringing() == ringing


def test_an_urgent_message_rings_for_each_guest_until_it_answers_or_is_cut_off(scene, slug):
    other, gone = invite(scene, OTHER), invite(scene, "gone")
    cut_off(scene, gone)
    scene.do("send_message", by=LEAD, to="field", text="Pull back", urgent=True)
    scene.do("acknowledge", by=GUEST, alerts=list(scene.board["alerts"]))
    assert {whose for whose, _ in scene.ringing()} & {slug, other, gone} == {other}


def test_it_cannot_be_given_command(scene, slug):
    error = scene.refused("assign_position", position="triage", holder="M5", organization=slug)
    assert error["detail"].startswith("organization:")
    scene.do("assign_position", position="triage", holder="E1", organization=MUTUAL_AID)
    assert slug not in scene.incident["incident_command"]


def test_it_hears_nothing_of_another_incident_but_the_room_that_it_used(api, scene, slug):
    others = [Scene(api).declared(), Scene(api).declared()]
    stranger = invite(others[0], OTHER, agency="Racine")
    others[0].do("report_capacity", hospital=RECEIVING, red=5, yellow=5, green=5)
    for number, other in enumerate(others):
        other.depart(RECEIVING, f"A{number}", category="red")
    assert scene.warnings("triage", tag="A0", category="red") == ["tag_in_other_incident"]
    assert scene.warnings("triage", by=GUEST, **RED) == []
    scene.depart(RECEIVING, "A1", by=GUEST)

    paths = ["incidents/", *(f"{scene.path}{x}" for x in ("", "events/", "advice/"))]
    heard = [api.get(path, user=GUEST).json() for path in paths]
    for secret in (*(other.id for other in others), stranger, "tag_in_other_incident"):
        assert secret not in json.dumps(heard)
    assert [one["id"] for one in heard[0]["incidents"]] == [scene.id]
    beds = heard[0]["hospitals"][RECEIVING]
    assert {id: room["red"] for id, room in beds["used"].items()} == {scene.id: 1, NOTHING: 2}
    assert (beds["free"]["red"], beds["answered_in"]) == (2, NOTHING)


def test_it_follows_a_fold_and_comes_back_with_its_undoing(api, scene, slug):
    survivor, code = Scene(api).declared(by=MUTUAL_AID, department=MUTUAL_AID), code_of(scene)
    fold = scene.do("fold_into", incident=survivor.id)["id"]
    assert api.get("me/", user=GUEST).json()["guest"]["incident"] == survivor.id
    assert scene.post([command("triage", **RED)], GUEST)[0]["folded_into"] == survivor.id
    survivor.do("triage", by=GUEST, tag="A2", category="green")
    assert forbidden(scene, "identify", tag="A1", name="Pat Drill")
    assert (reads(scene), reads(survivor)) == (200, 200)

    # The survivor's command answers for those who came by the other record's code.
    assert present(api, code, unit="Medic 6").status_code == 200
    assert len(api.get(f"{survivor.path}guests/", user=MUTUAL_AID).json()["guests"]) == 2
    api.request("DELETE", f"{survivor.path}guest-codes/", user=MUTUAL_AID)
    assert present(api, code).status_code == 401

    scene.post([command("strike", command=fold, reason="")])
    assert (reads(scene), reads(survivor)) == (200, 403)
    assert forbidden(survivor, "triage", **RED)


def test_at_the_close_it_reads_nothing_and_delivers_only_what_it_made_before(api, scene, slug):
    answer_lost, waiting = command("triage", **RED), command("triage", **RED, at=ago(seconds=0))
    scene.post([answer_lost], GUEST)
    code = code_of(scene)
    scene.do("close")
    for path in (scene.path, f"{scene.path}events/", "incidents/", "reference/"):
        assert api.get(path, user=GUEST).status_code == 403
    assert api.get("me/", user=GUEST).json()["guest"]["closed"]
    assert present(api, code, unit="Medic 6").status_code == 401
    assert api.post(f"{scene.path}guest-codes/", {}).status_code == 403

    results = scene.post([answer_lost, command("triage", **RED), waiting], GUEST)
    assert [result["status"] for result in results] == ["duplicate", "rejected", "applied"]

    do_chores()
    scene.do("reopen")
    assert reads(scene) == 200
    scene.do("triage", by=GUEST, **RED)


def test_a_day_after_the_close_it_is_gone_and_reopening_does_not_bring_it_back(api, scene, slug):
    working = Scene(api).declared()
    invite(working, OTHER)
    scene.do("close")
    Incident.objects.filter(pk=scene.id).update(closed_at=F("closed_at") - timedelta(hours=25))
    assert forbidden(scene, "triage", **RED, at=ago(days=2))
    do_chores()
    scene.do("reopen")
    assert (reads(scene), reads(working, OTHER)) == (401, 200)
    cut_off(scene, slug, cut=False)
    assert reads(scene) == 200
