"""Units, releases, details, requests and messages."""

import pytest

from tests.support.api import FIELD, LEAD, RECEIVING, passengers


def test_a_unit_goes_out_and_comes_back(scene):
    scene.do("set_unit", unit="Medic 21", kind="als", status="staged")
    scene.depart(RECEIVING, "A1", "A2", unit="medic 21")
    (unit,) = scene.board["units"].values()
    assert (unit["kind"], unit["status"]) == ("als", "en_route")
    scene.do("set_unit", unit="MEDIC 21", status="back")
    (unit,) = scene.board["units"].values()
    assert (unit["kind"], unit["status"]) == ("als", "back")


def test_a_police_car_is_not_ems(small_scene):
    small_scene.do("set_unit", unit="Squad 4", kind="police", status="loading")
    assert small_scene.depart(RECEIVING, *"123", unit="Squad 4") == []
    assert small_scene.hospital(RECEIVING)["load"]["untriaged"] == 3


def test_a_corrected_destination_keeps_the_departure(scene):
    scene.depart(RECEIVING, "A1", category="red")
    before = scene.patient("A1")
    correction = {"hospital": "lovell", "eta_minutes": 4}
    assert scene.warnings("correct_destination", patients=passengers("A1"), **correction) == []
    after = scene.patient("A1")
    assert (after["hospital"], after["departed_at"]) == ("lovell", before["departed_at"])
    assert after["eta"] < before["eta"]
    warnings = scene.warnings("correct_destination", patients=passengers("A9"), **correction)
    assert (warnings, scene.patient("A9")["status"]) == (["not_departed"], "on_scene")


def test_those_released_do_not_count_toward_the_scale(small_scene):
    scene = small_scene
    scene.do("triage_group", tags=list("0123456789"), category="green")
    assert scene.incident["suggested_scale"] == "medium"
    assert scene.warnings("release", tags=["0"], reason="refused") == []
    assert (scene.patient("0")["status"], scene.incident["suggested_scale"]) == ("released", None)
    scene.do("arrive", hospital=RECEIVING, patients=passengers("0"))
    assert (scene.patient("0")["mode"], scene.patient("0")["release_reason"]) == ("walk_in", None)


def test_a_released_patient_who_worsens_is_waiting_again(scene):
    scene.do("release", tags=["A1"], reason="refused")
    scene.do("triage", tag="A1", category="red")
    assert scene.incident["progress"]["on_scene"] == 1


def test_releasing_an_urgent_patient_warns(scene):
    scene.do("triage", tag="A1", category="yellow")
    assert scene.warnings("release", tags=["A1"], reason="refused") == ["urgent_release"]


def test_details_add_up_and_the_chart_gives_its_category(scene):
    scene.do("describe_patient", tag="A1", age_band="child", injuries=["head"])
    scene.do("describe_patient", tag="A1", sex="female", chart={"kind": "trauma", "age_years": 9})
    patient = scene.patient("A1")
    details = [patient[name] for name in ("age_band", "sex", "injuries", "chart_level", "category")]
    assert details == ["child", "female", ["head"], "special", None]


def test_a_revised_estimate_suggests_a_scale_and_keeps_the_rest(scene):
    scene.do("revise", description="Bus crash", location={"lat": 42.3, "lon": -87.9})
    scene.do("revise", estimated_patients=20)
    incident = scene.incident
    assert (incident["scale"], incident["suggested_scale"]) == ("medium", "large")
    assert (incident["description"], incident["position"]["lat"]) == ("Bus crash", 42.3)
    assert scene.refused("revise")["code"] == "invalid"


def test_mass_violence_moves_the_untriaged_into_red_room(scene):
    scene.do("report_capacity", hospital=RECEIVING, red=1, yellow=1, green=1)
    scene.depart(RECEIVING, "A1")
    scene.do("revise", mass_violence=True)
    assert scene.hospital(RECEIVING)["remaining"] == {"red": 0, "yellow": 1, "green": 1}


@pytest.mark.parametrize(("agreed", "status"), [(4, "filled"), (3, "declined")])
def test_a_hospitals_approval_answers_the_request_for_it(small_scene, agreed, status):
    asked = small_scene.do("request", kind="extra_patients", hospital=RECEIVING, quantity=4)
    small_scene.do("approve_extra", hospital=RECEIVING, patients=agreed, by=RECEIVING)
    assert small_scene.board["requests"][asked["id"]]["status"] == status


def test_a_request_is_tracked_and_goes_when_struck(scene):
    asked = scene.do("request", kind="medical_team", detail="Surgical")
    scene.do("update_request", request=asked["id"], status="under_way", answer="20 min", by=LEAD)
    (request,) = scene.board["requests"].values()
    assert (request["detail"], request["status"], request["answer"]) == (
        "Surgical",
        "under_way",
        "20 min",
    )
    scene.do("strike", command=asked["id"], reason="")
    assert scene.board["requests"] == {}


@pytest.mark.parametrize(
    ("by", "may_write_to"),
    [
        (FIELD, {"lead", "field"}),
        (RECEIVING, {"lead"}),
        (LEAD, {"lead", "field", "hospitals", "rhcc", "lovell"}),
        ("rhcc", {"lead", "hospitals", "rhcc", "lovell"}),
    ],
)
def test_messages_go_through_the_lead_hospital(scene, by, may_write_to):
    for to in ("lead", "field", "hospitals", "rhcc", "lovell"):
        error = scene.send("send_message", to=to, text="Hello", by=by)["error"]
        assert (error and error["code"]) == (None if to in may_write_to else "forbidden")
    assert len(scene.board["messages"]) == len(may_write_to)


def test_a_burn_on_the_chart_erases_no_other_injury(scene):
    scene.do("describe_patient", tag="A1", injuries=["head", "chest"])
    scene.do("describe_patient", tag="A1", chart={"kind": "trauma", "criteria": ["burns"]})
    assert scene.patient("A1")["injuries"] == ["head", "chest", "burn"]
