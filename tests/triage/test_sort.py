import pytest
from hypothesis import given
from hypothesis import strategies as st

from triage.sort import SORT
from triage.values import Category, Contradiction

WELL = {"gcs_total": 15, "respiratory_rate": 16, "systolic_bp": 120}

# Both ends of every band in Appendix X.
BANDS = {
    "gcs_total": {15: 4, 13: 4, 12: 3, 9: 3, 8: 2, 6: 2, 5: 1, 4: 1, 3: 0},
    "respiratory_rate": {10: 4, 29: 4, 30: 3, 60: 3, 9: 2, 6: 2, 5: 1, 1: 1, 0: 0},
    "systolic_bp": {220: 4, 90: 4, 89: 3, 76: 3, 75: 2, 50: 2, 49: 1, 1: 1, 0: 0},
}


@pytest.mark.parametrize(
    ("finding", "value", "points"),
    [(finding, *band) for finding, bands in BANDS.items() for band in bands.items()],
)
def test_bands(finding, value, points):
    assert SORT.assess(WELL | {finding: value}).score == 8 + points


@pytest.mark.parametrize(
    ("gcs", "outcome"), [(13, (12, 3, "green")), (12, (11, 2, "yellow")), (8, (10, 1, "red"))]
)
def test_priorities(gcs, outcome):
    answer = SORT.assess(WELL | {"gcs_total": gcs})
    assert (answer.score, answer.priority, answer.category) == outcome


def test_a_score_of_zero_is_red_with_a_prompt():
    answer = SORT.assess({"gcs_total": 3, "respiratory_rate": 0, "systolic_bp": 0})
    assert (answer.score, answer.priority, answer.category) == (0, 1, "red")
    assert "No signs of life" in answer.reasons[-1]


def test_the_coma_scale_from_its_parts():
    parts = {"gcs_eye": 3, "gcs_verbal": 4, "gcs_motor": 5}
    assert SORT.assess(WELL | parts | {"gcs_total": None}).score == 11
    assert SORT.assess(WELL | parts | {"gcs_total": 12}).score == 11
    with pytest.raises(Contradiction, match=r"gcs_total contradicts gcs_eye.*12"):
        SORT.assess(WELL | parts)
    with pytest.raises(Contradiction, match="gcs_motor"):
        SORT.assess(WELL | parts | {"gcs_total": None, "gcs_motor": None})


@pytest.mark.parametrize(("age", "told"), [(15, True), (16, False)])
def test_it_says_that_the_table_is_for_adults(age, told):
    assert ("for adults" in SORT.assess(WELL | {"age_years": age}).reasons[-1]) == told


@given(st.integers(4, 15), st.integers(1, 29), st.integers(1, 250), st.sampled_from(list(WELL)))
def test_a_lower_reading_is_never_less_urgent(gcs, rate, pressure, lowered):
    findings = {"gcs_total": gcs, "respiratory_rate": rate, "systolic_bp": pressure}
    before, after = SORT.assess(findings), SORT.assess(findings | {lowered: findings[lowered] - 1})
    assert after.score <= before.score
    assert after.priority <= before.priority
    assert after.category != Category.BLACK
