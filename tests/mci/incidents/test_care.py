"""Optional marks on a patient, and the vital signs that triage took."""

from datetime import datetime

from tests.support.api import ago


def test_a_tourniquets_time_is_its_first_until_it_is_taken_off(scene):
    first = ago(minutes=30)
    scene.do("describe_patient", tag="A1", tourniquet=True)
    scene.do("describe_patient", tag="A1", tourniquet=True, at=first)
    since = scene.patient("A1")["tourniquet_at"]
    assert datetime.fromisoformat(since) == datetime.fromisoformat(first)
    scene.do("describe_patient", tag="A1", tourniquet=False)
    assert scene.patient("A1")["tourniquet_at"] is None


def test_each_mark_leaves_the_others_and_is_in_the_log(scene):
    scene.do("revise", sectors=["North lot"])
    scene.do("describe_patient", tag="A1", sector="North lot", contamination="contaminated")
    scene.do("describe_patient", tag="A1", airway=True, needle_decompression=True)
    scene.do("describe_patient", tag="A1", airway=False, contamination="decontaminated")
    marks = ["sector", "airway", "needle_decompression", "contamination"]
    assert [scene.patient("A1")[name] for name in marks] == [
        "North lot",
        False,
        True,
        "decontaminated",
    ]
    assert scene.incident["sectors"] == ["North lot"]
    assert [event["summary"] for event in scene.events()[-2:]] == [
        "A1: airway support, needle decompression",
        "A1: no airway support, decontaminated",
    ]


def test_vital_signs_from_each_method_and_the_chart_are_kept(scene):
    start = {"can_walk": False, "breathing": True, "respiratory_rate": 34}
    sort = {"gcs_eye": 3, "gcs_verbal": 4, "gcs_motor": 5, "respiratory_rate": 0, "systolic_bp": 0}
    scene.do("triage", tag="A1", method="start", findings=start)
    scene.do("triage", tag="A1", method="sort", findings=sort)
    scene.do("describe_patient", tag="A1", chart={"kind": "trauma", "systolic_bp": [88, 80]})
    scene.do("triage", tag="A1", category="red")
    assert [step["what"]["vitals"] for step in scene.patient("A1")["history"]] == [
        {"respiratory_rate": 34, "systolic_bp": [], "gcs": None},
        {"respiratory_rate": 0, "systolic_bp": [0], "gcs": 12},
        {"respiratory_rate": None, "systolic_bp": [88, 80], "gcs": None},
        None,
    ]
