"""Figures and ages that mean what they say."""

import pytest

from forms_app.after_action.content import Facts
from tests.forms_app.test_papers import at, text_of
from tests.support.api import LEAD, RECEIVING, Scene, sign_in

pytestmark = pytest.mark.slow  # Each typesets a form.


@pytest.fixture
def scene(api):
    return Scene(api).declared(at=at("10:00"))


def review(scene, client):
    sign_in(client, LEAD)
    return client.get(f"/incidents/{scene.id}/").text


@pytest.mark.parametrize(
    ("born", "age"),
    [
        ("2026-07-04", "Newborn"),
        ("2026-07-01", "3 d"),
        ("2026-06-10", "3 wk"),
        ("2026-02-04", "5 mo"),
        ("2026-02-05", "4 mo"),
        ("2024-07-05", "23 mo"),
        ("2024-07-04", "2"),
    ],
)
def test_ages(scene, born, age):
    scene.depart(RECEIVING, "AB-1", category="red")
    scene.do("identify", tag="AB-1", date_of_birth=born)
    assert f"AB-1 {age} Red" in text_of(scene, "hics-254")
    assert f"Age {age} First" in text_of(scene, "abbreviated-report")


def test_those_who_need_no_color_are_not_called_untriaged(scene, client):
    scene.do("describe_patient", tag="C1", chart={"kind": "trauma", "criteria": ["ejection"]})
    scene.do("enroll", roll="bus", tag="S1", injured=False)
    scene.depart(RECEIVING, "C1", "S1")
    for form in ("field-log", "ed-log"):
        text = text_of(scene, form)
        assert "Untriaged 0 Charted 1 Uninjured 1" in text
        assert "C1 (Category II), S1 (uninjured)" in text
    assert "Not triaged 0 Charted 1 Uninjured 1" in text_of(scene, "after-action")
    assert "1 charted sent; 1 uninjured sent" in text_of(scene, "ohare-log")
    assert "C1 Category II" in text_of(scene, "hics-254")
    assert (
        "0 not yet triaged, 1 charted, 1 uninjured" in scene.api.get(f"{scene.path}have.xml").text
    )
    assert "Untriaged" not in review(scene, client)

    scene.depart(RECEIVING, "U1")
    assert "Untriaged 1 Charted 1" in text_of(scene, "field-log")
    assert "Untriaged 1" in review(scene, client)


def test_a_report_that_an_earlier_release_froze_keeps_its_figures():
    counts = {
        "Total patients": 3,
        "Red": 1,
        "Yellow": 0,
        "Green": 0,
        "Deceased": 0,
        "Not triaged": 2,
    }
    stored = {"date": "07/04/2026", "time": "10:00", "department": "", "description": ""}
    stored |= {"scale": "small", "counts": dict(sorted(counts.items())), "answers": {}}
    assert list(Facts.model_validate(stored).counts.items()) == list(counts.items())


@pytest.mark.parametrize(
    ("form", "roll"),
    [
        *(
            (form, "bus")
            for form in ("field-log", "ed-log", "after-action", "ohare-log", "bus-log")
        ),
        *((form, "census") for form in ("hics-254", "hics-255")),
    ],
)
def test_a_pair_has_a_line_until_it_is_settled(scene, client, form, roll):
    scene.do("enroll", roll=roll, tag="T0017")
    scene.do("triage", tag="17", category="red")
    line = "Possibly the same person, so the totals may be too high: 17 and T0017."
    assert (line in text_of(scene, form), line in review(scene, client)) == (True, True)
    scene.do("keep_apart", tag="17", other="T0017")
    assert "Possibly" not in text_of(scene, form)


def test_the_bus_log_counts_tagged_children_and_lists_unknown_ages_apart(scene):
    scene.do("enroll", roll="bus", tag="S1", injured=True)
    scene.do("revise", bus_category="A", bus_riders=4)
    for tag, age_band in {"K2": "child", "K3": "child", "DRIVER": "adult"}.items():
        scene.do("describe_patient", tag=tag, age_band=age_band)
    scene.do("triage", tag="K3", category="black")
    scene.depart(RECEIVING, "S1", "K2", "DRIVER", "U4", category="yellow")
    counted, apart = text_of(scene, "bus-log").split("Not known to be from the bus")
    assert (
        "On the roster 1 Tagged, not on the roster 2 Deceased on scene 1 "
        "Transported 2 Released 0 Not accounted for 1"
    ) in counted
    assert "K2 Injured En route to Condell" in counted
    assert "K3 Injured Deceased on scene" in counted
    assert ("U4" in counted, "U4" in apart, "DRIVER" in counted + apart) == (False, True, False)
