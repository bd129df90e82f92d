from datetime import datetime, timedelta

import pytest

from tests.support.api import FIELD, LEAD, RECEIVING, Scene, ago, passengers


def report(scene, red, yellow, green, hospital=RECEIVING, by=RECEIVING, **fields):
    scene.do(
        "report_capacity", hospital=hospital, red=red, yellow=yellow, green=green, by=by, **fields
    )


def test_no_answer_is_not_zero(scene):
    assert scene.board["hospitals"] == {}
    scene.do("open_poll", hospitals=[RECEIVING, "lovell"], by=LEAD)
    report(scene, 0, 0, 0)
    silent, full = scene.hospital("lovell"), scene.hospital(RECEIVING)
    assert (silent["capacity"], silent["poll"]) == (None, "waiting")
    assert (full["capacity"], full["poll"]) == ({"red": 0, "yellow": 0, "green": 0}, "answered")


def test_polling_again_keeps_the_last_answer(scene):
    report(scene, 1, 2, 3)
    scene.do("open_poll", hospitals=[RECEIVING], by=LEAD)
    hospital = scene.hospital(RECEIVING)
    assert (hospital["capacity"]["green"], hospital["poll"]) == (3, "waiting")


def test_polling_a_closed_hospital_warns(scene):
    assert scene.warnings("open_poll", hospitals=["westlake"], by=LEAD) == ["inactive_hospital"]


def test_the_latest_figure_stands_with_its_author(scene):
    report(scene, 3, 3, 3, by=FIELD, at=ago(minutes=1))
    report(scene, 9, 9, 9, at=ago(minutes=8))
    hospital = scene.hospital(RECEIVING)
    assert hospital["capacity"]["red"] == 3
    assert (hospital["reported"]["by"], hospital["reported"]["relayed"]) == (FIELD, True)


def test_load_counts_those_en_route_arrived_and_walked_in(scene):
    report(scene, 2, 5, 10)
    scene.depart(RECEIVING, "A1", "A2", category="red")
    scene.do("arrive", hospital=RECEIVING, patients=passengers("A1"), by=RECEIVING)
    scene.do("arrive", hospital=RECEIVING, patients=passengers("W1"), mode="walk_in", by=RECEIVING)
    hospital = scene.hospital(RECEIVING)
    assert hospital["load"] == {"red": 2, "yellow": 0, "green": 0, "untriaged": 1}
    assert hospital["remaining"] == {"red": 0, "yellow": 4, "green": 10}
    assert (hospital["en_route"], hospital["self_presented"]) == (1, 1)
    assert scene.incident["progress"] == {"on_scene": 0, "en_route": 1, "arrived": 2, "released": 0}


def test_over_capacity_is_recorded_warned_of_and_flagged(scene):
    report(scene, 1, 0, 5)
    assert scene.depart(RECEIVING, "A1", category="red") == []
    assert scene.depart(RECEIVING, "A2", category="red") == ["over_capacity"]
    assert scene.depart(RECEIVING, "A3", category="green") == []
    assert scene.hospital(RECEIVING)["flags"] == ["over_capacity"]
    report(scene, 2, 0, 5)
    assert scene.hospital(RECEIVING)["flags"] == []


@pytest.mark.parametrize(("mass_violence", "warnings"), [(True, ["over_capacity"]), (False, [])])
def test_whose_room_an_untriaged_patient_uses(api, mass_violence, warnings):
    scene = Scene(api).declared(mass_violence=mass_violence)
    report(scene, 0, 1, 0)
    assert scene.depart(RECEIVING, "A1") == warnings


class TestSmallScaleLimit:
    def test_two_and_no_more_without_approval(self, small_scene):
        small_scene.do("arrive", hospital=RECEIVING, patients=passengers("W"), mode="walk_in")
        assert small_scene.depart(RECEIVING, "1", "2") == []
        assert small_scene.depart(RECEIVING, "3") == ["over_two_patient_limit"]
        assert small_scene.hospital(RECEIVING)["flags"] == ["over_two_patient_limit"]

    def test_approval_is_a_total(self, small_scene):
        small_scene.do("approve_extra", hospital=RECEIVING, patients=4, by=RECEIVING)
        assert small_scene.depart(RECEIVING, *"1234") == []
        assert small_scene.depart(RECEIVING, "5") == ["over_two_patient_limit"]

    def test_the_lead_takes_what_it_agreed_to(self, small_scene):
        assert small_scene.depart("vista-east", *"123") == []
        small_scene.do("approve_extra", hospital="vista-east", patients=3)
        assert small_scene.depart("vista-east", "4") == ["over_two_patient_limit"]

    def test_it_ends_with_the_small_scale(self, small_scene):
        small_scene.depart(RECEIVING, *"123")
        small_scene.do("set_scale", scale="medium")
        assert small_scene.hospital(RECEIVING)["flags"] == []
        assert small_scene.depart(RECEIVING, "4") == []


def test_a_patient_who_turns_up_elsewhere(scene):
    scene.depart(RECEIVING, "A1", category="red")
    scene.do("arrive", hospital="lovell", patients=passengers("A1"), by="lovell")
    assert [scene.hospital(slug)["load"]["red"] for slug in (RECEIVING, "lovell")] == [0, 1]


def test_an_unlisted_destination(scene):
    scene.depart(None, "A1", other_destination="Burn unit, Milwaukee")
    patient = scene.patient("A1")
    assert (patient["hospital"], patient["other_destination"]) == (None, "Burn unit, Milwaukee")
    assert (patient["status"], patient["category"], patient["eta"]) == ("en_route", None, None)


def test_the_crews_eta_overrides_the_estimate(scene):
    def minutes(tag):
        patient = scene.patient(tag)
        left, eta = (datetime.fromisoformat(patient[time]) for time in ("departed_at", "eta"))
        return (eta - left) / timedelta(minutes=1)

    scene.depart(RECEIVING, "A1")
    scene.depart(RECEIVING, "A2", eta_minutes=9)
    assert minutes("A1") == pytest.approx(7.2 * 1.3 / 35 * 60, abs=0.3)  # 7.2 miles apart
    assert minutes("A2") == 9


def test_a_tag_used_twice_is_noticed_in_either_order_and_at_two_doors(scene):
    scene.do("triage", tag="A1", category="yellow")
    assert scene.depart(RECEIVING, "A1", at=ago(minutes=10)) == ["tag_reused"]
    scene.depart(RECEIVING, "A2")
    assert scene.depart("lovell", "A2", unit="Medic 2", at=ago(minutes=1)) == ["tag_reused"]
    assert scene.warnings("arrive", hospital=RECEIVING, patients=passengers("A1")) == []
    assert scene.warnings("arrive", hospital="lovell", patients=passengers("A1")) == ["tag_reused"]


def test_a_tag_used_again_on_scene(scene):
    scene.depart(RECEIVING, "A1", at=ago(minutes=10))
    assert scene.warnings("triage", tag="A1", category="red", at=ago(minutes=15)) == []
    assert scene.warnings("triage", tag="A1", category="red", by=RECEIVING) == []
    assert scene.warnings("triage", tag="A1", category="red") == ["tag_reused"]
    assert scene.depart("lovell", "A1") == ["tag_reused"]
