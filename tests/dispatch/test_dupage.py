from functools import partial

import pytest

BLANK = "not specified"
# The 911 table, by its non-transport and assist cells.
PUBLIC = {
    ("Optional", BLANK): "1M 3M 13M 16M 17M 18M 20M 21M 25M 26M 29PD 30M 31M 32M",
    ("Yes", "If available / requested"): "2M 6M",
    (BLANK, BLANK): "4M 5M 11M",
    ("Yes", BLANK): "7M 14M 15M 22M 27M 28M",
    ("Yes or AA", "Yes or N/T"): "8M 9M 10M 19M 29M 29B DOA",
    ("Yes", "Optional"): "12M 23M",
    ("Yes", "Yes"): "24M",
    ("If no ambulance", "If no ambulance or N/T"): "IAM",
}
EVERY_CODE = " ".join(PUBLIC.values()).split()
LEVELS = ["ambulance", "ambulance_level", "non_transport_level"]


@pytest.fixture
def dupage(look_up):
    return partial(look_up, "central-dupage-2019")


def test_the_911_table(dupage):
    assert len(EVERY_CODE) == 36
    for cells, codes in PUBLIC.items():
        for code in codes.split():
            got = dupage(code)
            assert (got["non_transport"], got["assist"]) == cells, code
            ambulance = "Yes or N/T or AA" if code == "IAM" else "Yes"
            assert [got[name] for name in LEVELS] == [ambulance, "ALS", "BLS or ALS"]
            assert not got["contact_911_agency"]


def test_only_what_was_filled_down_is_marked_inferred(dupage):
    printed = {"1M": [], "10M": [], "29M": [], "IAM": LEVELS[1:2], "DOA": LEVELS[1:2]}
    for code in EVERY_CODE:
        assert dupage(code)["inferred"] == printed.get(code, LEVELS), code


def test_the_private_table(dupage):
    either = ["5M", "16M", "17M", "18M", "21M", "25M", "26M", "29M", "30M", "32M"]
    for code in set(EVERY_CODE) - {"IAM", "DOA"}:
        got = dupage(code, service="private")
        assert got["ambulance_level"] == ("BLS or ALS" if code in either else "ALS"), code
        assert got["contact_911_agency"] == (code in ("22M", "29B"))
        assert (got["inferred"], got["non_transport"]) == ([], None)
    assert dupage("IAM", 404, service="private")["code"] == "unknown_code"


def test_29b_is_a_bus(dupage):
    assert {dupage(typed)["complaint"] for typed in ("29B", "29-b", "029 B")} == {"Bus Accident"}


def test_when_the_nearest_ambulance_is_busy(dupage):
    got = dupage("4M", nearest_busy=True)
    assert got["ambulance"] == "The next closest"
    assert got["non_transport"] == "The nearest, at the same time"
    assert (got["non_transport_level"], got["inferred"]) == ("BLS or ALS", ["ambulance_level"])
    private = dupage("4M", service="private", nearest_busy=True)
    assert (private["ambulance"], list(private["answers"])) == ("Yes", ["service"])
