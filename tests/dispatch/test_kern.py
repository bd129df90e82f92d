from functools import partial

import pytest

CONTACT = "Contact the other dispatch center"


@pytest.fixture
def kern(look_up):
    return partial(look_up, "kern-2019")


@pytest.mark.parametrize(
    ("code", "hot_authorized", "priority", "mode"),
    [
        ("9E1", False, 1, "hot"),
        ("29D1", False, 1, "hot"),
        ("10C2", False, 2, "hot"),
        ("17B1", True, 2, "hot"),
        ("17A1", True, 2, "hot"),
        ("17B1", False, 3, "cold"),
        ("17A1", False, 3, "cold"),
        ("26O28", True, 3, "cold"),
        ("P4", False, 4, "hot"),
        ("P5", True, 5, "cold"),
        ("P6", False, 6, "cold"),
        ("P7", False, 7, "cold"),
        ("p-8", False, 8, "cold"),
        ("P9", False, 9, None),
    ],
)
def test_priority_and_mode(kern, code, hot_authorized, priority, mode):
    got = kern(code, hot_authorized=hot_authorized)
    assert (got["priority"], got["mode"]) == (priority, mode)


def test_only_an_alpha_or_bravo_is_asked_if_it_is_authorized_hot(kern):
    assert [kern(f"17{level}1")["unanswered"] for level in "OABCDE"] == [
        *([], ["hot_authorized"], ["hot_authorized"], [], [], [])
    ]
    assert kern("17B1", hot_authorized=False)["unanswered"] == []


def test_a_transfer_gets_als_on_request(kern):
    assert [kern(f"P{n}", als_requested=True)["als"] for n in range(4, 10)] == [True] * 5 + [False]


@pytest.mark.parametrize(("code", "priority"), [("27D1", 1), ("23C1", 2)])
def test_told_to_stage(kern, code, priority):
    got = kern(code, staged=True)
    assert (got["priority"], got["mode"], got["timed_as_priority"]) == (priority, "cold", 3)


@pytest.mark.parametrize(
    ("code", "answers", "may"),
    [
        ("4D1", {}, False),
        ("4D1", {"assailant_near": True}, True),
        ("4D1", {"weapons": True}, True),
        ("7D1E", {}, True),
        ("7D1F", {}, False),
        ("8D1", {}, True),
        ("8D1", {"declared_safe": True}, False),
        ("23D1V", {}, True),
        ("23D1I", {}, False),
        ("25D1V", {}, True),
        ("25D1W", {}, True),
        ("25D1aB", {}, True),
        ("25D1", {}, False),
        ("27D1G", {"assailant_near": True}, True),
        ("27D1G", {"weapons": True}, False),
        ("32D1", {}, True),
        ("29D1V", {"assailant_near": True}, False),
    ],
)
def test_staging_unasked_keeps_the_mode_and_starts_a_clock(kern, code, answers, may):
    got = kern(code, provider_stages=True, **answers)
    assert (got["may_stage"], got["mode"]) == (may, "hot")
    assert got["clocks"].get("Tell ECC that we are staging") == (120 if may else None)


@pytest.mark.parametrize(
    ("ours", "theirs", "stands"),
    [
        (("17C1", 1), ("17D1", 3), "17-C-1"),
        (("17D1", 3), ("17C1", 2), "17-C-1"),
        (("17C1", 2), ("17D1", 2), "17-D-1"),
        (("9E1", 2), ("17D1", 2), "9-E-1"),
        (("17O1", 4), ("17A1", 4), "17-A-1"),
        (("17C1", 1), ("17D1", ""), "17-D-1"),
    ],
)
def test_which_of_two_callers_codes_stands(kern, ours, theirs, stands):
    got = kern(ours[0], caller=ours[1], other_code=theirs[0], other_caller=theirs[1])
    assert (got["code"], got["rules"][0]["cite"]) == (stands, "XI.E")
    assert got["priority"] == kern(stands)["priority"]


def test_protocol_33(kern):
    assert kern("33C1")["unanswered"] == ["medical_staff"]
    assert "1 to 32" in kern("33C1", medical_staff=False)["steps"][0]
    staffed = kern("33C1", medical_staff=True, from_facility=True)
    assert (staffed["wrong_card"], staffed["priority"]) == (False, 2)
    assert kern("10C1", from_facility=True)["steps"] == ["Use card 33."]
    for number, words in enumerate(["medical or trauma", "procedure", "jail"], start=1):
        assert words in str(kern(f"33A{number}", medical_staff=True)["rules"])


@pytest.mark.parametrize(
    ("victims", "caller", "verified", "most"),
    [(12, 1, True, 2), (2, 2, True, 2), (12, 3, True, 1), (12, 2, False, 1), (1, 1, True, 1)],
)
def test_ambulances_on_a_first_multi_casualty_dispatch(kern, victims, caller, verified, most):
    assert (
        kern("29D1", victims=victims, caller=caller, verified=verified)["most_ambulances"] == most
    )


@pytest.mark.parametrize(
    ("answers", "adds"),
    [
        ({"victims": 5}, []),
        ({"danger": "facility_evacuation"}, ["evacuation"]),
        ({"danger": "population_hazard"}, []),
        ({"danger": "hazmat_exposure"}, []),
        ({"danger": "active_shooter"}, ["mass_violence"]),
        ({"danger": ["active_shooter", "facility_evacuation"]}, ["mass_violence", "evacuation"]),
    ],
)
def test_the_five_med_alert_criteria(kern, answers, adds):
    got = kern("29D1", **answers)
    assert (got["med_alert"], got["notify_duty_officer"], got["priority"]) == (True, True, 1)
    assert [name for name, flag in got["declare"].items() if flag] == adds


def test_four_victims_is_no_med_alert(kern):
    got = kern("29D1", victims=4)
    assert (got["med_alert"], got["notify_duty_officer"], got["declare"]) == (False, False, None)


@pytest.mark.parametrize(
    "notable",
    [
        "hazmat",
        "environmental_health",
        "swat",
        "responder_injured",
        "emergency_vehicle",
        "airport_alert",
    ],
)
def test_the_duty_officer_is_told_without_a_med_alert(kern, notable):
    got = kern("29D1", notable=notable, victims=0)
    assert (got["notify_duty_officer"], got["med_alert"]) == (True, False)


@pytest.mark.parametrize(
    ("overload", "mode", "ambulances", "steps"),
    [
        ("x_ray", "hot", 1, ["no post-dispatch instructions", "delayed", "Notify the EMS Program"]),
        ("yankee", "hot", 1, ["no post-dispatch or pre-arrival", "delayed"]),
        ("zulu", "none", 0, ["where to get help", "EMS DOC"]),
    ],
)
def test_overload(kern, overload, mode, ambulances, steps):
    got = kern("9E1", overload=overload)
    assert (got["mode"], got["most_ambulances"]) == (mode, ambulances)
    assert all(words in step for words, step in zip(steps, got["steps"], strict=True))


def test_law_enforcement_is_told_of_accidents_and_possible_crimes(kern):
    codes = ["4B1", "27D1", "29D1", "23C1V", "25D1W", "25D1", "10D1"]
    assert ["Notify law enforcement." in kern(code)["steps"] for code in codes] == [True] * 5 + [
        False
    ] * 2


def test_the_duty_officers_list_is_in_view_for_hazmat_and_shootings(kern):
    def tucked_away(code):
        return next(one["rare"] for one in kern(code)["questions"] if one["name"] == "notable")

    assert [tucked_away(code) for code in ("8D3", "27D1", "10D1")] == [False, False, True]


def test_the_two_minute_clocks(kern):
    assert kern("26O1")["clocks"] == {CONTACT: 120}
    assert kern("9E1", late=True)["clocks"] == {CONTACT: 120, "Tell ECC of the delay": 120}
    assert kern("P5", late=True)["clocks"] == kern("9E1", overload="zulu")["clocks"] == {}
