import pytest

from hospitals.models import Hospital

GURNEE = {"lat": 42.3703, "lon": -87.90202}
ZION = {"lat": 42.44613, "lon": -87.83285}
WELL = {"gcs_total": 15, "respiratory_rate": 16, "systolic_bp": 120}


@pytest.mark.parametrize(
    ("patients", "scale"),
    {
        0: "routine",
        4: "routine",
        5: "small",
        9: "small",
        10: "medium",
        19: "medium",
        20: "large",
    }.items(),
)
def test_scale(api, patients, scale):
    assert api.get(f"scale/?patients={patients}").json()["scale"] == scale


@pytest.mark.parametrize(
    ("scale", "call", "words", "tags", "method", "ambulance_calls", "report"),
    [
        ("small", "closest_hospital", "a small scale multiple", False, "Rapid", True, "as usual"),
        (
            "medium",
            "resource_hospital",
            "a medium scale multiple",
            True,
            "START",
            False,
            "as usual",
        ),
        ("large", "resource_hospital", "a large scale multiple", True, "START", False, "tag"),
        (
            "evacuation",
            "resource_hospital",
            "an emergency evacuation",
            True,
            "Reverse",
            False,
            "tag",
        ),
    ],
)
def test_the_overview_chart(api, scale, call, words, tags, method, ambulance_calls, report):
    duties = api.get("reference/").json()["plan"]["scales"][scale]
    assert (duties["call"], duties["tags_required"]) == (call, tags)
    assert duties["say"].startswith(f"We are on scene of {words}")
    assert duties["triage_method"].startswith(method)
    assert duties["ambulance_calls_hospital"] == ambulance_calls
    assert report in duties["patient_care_report"]


def test_the_directory(api):
    gurnee = api.get("departments/gurnee-fd/").json()
    assert gurnee["resource_hospital"] == "highland-park"
    assert gurnee["alternates"] == ["st-francis", "vista-east"]
    condell = api.get("hospitals/condell/").json()
    assert (condell["name"], condell["trauma_level"]) == ("Condell Medical Center", 1)
    assert api.get("hospitals/skokie/").json()["trauma_level"] is None


def test_the_three_methods(api):
    assert api.post("triage/start/", {"can_walk": False}).json()["next"] == "breathing"
    child = {"can_walk": False, "respiratory_rate": 50.0}
    assert api.post("triage/jumpstart/", child).json()["category"] == "red"
    sort = api.post("triage/sort/", WELL | {"systolic_bp": 80}).json()
    assert (sort["score"], sort["priority"], sort["category"]) == (11, 2, "yellow")


def test_the_start_setting(api, settings):
    settings.MCI_START_RED_AT_30 = True
    answer = api.post("triage/start/", {"can_walk": False, "respiratory_rate": 30})
    assert answer.json()["category"] == "red"


@pytest.mark.parametrize(
    ("query", "hospital"),
    [
        ({"location": GURNEE}, "vista-east"),
        ({"location": ZION}, "vista-east"),  # Not the standby ER in Zion itself.
        ({"location": GURNEE, "criteria": ["paralysis"]}, "condell"),
        ({"location": GURNEE, "criteria": ["paralysis"], "minutes": {"condell": 26}}, "vista-east"),
        ({"minutes": {"skokie": 40, "evanston": 50}}, "skokie"),
        ({"minutes": {"loyola": 1, "westlake": 1, "vista-lindenhurst": 1, "lovell": 9}}, "lovell"),
    ],
)
def test_destination(api, query, hospital):
    answer = api.post("triage/destination/", {"kind": "trauma", **query}).json()
    assert (answer["hospital"], answer["contact_medical_control"]) == (hospital, False)
    assert ("estimate" in str(answer["reasons"])) == ("location" in query)


def test_a_destination_on_bypass_says_so(api):
    Hospital.objects.filter(slug="vista-east").update(on_bypass=True)
    answer = api.post("triage/destination/", {"kind": "medical", "location": GURNEE}).json()
    assert answer["contact_medical_control"]
    assert "bypass" in answer["reasons"][-1]


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("start", {"respiratory_rate": -1}, "respiratory_rate"),
        ("start", {"respiratory_rate": 900}, "respiratory_rate"),
        ("start", {"respiratory_rate": True}, "respiratory_rate"),
        ("start", {"respiratory_rate": "20"}, "respiratory_rate"),
        ("start", {"cap_refill_seconds": True}, "cap_refill_seconds"),
        ("start", {"can_walk": "no"}, "can_walk"),
        ("start", {"can_wlak": True}, "can_wlak"),
        ("start", {"breathing": True, "respiratory_rate": 0}, "breathing"),
        ("jumpstart", {"avpu": "P"}, "avpu"),
        ("sort", WELL | {"gcs_total": 2}, "gcs_total"),
        ("sort", WELL | {"gcs_total": 16}, "gcs_total"),
        ("sort", WELL | {"gcs_eye": 5}, "gcs_eye"),
        ("sort", {"gcs_total": 15, "respiratory_rate": 16}, "systolic_bp"),
        ("destination", {"kind": "trauma"}, "location"),
        ("destination", {"kind": "other", "location": GURNEE}, "kind"),
        ("destination", {"kind": "trauma", "location": {"lat": 91, "lon": 0}}, "location.lat"),
        ("destination", {"kind": "trauma", "minutes": {"nowhere": 3}}, "minutes.nowhere"),
        ("destination", {"kind": "trauma", "minutes": {"condell": -3}}, "minutes.condell"),
        ("destination", {"kind": "trauma", "location": GURNEE, "criteria": ["x"]}, "criteria"),
        ("destination", {"kind": "trauma", "location": GURNEE, "systolic_bp": 80}, "systolic_bp"),
    ],
)
def test_bad_input_names_the_field(api, route, body, field):
    answer = api.post(f"triage/{route}/", body)
    assert (answer.status_code, answer.json()["error"]["code"]) == (400, "invalid")
    assert answer.json()["error"]["detail"].startswith(field)


@pytest.mark.parametrize("query", ["", "patients=-1", "patients=many", "patients=1.5"])
def test_a_bad_count(api, query):
    assert api.get(f"scale/?{query}").json()["error"]["detail"].startswith("patients")
