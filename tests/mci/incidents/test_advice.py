from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from hospitals.models import Hospital
from mci.incidents.advice import answer
from tests.support.advice import add, advice, room, where
from tests.support.api import LEAD, Scene, passengers

# From Gurnee, closest first: Vista East (II), Lovell (ER), Condell (I), Lake Forest (II).


def test_only_the_living_on_scene_get_a_line(scene):
    room(scene, condell=(5, 5, 5))
    add(scene, "red", 2)
    add(scene, "black")
    scene.depart("condell", "R2")
    (line,) = advice(scene)["assignments"]
    assert (line["tag"], line["hospital"], line["beyond_room"]) == ("R1", "condell", False)
    assert (line["reason"], round(line["minutes"])) == ("Level I trauma center with red room.", 16)


def test_only_a_comprehensive_er_takes_a_red_or_a_yellow(scene):
    room(scene, vista_lindenhurst=(5, 5, 5))
    for category in ("red", "yellow", "green"):
        add(scene, category)
    assert where(scene) == {"R1": "vista-east", "G1": "vista-lindenhurst"}


@pytest.mark.parametrize("ill", [{"incident": True}, {"patient": True}])
def test_a_red_who_is_ill_and_not_injured_takes_the_closest_er(api, ill):
    scene = Scene(api).declared(medical="incident" in ill)
    room(scene, lovell=(1, 0, 0), condell=(1, 0, 0))
    add(scene, "red")
    if "patient" in ill:
        scene.do("describe_patient", tag="R1", injuries=["medical"])
    assert where(scene) == {"R1": "lovell"}


def test_a_truncal_wound_gets_the_last_level_one_bed(scene):
    room(scene, vista_east=(1, 0, 0), condell=(1, 0, 0))
    add(scene, "red")
    scene.do("triage", tag="T1", truncal_penetrating=True)
    assert where(scene) == {"R1": "vista-east", "T1": "condell"}


@pytest.mark.parametrize("mass_violence", [False, True])
def test_before_any_answer_reds_are_spread_and_the_rest_wait(api, mass_violence):
    scene = Scene(api).declared(mass_violence=mass_violence)
    add(scene, "red", 9)
    add(scene, "green")
    scene.do("describe_patient", tag="U1", sex="male")
    given = advice(scene)
    assert all(line["beyond_room"] for line in given["assignments"])
    loads = Counter(line["hospital"] for line in given["assignments"])
    assert set(loads) == {"vista-east", "condell", "lake-forest"}
    assert loads["condell"] > loads["lake-forest"]  # A Level I treats more at once.
    assert [line["tag"] for line in given["unplaced"]] == (
        ["G1"] if mass_violence else ["U1", "G1"]
    )
    assert (
        given["unplaced"][-1]["reason"]
        == "No known green room. Poll Vista East, Condell, Lake Forest."
    )


def test_those_sent_and_walk_ins_use_up_room(scene):
    room(scene, condell=(0, 3, 0))
    scene.depart("condell", "SENT", category="yellow")
    scene.do("arrive", hospital="condell", patients=passengers("WALKED"), mode="walk_in")
    add(scene, "yellow", 2)
    assert where(scene) == {"Y1": "condell"}


def test_greens_spare_the_nearest_hospital_and_yellows_stay_closer(scene):
    room(scene, vista_east=(5, 10, 10), condell=(5, 10, 10), lake_forest=(5, 10, 10))
    add(scene, "green", 6)
    add(scene, "yellow")
    greens = where(scene)
    assert greens.pop("Y1") == "vista-east"
    assert set(greens.values()) == {"condell", "lake-forest"}


def test_the_chart_decides_where_its_findings_are_known(scene):
    room(scene, vista_east=(5, 5, 5), lovell=(5, 5, 5), condell=(5, 5, 5))
    add(scene, "red", 2)
    scene.do("describe_patient", tag="R2", chart={"kind": "trauma", "criteria": ["paralysis"]})
    assert where(scene) == {"R1": "vista-east", "R2": "condell"}


@pytest.mark.parametrize(
    ("specialty", "details"),
    [
        ("pediatric", {"age_band": "child"}),
        ("pediatric", {"chart": {"kind": "trauma", "age_years": 4}}),
        ("obstetric", {"pregnant": True}),
        ("burn", {"injuries": ["burn"]}),
    ],
)
def test_known_capability_is_used(scene, specialty, details):
    room(scene, vista_east=(0, 5, 0), lake_forest=(0, 5, 0))
    add(scene, "yellow")
    scene.do("describe_patient", tag="Y1", **details)
    assert where(scene) == {"Y1": "vista-east"}
    Hospital.objects.filter(slug="lake-forest").update(**{specialty: True})
    (line,) = advice(scene)["assignments"]
    assert (line["hospital"], f"{specialty} capability" in line["reason"]) == ("lake-forest", True)


def test_a_family_stays_together_only_where_it_costs_no_one(scene):
    room(scene, vista_east=(1, 1, 1), condell=(0, 5, 5))
    for category in ("red", "yellow", "green"):
        add(scene, category, 1 if category == "red" else 2)
    before = where(scene)
    assert (before["Y1"], before["Y2"], before["G2"]) == ("vista-east", "condell", "condell")
    for tag in ("R1", "Y2", "G2"):
        scene.do("describe_patient", tag=tag, family="R1")
    # The green can follow. The yellow could only by sending another yellow farther.
    assert where(scene) == before | {"G2": "vista-east"}


def test_small_scale_keeps_limits_and_respects_bypass(small_scene):
    scene = small_scene
    Hospital.objects.filter(slug="lovell").update(on_bypass=True)
    scene.do("approve_extra", hospital="vista-east", patients=3)
    scene.depart("condell", "GONE")
    add(scene, "green", 6)
    add(scene, "red")
    assert where(scene)["R1"] == "vista-east"
    assert Counter(where(scene).values()) == {
        "vista-east": 3,
        "condell": 1,
        "lake-forest": 2,
        LEAD: 1,
    }


def test_bypass_is_no_reason_to_refuse_at_a_larger_scale(scene):
    Hospital.objects.filter(slug="condell").update(on_bypass=True)
    room(scene, condell=(0, 1, 0))
    add(scene, "yellow")
    assert where(scene) == {"Y1": "condell"}


def test_with_no_position_the_crews_list_says_what_is_near(api):
    scene = Scene(api).declared(department="abbott-park-fd", closest_hospitals=["lake-forest"])
    add(scene, "red")
    (line,) = advice(scene)["assignments"]
    assert (line["hospital"], line["minutes"]) == ("lake-forest", None)


@pytest.mark.slow
def test_a_new_patient_or_an_advised_departure_moves_nobody_else(scene):
    room(scene, vista_east=(2, 4, 8), lovell=(1, 3, 6), condell=(3, 5, 9), lake_forest=(2, 3, 7))
    known = {}
    for number, category in enumerate(["green", "red", "yellow", "green"] * 11):
        scene.do("triage", tag=f"P{number}", category=category)
        now = where(scene)
        assert known.items() <= now.items()
        known = now
    for tag in list(known)[:25]:
        scene.depart(known.pop(tag), tag)
        assert where(scene) == known


def test_choosing_otherwise_is_logged(scene):
    patients = [{"tag": "A1", "advised": "condell"}, {"tag": "A2", "advised": "lovell"}]
    assert scene.warnings("depart", unit="M1", hospital="lovell", patients=patients) == []
    assert (
        scene.events()[-1]["summary"] == "M1 left for Lovell with A1, A2 (the advice was Condell)"
    )


def test_it_is_worked_out_once_for_each_state_however_many_ask(scene, monkeypatch):
    runs, advise = [], answer.advise
    monkeypatch.setattr(answer, "advise", lambda *given: runs.append(1) or advise(*given))
    add(scene, "red")
    assert advice(scene) == advice(scene)
    add(scene, "green")
    assert advice(scene) == advice(scene)
    assert len(runs) == 2


def test_many_asking_at_once_get_the_same(shared_server):
    scene = Scene(shared_server.api).declared()
    add(scene, "red", 300)
    with ThreadPoolExecutor(8) as pool:
        first, *rest = pool.map(lambda _: advice(scene), range(8))
    assert (len(first["assignments"]), rest) == (300, [first] * 7)
