import pytest


@pytest.mark.parametrize("plan", ["bc-2007", "kern-2019"])
@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        ("29-D-1", ["29D1", "29-D-1", "29d01", " 29 delta 1 ", "29.d.1", "29\N{EN DASH}D-1"]),
        ("1-O-1", ["1-O-1", "1Ω1", "1\N{OHM SIGN}1", "1ω1", "01o01", "1 omega 1"]),
        ("4-B-1-S", ["4B1S", "04-b-01-s"]),
        ("26-O-10", ["26O10", "26Ω10"]),
    ],
)
def test_as_dispatchers_type_them(look_up, plan, code, spellings):
    assert {look_up(plan, typed)["code"] for typed in spellings} == {code}


@pytest.mark.parametrize(
    ("plan", "typed", "offered"),
    [
        ("bc-2007", "29D9", "29-D-5, 29-D-4"),
        ("bc-2007", "29C1", "29-O-1"),
        ("bc-2007", "4B1", "4-B-1-A, 4-B-1-S"),
        ("bc-2007", "29D1Z", "29-D-1"),
        ("bc-2007", "0101", "1-O-1"),
        ("bc-2007", "29B", "29-B-1"),
        ("kern-2019", "29d", "29-D-1"),
        ("kern-2019", "34D1", "33-D-1"),
        ("kern-2019", "0D1", "1-D-1"),
        ("kern-2019", "29D29", "29-D-28"),
        ("kern-2019", "P3", "P4"),
        ("central-dupage-2019", "29B1", "29B"),
        ("central-dupage-2019", "2-9M", "29M"),
        ("boston-2015", "CARS", "CARST"),
        ("boston-2015", "STRKE", "STROKE"),
    ],
)
def test_an_unknown_code_names_the_nearest_and_is_never_guessed(look_up, plan, typed, offered):
    error = look_up(plan, typed, 404)
    assert error["code"] == "unknown_code"
    assert f"Nearest: {offered}" in error["detail"]


@pytest.mark.parametrize("typed", ["-", "29/D/1", "٢٩D٣", "9" * 100, "<b>", "²D1x9"])
@pytest.mark.parametrize("plan", ["bc-2007", "kern-2019", "central-dupage-2019", "boston-2015"])
def test_nonsense(look_up, plan, typed):
    assert look_up(plan, typed, 404)["code"] == "unknown_code"


def test_bad_input_is_named(look_up):
    assert "bc-2007" in look_up("region-x", "29D1", 404)["detail"]
    for name, value in {"victims": -1, "staged": "maybe", "caller": "5", "stagd": "true"}.items():
        assert look_up("kern-2019", "29D1", 400, **{name: value})["detail"].startswith(name)


def test_each_is_a_dated_example_and_none_is_chosen(api):
    listed = api.get("dispatch/plans/", user="dispatcher").json()
    assert listed["chosen"] is None
    assert len(listed["plans"]) == 4
    assert all(one["example"] and one["slug"][-4:] in one["title"] for one in listed["plans"])
