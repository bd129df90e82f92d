from functools import partial

import pytest

NAMED = ["CARST", "CHOKE", "EXHEM1", "OBGYN1", "SHOT", "STAB", "STROKE"]


@pytest.fixture
def boston(look_up):
    return partial(look_up, "boston-2015")


@pytest.mark.parametrize("code", [*NAMED, "OTHER"])
def test_first_responders_may_be_left_off_but_never_for_a_cardiac_arrest(boston, code):
    assert boston(code)["first_responder"] is True
    assert boston(code.lower(), staff_treating=True)["first_responder"] is (code == "CARST")
    assert boston(code, normally_combined=False)["first_responder"] is (code == "CARST")


@pytest.mark.parametrize("code", NAMED)
def test_the_named_types_never_go_private(boston, code):
    assert (
        boston(code, where="treatment_area", private_unit="available")["ambulance"] == "boston_ems"
    )


@pytest.mark.parametrize(
    ("answers", "ambulance", "section"),
    [
        ({}, "poll_private", "2.4"),
        ({"private_unit": "available"}, "private", "2.4.1"),
        ({"private_unit": "unavailable"}, "boston_ems", "2.4.2"),
        ({"private_unit": "available", "city_incident": True}, "boston_ems", "2.1"),
        ({"private_unit": "available", "victims": 2}, "boston_ems", "2.1"),
        ({"private_unit": "available", "where": "outside_care_area"}, "boston_ems", "2.2"),
        ({"private_unit": "available", "where": "elsewhere"}, "boston_ems", "2.3"),
        ({"private_unit": "available", "priority_1_to_3": False}, "boston_ems", "2.3"),
    ],
)
def test_a_clinics_call(boston, answers, ambulance, section):
    got = boston("OTHER", **{"where": "treatment_area"} | answers)
    assert (got["ambulance"], got["rules"][-1]["cite"]) == (ambulance, section)
