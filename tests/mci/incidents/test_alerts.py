import pytest

from mci.incidents.models import Announcement
from tests.support.api import FIELD, LEAD, RECEIVING, Scene, passengers

ROOM = {"red": 1, "yellow": 2, "green": 3}


@pytest.fixture
def scene(scene):
    assert scene.ringing() == [(LEAD, "lead")]
    scene.do("acknowledge", by=LEAD)
    return scene


def test_a_hospital_that_takes_the_call_itself_is_not_alerted(api):
    assert Scene(api).declared(by=LEAD).ringing() == []


def test_a_new_lead_is_alerted_and_the_old_one_stands_down(small_scene):
    small_scene.do("set_scale", scale="medium")
    assert small_scene.ringing() == [(LEAD, "lead"), ("vista-east", "replaced")]
    small_scene.do("transfer_command", hospital="st-francis", by=LEAD)
    assert small_scene.ringing() == [
        ("gurnee-fd", "new_lead"),
        ("st-francis", "lead"),
        ("vista-east", "replaced"),
    ]


def test_an_answer_silences_a_poll_even_by_phone(scene):
    scene.do("open_poll", hospitals=[RECEIVING, "lovell", LEAD], by=LEAD)
    assert scene.ringing() == [(RECEIVING, "poll"), ("lovell", "poll")]
    scene.do("report_capacity", hospital="lovell", **ROOM, by=LEAD)
    assert scene.ringing() == [(RECEIVING, "poll")]


def test_acknowledging_one_alert_leaves_a_newer_one_ringing(scene):
    scene.do("send_message", text="First")
    seen = list(scene.board["alerts"])
    scene.do("request", kind="supplies")
    scene.do("acknowledge", alerts=seen, by=LEAD)
    assert scene.ringing() == [(LEAD, "request")]


def test_only_the_first_unit_and_a_red_are_paged(scene):
    for tag, category in {"A1": "green", "A2": "yellow", "A3": "red"}.items():
        scene.depart(RECEIVING, tag, category=category)
    paged = Announcement.objects.filter(organization__slug=RECEIVING).order_by("pk")
    assert [one.text.split(": ")[1] for one in paged] == ["1 green.", "1 red."]


def test_after_all_clear_each_hospital_is_told_its_total(scene):
    scene.do("open_poll", hospitals=["lovell"], by=LEAD)
    scene.depart(RECEIVING, "A1", "A2", category="red")
    scene.depart(RECEIVING, "A3", category="green")
    scene.do("arrive", hospital=RECEIVING, patients=passengers("W"), mode="walk_in")
    scene.do("all_clear")
    alerts = scene.board["alerts"].values()
    assert {a["organization"]: a["text"] for a in alerts if a["reason"] == "all_clear"} == {
        RECEIVING: "All Clear: 3 patients sent to you by EMS (2 red, 1 green).",
        "lovell": "All Clear: 0 patients sent to you by EMS.",
        LEAD: "All Clear: none sent to you.",
    }
    assert ("lovell", "poll") not in scene.ringing()


def test_messages_and_requests_alert_those_who_must_act(scene):
    scene.do("report_capacity", hospital=RECEIVING, **ROOM)
    scene.do("send_message", to="hospitals", text="Chlorine", by=LEAD)
    scene.do("request", kind="imert", by=LEAD)
    scene.do("request", kind="mabas")
    assert scene.ringing() == [(RECEIVING, "message"), ("rhcc", "request")]


@pytest.mark.parametrize(
    ("status", "by", "still_rung"),
    [
        ("filled", FIELD, []),
        ("declined", LEAD, []),
        ("under_way", LEAD, [RECEIVING]),
        ("under_way", FIELD, [RECEIVING, LEAD]),
        ("asked", LEAD, [RECEIVING, LEAD]),
    ],
)
def test_a_request_rings_only_while_it_needs_that_hospital(scene, status, by, still_rung):
    asked = scene.do("request", kind="supplies", hospital=RECEIVING)
    update = scene.do("update_request", request=asked["id"], status=status, by=by)
    assert scene.ringing() == [(one, "request") for one in still_rung]
    scene.do("strike", command=update["id"], reason="", by=by)
    assert scene.ringing() == [(RECEIVING, "request"), (LEAD, "request")]


def test_an_approval_by_phone_silences_its_own_request_and_no_other(small_scene):
    small_scene.do("acknowledge", by="vista-east")
    for hospital in (RECEIVING, "lovell"):
        small_scene.do("request", kind="extra_patients", hospital=hospital, quantity=3)
    small_scene.do("approve_extra", hospital=RECEIVING, patients=3)
    assert small_scene.ringing() == [("lovell", "request"), ("vista-east", "request")]


def test_each_receiving_hospital_has_its_own_checklist(scene):
    scene.do("tick_duty", duty="receiving_bags", by=RECEIVING)
    assert list(scene.board["duties"]) == [f"{RECEIVING}:receiving_bags"]
    assert scene.refused("tick_duty", duty="lead_poll", by=RECEIVING)["code"] == "forbidden"


def test_resources_add_up_and_a_status_report_answers_the_call(scene):
    scene.do("call_for_status", hospitals=[RECEIVING, "lovell"], by="rhcc")
    scene.do("report_resources", hospital=RECEIVING, blood_units=0, can_decontaminate=False)
    scene.do("report_status", hospital=RECEIVING, other_beds=12, by=RECEIVING)
    row = scene.board["resources"][RECEIVING]
    figures = ("blood_units", "can_decontaminate", "other_beds", "field_bags")
    assert [row[figure] for figure in figures] == [0, False, 12, None]
    assert scene.ringing() == [("lovell", "status")]
