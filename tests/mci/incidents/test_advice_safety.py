"""Each floor of the rulings, and the loads, through the API."""

from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from hospitals.directory import Directory
from hospitals.models import Hospital
from tests.support.advice import add, advice, room, where
from tests.support.api import LEAD, Scene, ago, passengers

# Minutes from Gurnee: Vista East (II) 8, Lovell (ER) 11, Condell (I) 16, Lake Forest (II) 19,
# Highland Park (II) 30, Lutheran General (I) 51.
NEAR = ["vista-east", "lovell", "condell", "lake-forest"]
# Between Evanston and St. Francis, both Level I. Condell is over 45 minutes off.
EVANSTON = {"lat": 42.045, "lon": -87.685}


def line(scene):
    (only,) = advice(scene)["assignments"]
    return only


def answer_all(scene, slugs, figures):
    room(scene, **dict.fromkeys(slugs, figures))


def walk_in(scene, hospital, count):
    patients = passengers(*(f"W{n}" for n in range(count)), category="green")
    scene.do("arrive", hospital=hospital, patients=patients, mode="walk_in")


def stage(scene, **units):
    for name, kind in units.items():
        scene.do("set_unit", unit=name, kind=kind, status="staged")


def loads(scene):
    return [(load["unit"], load["tags"]) for load in advice(scene)["loads"]]


def test_a_chest_wound_does_not_pass_two_silent_level_ones(api):
    scene = Scene(api).declared(location=EVANSTON)
    scene.do("open_poll", hospitals=["evanston", "st-francis", "condell"], by=LEAD)
    room(scene, condell=(5, 5, 5))
    scene.do("triage", tag="T1", truncal_penetrating=True)
    given = line(scene)
    assert given["hospital"] in ("evanston", "st-francis")
    assert (given["reason"], given["beyond_room"]) == (
        "Level I trauma center, yet to answer.",
        True,
    )
    assert given["hospital"] in advice(scene)["ask_first"]


def test_one_bed_short_next_door_is_no_reason_for_a_far_er(api):
    scene = Scene(api).declared(location=EVANSTON)
    answer_all(scene, Directory().hospitals.keys() - {"westlake", "lovell"}, (0, 0, 0))
    room(scene, lovell=(5, 5, 5))
    add(scene, "red")
    assert line(scene)["hospital"] in ("evanston", "st-francis")
    assert line(scene)["reason"] == "Level I trauma center, beyond its red room."


def test_three_over_is_a_reason_and_the_near_seats_leave_first(scene):
    answer_all(scene, NEAR, (0, 0, 0))
    room(scene, highland_park=(9, 0, 0))
    add(scene, "red", 15)
    bound = [load["hospital"] for load in advice(scene)["loads"]]
    before = Counter(bound[: bound.index(LEAD)])
    assert min(before[slug] for slug in ("vista-east", "condell", "lake-forest")) >= 3


def test_answering_no_more_does_not_make_an_overloaded_hospital_merely_full(scene):
    Hospital.objects.filter(slug__in=["condell", "lake-forest"]).update(active=False)
    room(scene, vista_east=(3, 0, 0), lovell=(0, 0, 0), highland_park=(9, 0, 0))
    scene.depart("vista-east", *"ABCDEF", category="red")
    room(scene, vista_east=(6, 0, 0))
    add(scene, "red")
    assert where(scene) == {"R1": LEAD}


def test_beds_spent_in_another_incident_are_not_advised_again(api, scene):
    other = Scene(api).declared()
    room(scene, condell=(3, 3, 0))
    add(scene, "red")
    add(scene, "yellow")
    assert where(scene) == {"R1": "condell", "Y1": "condell"}
    other.depart("condell", "A", "B", "C", category="red")
    other.depart("condell", "D", "E", "F", category="yellow")
    assert line(scene)["beyond_room"]
    assert "condell" not in api.get(f"{other.path}next-to-poll/").json()["for_reds"]


def test_no_airway_takes_the_closest_er_however_full(scene):
    room(scene, vista_east=(0, 0, 0), condell=(5, 5, 5))
    scene.depart("vista-east", *"ABCDE", category="red")
    scene.do("describe_patient", tag="N1", chart={"kind": "trauma", "no_airway": True})
    assert where(scene) == {"N1": "vista-east"}


def test_hypotension_has_a_destination_whatever_the_color(scene):
    add(scene, "green", 2)
    scene.do("describe_patient", tag="G2", chart={"kind": "trauma", "systolic_bp": [80, 80]})
    assert where(scene) == {"G2": "condell"}


def test_an_evacuated_hospital_gets_nobody_from_any_incident(api, scene):
    room(scene, vista_east=(5, 5, 5))
    add(scene, "red")
    add(scene, "green")
    assert set(where(scene).values()) == {"vista-east"}
    evacuation = Scene(api).declared(scale="evacuation", facility="Vista Medical Center East")
    add(evacuation, "red")
    for one in (scene, evacuation):
        assert where(one) == {"R1": "condell"}
        assert "vista-east" not in advice(one)["ask_first"] + advice(one)["poll_next"]


def test_with_every_ed_unavailable_it_says_so(scene):
    Hospital.objects.exclude(slug="condell").update(active=False)
    scene.do("report_status", hospital="condell", ed_available=False, by="condell")
    add(scene, "red")
    assert advice(scene)["unplaced"][0]["reason"].startswith("No hospital")


def test_a_department_swamped_by_walk_ins_is_not_free_for_reds(scene):
    room(scene, vista_east=(3, 5, 10), lake_forest=(3, 5, 10))
    add(scene, "red")
    assert where(scene) == {"R1": "vista-east"}
    walk_in(scene, "vista-east", 20)
    assert where(scene) == {"R1": "lake-forest"}


@pytest.mark.parametrize("who", [{"age_band": "child"}, {"injuries": ["burn"]}, {"pregnant": True}])
def test_a_child_a_burn_or_a_pregnancy_gets_the_last_trauma_center_bed(scene, who):
    room(scene, lovell=(0, 5, 0), lake_forest=(0, 1, 0))
    add(scene, "yellow", 2)
    scene.do("describe_patient", tag="Y2", **who)
    assert where(scene) == {"Y1": "lovell", "Y2": "lake-forest"}


def test_a_yellow_waits_for_nearer_hospitals_to_be_asked_before_a_long_ride(scene):
    room(scene, lutheran_general=(5, 5, 5))
    add(scene, "yellow")
    given = advice(scene)
    assert given["unplaced"][0]["reason"] == (
        "Known yellow room is far off. Poll Vista East, Lovell, Condell."
    )
    assert given["ask_first"] == NEAR


def test_a_far_ride_names_whom_to_ask_first(scene):
    room(scene, vista_east=(0, 0, 0), highland_park=(0, 5, 0))
    add(scene, "yellow")
    assert line(scene)["reason"] == (
        "Level II trauma center with yellow room. Ask Lovell, Condell, Lake Forest first."
    )
    assert advice(scene)["ask_first"] == NEAR[1:]


def test_once_all_near_are_asked_a_yellow_goes_a_little_over_and_not_far(scene):
    answer_all(scene, Directory().hospitals.keys() - {"westlake", "st-francis"}, (0, 0, 0))
    room(scene, st_francis=(0, 5, 0))
    add(scene, "yellow")
    assert (line(scene)["hospital"] in NEAR, line(scene)["beyond_room"]) == (True, True)


def test_an_answer_that_turns_stale_is_said_to_be_and_is_asked_again(scene, monkeypatch):
    room(scene, vista_east=(0, 5, 0))
    add(scene, "yellow")
    assert ("stale" in line(scene)["reason"], advice(scene)["ask_first"]) == (False, [])
    later = timezone.now() + timedelta(minutes=16)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert ("stale" in line(scene)["reason"], advice(scene)["ask_first"]) == (True, ["vista-east"])


def test_a_queue_that_has_had_time_to_clear_counts_for_less(api):
    def chosen(minutes_ago):
        scene = Scene(api).declared(drill=True)
        answer_all(scene, NEAR, (0, 0, 0))
        room(scene, vista_east=(4, 0, 0))
        for tag, minutes in zip("ABCD", minutes_ago, strict=True):
            came = passengers(tag, category="red")
            scene.do("arrive", hospital="vista-east", patients=came, at=ago(minutes=minutes))
        add(scene, "red")
        return where(scene)["R1"]

    assert chosen([1, 1, 1, 1]) != chosen([45, 45, 45, 45]) == "vista-east"


def test_new_drive_times_change_the_advice(scene, monkeypatch):
    room(scene, vista_east=(0, 5, 0), lovell=(0, 5, 0))
    add(scene, "yellow")
    assert where(scene) == {"Y1": "vista-east"}
    by_road = Directory.travel_minutes
    monkeypatch.setattr(Directory, "travel_minutes", lambda *a: by_road(*a) | {"vista-east": 22})
    assert where(scene) == {"Y1": "lovell"}


def test_a_hospital_on_bypass_that_accepts_patients_is_used(small_scene):
    Hospital.objects.filter(slug="vista-east").update(on_bypass=True)
    add(small_scene, "red")
    assert where(small_scene) == {"R1": "condell"}
    small_scene.do("approve_extra", hospital="vista-east", patients=2)
    assert where(small_scene) == {"R1": "vista-east"}


def test_with_no_position_the_resource_hospital_says_what_is_near(api):
    scene = Scene(api).declared(department="abbott-park-fd")
    add(scene, "red")
    assert (line(scene)["hospital"], line(scene)["minutes"]) == ("condell", None)
    assert advice(scene)["poll_next"][:2] == ["condell", "lake-forest"]


def test_each_kind_of_unit_takes_whom_it_suits(scene):
    room(scene, condell=(9, 9, 30))
    stage(scene, BUS="bus", SQUAD="police", BLS="bls", ALS="als", AIR="air", GONE="als")
    scene.depart("condell", "X", unit="GONE")
    for category, count in {"green": 12, "yellow": 3, "red": 2}.items():
        add(scene, category, count)
    assert [(unit, len(tags), tags[0][0]) for unit, tags in loads(scene)] == [
        ("ALS", 1, "R"),
        ("AIR", 1, "R"),
        ("BLS", 2, "Y"),
        (None, 1, "Y"),
        ("BUS", 12, "G"),
    ]


def test_a_child_whom_nobody_has_assessed_goes_after_the_injured(api):
    scene = Scene(api).declared(school_bus=True, bus_category="A")
    room(scene, condell=(0, 2, 1))
    stage(scene, M1="als")
    for tag in ("C1", "C2"):
        scene.do("enroll", roll="bus", tag=tag)
    add(scene, "green")
    add(scene, "yellow")
    assert loads(scene) == [("M1", ["Y1"]), (None, ["G1"]), (None, ["C1"])]


def test_a_rider_with_no_color_whom_the_chart_marks_urgent_has_a_destination(api):
    scene = Scene(api).declared(school_bus=True, bus_category="B")
    for tag in ("C1", "C2"):
        scene.do("enroll", roll="bus", tag=tag)
    scene.do("describe_patient", tag="C2", chart={"kind": "trauma", "criteria": ["paralysis"]})
    assert (where(scene), advice(scene)["unplaced"]) == ({"C2": "condell"}, [])
