import pytest

from hospitals.models import Hospital
from tests.support.api import LEAD, Scene, ago, passengers

SKOKIE = {"lat": 42.05, "lon": -87.74}


@pytest.mark.parametrize(
    ("declared", "scale", "lead"),
    [
        ({"estimated_patients": 3}, "routine", "vista-east"),
        ({"estimated_patients": 9}, "small", "vista-east"),
        ({"estimated_patients": 10}, "medium", "highland-park"),
        ({"estimated_patients": 20}, "large", "highland-park"),
        ({"estimated_patients": 3, "scale": "evacuation"}, "evacuation", "highland-park"),
        ({"scale": "small", "location": SKOKIE}, "small", "skokie"),
        ({"scale": "small", "location": {"address": "Grand Ave"}}, "small", "vista-east"),
        (
            {"scale": "small", "closest_hospitals": ["vista-lindenhurst", "lovell"]},
            "small",
            "lovell",
        ),
        ({"scale": "small", "department": "abbott-park-fd"}, "small", "condell"),
        ({"department": "niles-fd"}, "medium", "lutheran-general"),
        ({"department": None, "lead_hospital": "glenbrook"}, "medium", "glenbrook"),
    ],
)
def test_scale_and_lead_hospital(api, declared, scale, lead):
    incident = Scene(api).declared(**declared).incident
    assert (incident["scale"], incident["lead_hospital"]) == (scale, lead)
    assert (incident["status"], incident["suggested_scale"]) == ("active", None)


def test_when_the_closest_er_is_on_bypass_the_resource_hospital_leads(api):
    Hospital.objects.filter(slug="vista-east").update(on_bypass=True)
    assert Scene(api).declared(estimated_patients=7).incident["lead_hospital"] == "highland-park"


def test_an_incident_is_declared_once(scene):
    error = scene.refused("declare", department="zion-fd", estimated_patients=5)
    assert error["code"] == "already_declared"


def test_a_higher_scale_is_suggested_and_never_imposed(small_scene):
    scene = small_scene
    scene.depart("condell", *"123456789")
    scene.do("triage", tag="DEAD", category="black")
    for mode in ("walk_in", "police"):
        scene.do("arrive", hospital="condell", patients=passengers(mode), mode=mode)
    assert scene.incident["suggested_scale"] is None

    scene.do("triage", tag="10", category="green")
    assert (scene.incident["scale"], scene.incident["suggested_scale"]) == ("small", "medium")

    scene.do("set_scale", scale="medium")
    assert scene.incident["suggested_scale"] is None
    assert scene.incident["lead_hospital"] == "highland-park"


def test_an_evacuation_is_never_outgrown(api):
    scene = Scene(api).declared(scale="evacuation")
    scene.depart("condell", *map(str, range(25)))
    assert scene.incident["suggested_scale"] is None


def test_an_old_scale_from_a_late_outbox_does_not_undo_a_newer_one(scene):
    scene.do("set_scale", scale="large", by=LEAD, at=ago(minutes=1))
    scene.do("set_scale", scale="small", at=ago(minutes=5))
    assert scene.incident["scale"] == "large"


def test_transferred_command_outlasts_a_change_of_scale(scene):
    scene.do("transfer_command", hospital="st-francis", by="st-francis")
    scene.do("set_scale", scale="large", by="st-francis")
    assert scene.incident["lead_hospital"] == "st-francis"
    assert scene.refused("all_clear", by=LEAD)["code"] == "forbidden"


@pytest.mark.parametrize(("given_to", "then"), [("lovell", LEAD), ("st-francis", "st-francis")])
def test_a_small_incidents_lead_gives_way_unless_it_is_an_alternate(small_scene, given_to, then):
    small_scene.do("transfer_command", hospital=given_to)
    assert small_scene.incident["lead_hospital"] == given_to
    small_scene.do("set_scale", scale="medium")
    assert small_scene.incident["lead_hospital"] == then


def test_all_clear_close_and_reopen(scene):
    for type, status in [("all_clear", "all_clear"), ("close", "closed"), ("all_clear", "closed")]:
        assert scene.warnings(type) == []
        assert scene.incident["status"] == status
    scene.do("reopen")
    assert scene.incident["status"] == "active"


def test_ending_with_patients_unaccounted_for_warns(scene):
    scene.do("triage", tag="A1", category="red")
    assert scene.warnings("all_clear") == ["patients_on_scene"]
    assert scene.warnings("close") == ["patients_not_arrived"]


@pytest.mark.parametrize("ending", ["all_clear", "close"])
def test_late_entries_are_kept_with_a_warning(scene, ending):
    scene.do(ending)
    assert scene.warnings("triage", tag="A1", category="red") == ["after_all_clear"]
    assert scene.depart("condell", "A1") == ["after_all_clear"]
    arrival = {"hospital": "condell", "patients": passengers("A1"), "by": "condell"}
    assert scene.warnings("arrive", **arrival) == ["after_all_clear"]
    assert scene.patient("A1")["status"] == "arrived"
