import pytest
from hypothesis import given
from hypothesis import strategies as st

from triage.chart import Criterion, Level, chart
from triage.destination import Candidate, destination
from triage.options import Options

ER, TWO, ONE = Candidate("er", 5), Candidate("two", 10, 2), Candidate("one", 20, 1)
GOES_TO = {
    "traumatic_arrest": "two",
    "no_airway": "er",
    "hypotension": "one",
    "category_1": "one",
    "category_2": "two",
    "special": "two",
    "simple": "er",
    "medical": "er",
}
CATEGORY_1 = (
    "ventilatory_support penetrating long_bone_fractures unstable_pelvis chest_wall "
    "mangled_extremity skull_fracture amputation paralysis"
)
CATEGORY_2 = (
    "ejection death_in_compartment intrusion telemetry motorcycle rollover adult_fall "
    "child_fall pedestrian bicyclist"
)
SPECIAL = "low_impact_older_adult anticoagulation burns provider_judgment"


def decide(candidates=(ONE, TWO, ER), options=None, **findings):
    return destination(chart(options or Options()), {"kind": "trauma"} | findings, candidates)


@pytest.mark.parametrize(
    ("findings", "level"),
    [
        ({}, "simple"),
        ({"kind": "medical", "systolic_bp": [60, 60], "age_years": 80}, "medical"),
        ({"traumatic_arrest": True, "systolic_bp": [0, 0]}, "traumatic_arrest"),
        ({"no_airway": True, "criteria": ["penetrating"]}, "no_airway"),
        ({"systolic_bp": [90, 90]}, "hypotension"),
        ({"systolic_bp": [91, 91]}, "simple"),
        ({"systolic_bp": [80, 85, 120]}, "hypotension"),
        ({"systolic_bp": [80, 120, 80, 120]}, "simple"),
        ({"systolic_bp": [120, 90]}, "hypotension"),
        ({"systolic_bp": []}, "simple"),
        ({"systolic_bp": [90, 90], "age_years": 8}, "hypotension"),
        ({"gcs_total": 13, "head_trauma": True}, "category_1"),
        ({"gcs_total": 14, "head_trauma": True}, "simple"),
        ({"gcs_total": 8, "head_trauma": False}, "simple"),
        ({"respiratory_rate": 9}, "category_1"),
        ({"respiratory_rate": 10}, "simple"),
        ({"respiratory_rate": 29}, "simple"),
        ({"respiratory_rate": 30}, "category_1"),
        ({"respiratory_rate": 19, "age_years": 0.9}, "category_1"),
        ({"respiratory_rate": 20, "age_years": 0}, "special"),
        ({"respiratory_rate": 19, "age_years": 1}, "special"),
        ({"age_years": 15.9}, "special"),
        ({"age_years": 16}, "simple"),
        ({"age_years": 54}, "simple"),
        ({"age_years": 55}, "special"),
        ({"pregnancy_weeks": 20}, "simple"),
        ({"pregnancy_weeks": 21}, "special"),
        *(({"criteria": [code]}, "category_1") for code in CATEGORY_1.split()),
        *(({"criteria": [code]}, "category_2") for code in CATEGORY_2.split()),
        *(({"criteria": [code]}, "special") for code in SPECIAL.split()),
    ],
)
def test_each_line(findings, level):
    answer = decide(**findings)
    assert (answer.level, answer.hospital) == (level, GOES_TO[level])
    assert not answer.contact_medical_control


def test_in_arrest_with_no_airway_the_airway_decides():
    answer = decide(traumatic_arrest=True, no_airway=True)
    assert (answer.level, answer.hospital) == ("no_airway", "er")
    assert answer.contact_medical_control


@pytest.mark.parametrize(("readings", "provisional"), [([85], True), ([85, 85], False)])
def test_one_low_reading_prompts_for_a_second(readings, provisional):
    assert ("second reading" in str(decide(systolic_bp=readings).reasons)) == provisional


@pytest.mark.parametrize(
    ("age", "bp", "level"), [(8, 81, "special"), (8, 80, "hypotension"), (30, 85, "hypotension")]
)
def test_the_state_figure_for_children(age, bp, level):
    state = Options(child_hypotension_bp=80)
    assert decide(options=state, age_years=age, systolic_bp=[bp, bp]).level == level


@pytest.mark.parametrize(
    ("age", "bp", "told"), [(66, 109, True), (66, 110, False), (65, 109, False)]
)
def test_shock_in_older_adults(age, bp, told):
    assert ("shock" in str(decide(age_years=age, systolic_bp=[bp]).reasons)) == told


@pytest.mark.parametrize(("gcs", "cautioned"), [(13, True), (14, False)])
def test_a_low_coma_score_alone_gets_a_caution(gcs, cautioned):
    assert ("any head trauma" in str(decide(gcs_total=gcs).reasons)) == cautioned


def test_every_matching_line_is_shown_in_the_charts_order():
    answer = decide(age_years=70, criteria=["ejection", "paralysis"])
    rows = [reason.split(":")[0] for reason in answer.reasons[:3]]
    assert rows == ["Category I", "Category II", "Special considerations"]


@pytest.mark.parametrize(
    ("one", "two", "hospital", "contact"),
    [
        (25, 3, "one", False),
        (25.1, 25, "two", False),
        (27, 25.1, "two", True),
        (26, 30, "one", True),
    ],
)
def test_highest_level_within_25_minutes(one, two, hospital, contact):
    answer = decide(
        [ER, Candidate("one", one, 1), Candidate("two", two, 2)], criteria=["paralysis"]
    )
    assert (answer.hospital, answer.contact_medical_control) == (hospital, contact)


@pytest.mark.parametrize("code", ["paralysis", "ejection", "burns"])
def test_with_no_trauma_center(code):
    answer = decide([ER], criteria=[code])
    assert (answer.hospital, answer.contact_medical_control) == ("er", True)


def test_with_no_hospital_at_all():
    answer = decide([])
    assert (answer.hospital, answer.contact_medical_control) == (None, True)


def test_a_trauma_center_is_a_comprehensive_er():
    assert decide([Candidate("er", 9), Candidate("one", 4, 1)], kind="medical").hospital == "one"


@pytest.mark.parametrize(
    ("findings", "specialty"),
    [({"age_years": 6}, "pediatric"), ({"pregnancy_weeks": 30}, "obstetric")],
)
@pytest.mark.parametrize(("minutes", "hospital"), [(25, "capable"), (26, "two")])
def test_known_capability_is_preferred_within_reach(findings, specialty, minutes, hospital):
    capable = Candidate("capable", minutes, 2, frozenset([specialty]))
    assert decide([TWO, capable], **findings).hospital == hospital
    assert decide([TWO, capable], criteria=["ejection"], **findings).hospital == "two"


@given(st.lists(st.sampled_from(Criterion)), st.sampled_from(Criterion), st.integers(0, 100))
def test_another_injury_never_moves_a_patient_down_the_chart(criteria, another, age):
    before = decide(criteria=criteria, age_years=age)
    after = decide(criteria=[*criteria, another], age_years=age)
    assert list(Level).index(after.level) <= list(Level).index(before.level)
    assert after.hospital != "er"
