import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from triage.jumpstart import JUMPSTART
from triage.options import Options
from triage.start import start
from triage.values import Category, Contradiction

START = start(Options())
DOWN = {"can_walk": False, "breathing": True}
NOT_BREATHING = {"can_walk": False, "breathing": False}
STILL_NOT = NOT_BREATHING | {"breathes_after_airway": False}
ADULT = DOWN | {"respiratory_rate": 18, "cap_refill_seconds": 1, "follows_commands": True}
CHILD = DOWN | {"respiratory_rate": 25, "pulse": True, "avpu": "A"}
INFANT = {"never_walks": True, "respiratory_rate": 35, "pulse": True, "avpu": "A"}


@pytest.mark.parametrize(
    ("findings", "category"),
    [
        ({"can_walk": True}, "green"),
        ({"can_walk": True, "respiratory_rate": 40}, "green"),
        (NOT_BREATHING | {"breathes_after_airway": True}, "red"),
        (NOT_BREATHING | {"breathes_after_airway": True, "respiratory_rate": 12}, "red"),
        ({"can_walk": False, "breathes_after_airway": True, "respiratory_rate": 12}, "red"),
        (STILL_NOT, "black"),
        ({"can_walk": False, "respiratory_rate": 0, "breathes_after_airway": False}, "black"),
        (ADULT, "yellow"),
        (ADULT | {"respiratory_rate": 30}, "yellow"),
        (ADULT | {"respiratory_rate": 31}, "red"),
        (ADULT | {"respiratory_rate": 4}, "yellow"),
        (ADULT | {"cap_refill_seconds": 2}, "yellow"),
        (ADULT | {"cap_refill_seconds": 2.1}, "red"),
        (ADULT | {"cap_refill_seconds": None, "radial_pulse": True}, "yellow"),
        (ADULT | {"cap_refill_seconds": None, "radial_pulse": False}, "red"),
        (ADULT | {"radial_pulse": False}, "red"),
        (ADULT | {"follows_commands": False}, "red"),
        (DOWN | {"follows_commands": False}, "red"),
    ],
)
def test_start(findings, category):
    answer = START.assess(findings)
    assert answer.category == category
    assert answer.reasons


@pytest.mark.parametrize(
    ("findings", "category"),
    [
        ({"can_walk": True}, "green"),
        (NOT_BREATHING | {"breathes_after_airway": True}, "red"),
        (STILL_NOT | {"pulse": False}, "black"),
        (STILL_NOT | {"pulse": True, "breathes_after_rescue_breaths": True}, "red"),
        (STILL_NOT | {"pulse": True, "breathes_after_rescue_breaths": False}, "black"),
        (CHILD | {"respiratory_rate": 14}, "red"),
        (CHILD | {"respiratory_rate": 15}, "yellow"),
        (CHILD | {"respiratory_rate": 45}, "yellow"),
        (CHILD | {"respiratory_rate": 46}, "red"),
        (CHILD | {"pulse": False}, "red"),
        (CHILD | {"avpu": "V"}, "yellow"),
        (CHILD | {"avpu": "P_appropriate"}, "yellow"),
        (CHILD | {"avpu": "P_inappropriate"}, "red"),
        (DOWN | {"avpu": "U"}, "red"),
        (INFANT | {"significant_injury": True}, "yellow"),
        (INFANT | {"significant_injury": False}, "green"),
        (INFANT | {"significant_injury": False, "respiratory_rate": 46}, "red"),
    ],
)
def test_jumpstart(findings, category):
    answer = JUMPSTART.assess(findings)
    assert answer.category == category
    assert answer.reasons


@pytest.mark.parametrize(
    ("method", "findings", "next"),
    [
        (START, {}, "can_walk"),
        (START, {"respiratory_rate": 40}, "can_walk"),
        (START, {"can_walk": False}, "breathing"),
        (START, {"can_walk": False, "respiratory_rate": 0}, "breathes_after_airway"),
        (START, DOWN, "respiratory_rate"),
        (START, ADULT | {"respiratory_rate": None}, "respiratory_rate"),
        (START, ADULT | {"cap_refill_seconds": None}, "cap_refill_seconds"),
        (START, ADULT | {"follows_commands": None}, "follows_commands"),
        (JUMPSTART, STILL_NOT, "pulse"),
        (JUMPSTART, STILL_NOT | {"pulse": True}, "breathes_after_rescue_breaths"),
        (JUMPSTART, CHILD | {"pulse": None}, "pulse"),
        (JUMPSTART, CHILD | {"avpu": None}, "avpu"),
        (JUMPSTART, INFANT, "significant_injury"),
    ],
)
def test_a_missing_finding_is_asked_for(method, findings, next):
    answer = method.assess(findings)
    assert (answer.category, answer.next) == (None, next)


@pytest.mark.parametrize(("rate", "category"), [(29, "yellow"), (30, "red")])
def test_the_card_that_prints_30_or_more(rate, category):
    method = start(Options(start_red_at_30=True))
    assert method.assess(ADULT | {"respiratory_rate": rate}).category == category


@pytest.mark.parametrize(("rate", "cautioned"), [(9, True), (10, False)])
def test_a_slow_rate_gets_a_caution(rate, cautioned):
    reasons = START.assess(ADULT | {"respiratory_rate": rate}).reasons
    assert any("Caution" in reason for reason in reasons) == cautioned


@pytest.mark.parametrize(
    ("method", "findings"),
    [
        (START, ADULT | {"cap_refill_seconds": 4, "radial_pulse": False}),
        (START, DOWN | {"radial_pulse": False}),
        (JUMPSTART, CHILD | {"pulse": False}),
    ],
)
def test_poor_perfusion_prompts_once_to_control_bleeding(method, findings):
    assert " ".join(method.assess(findings).reasons).count("control bleeding") == 1


@pytest.mark.parametrize(
    ("method", "findings"),
    [
        (START, {"breathing": True, "respiratory_rate": 0}),
        (START, {"breathing": False, "respiratory_rate": 20}),
        (START, {"can_walk": True, "breathing": False}),
        (START, {"can_walk": True, "respiratory_rate": 0}),
        (START, {"breathing": True, "breathes_after_airway": False}),
        (START, {"breathes_after_airway": False, "follows_commands": True}),
        (JUMPSTART, {"breathes_after_airway": False, "avpu": "A"}),
        (JUMPSTART, {"pulse": False, "breathes_after_rescue_breaths": True}),
        (JUMPSTART, {"can_walk": True, "never_walks": True}),
        (JUMPSTART, {"can_walk": True, "avpu": "U"}),
    ],
)
def test_a_contradiction_names_both_findings(method, findings):
    with pytest.raises(Contradiction) as raised:
        method.assess(findings)
    assert all(finding in str(raised.value) for finding in findings)


def breathing_patients(**optional):
    always = {"can_walk": st.booleans(), "breathing": st.just(True)}
    return st.fixed_dictionaries(always, optional=optional)


def assert_no_less_urgent(method, findings, worse):
    try:
        before, after = method.assess(findings).category, method.assess(findings | worse).category
    except Contradiction:
        assume(False)
    assert Category.BLACK not in (before, after)
    if before and after:
        assert not before.outranks(after)
    if before == Category.RED:
        assert after == Category.RED


@given(
    breathing_patients(
        respiratory_rate=st.integers(1, 60),
        cap_refill_seconds=st.floats(0, 6),
        radial_pulse=st.booleans(),
        follows_commands=st.booleans(),
    ),
    st.sampled_from(
        [
            {"can_walk": False},
            {"respiratory_rate": 61},
            {"cap_refill_seconds": 7},
            {"radial_pulse": False},
            {"follows_commands": False},
        ]
    ),
)
def test_a_worse_finding_never_lowers_an_adult(findings, worse):
    assert_no_less_urgent(START, findings, worse)


@given(
    breathing_patients(
        respiratory_rate=st.integers(1, 60),
        pulse=st.booleans(),
        avpu=st.sampled_from(["A", "V", "P_appropriate", "P_inappropriate", "U"]),
        never_walks=st.booleans(),
        significant_injury=st.booleans(),
    ),
    st.sampled_from(
        [
            {"can_walk": False},
            {"respiratory_rate": 61},
            {"respiratory_rate": 1},
            {"pulse": False},
            {"avpu": "U"},
            {"significant_injury": True},
        ]
    ),
)
def test_a_worse_finding_never_lowers_a_child(findings, worse):
    assert_no_less_urgent(JUMPSTART, findings, worse)
