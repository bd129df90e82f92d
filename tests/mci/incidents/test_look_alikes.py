"""Field failures 22, 25, 26 and 35."""

import pytest

from tests.support.api import MUTUAL_AID, RECEIVING, Scene, command, passengers
from tests.support.spellings import ALIKE, ONE_UNIT, TWO_UNITS, UNALIKE


def flags(scene):
    patients = scene.board["patients"].items()
    return {tag: row["possibly_same_as"] for tag, row in patients if row["possibly_same_as"]}


@pytest.fixture
def pair(scene):
    scene.do("triage", tag="T0017", category="red")
    return scene.do("arrive", hospital=RECEIVING, patients=passengers("17"), by=RECEIVING)


@pytest.mark.parametrize(("known", "typed"), ALIKE)
def test_a_look_alike_is_applied_and_both_are_flagged(scene, known, typed):
    scene.do("triage", tag=known, category="red")
    assert scene.warnings("triage", tag=typed, category="green") == ["similar_tag"]
    assert flags(scene) == {known: [typed], typed: [known]}
    assert scene.patient(known)["category"] == "red"
    assert scene.warnings("triage", tag=typed, category="green") == []


@pytest.mark.parametrize("tags", UNALIKE)
def test_other_tags_are_not(scene, tags):
    assert scene.warnings("triage_group", tags=tags, category="red") == []


def test_no_run_of_consecutive_tags_raises_a_flag(scene):
    tags = [form.format(n) for n in range(120) for form in ("T{:04}", "S{}", "BC-{}", "26-{}")]
    scene.do("triage_group", tags=tags, category="green")
    assert flags(scene) == {}


def test_within_one_entry_and_one_backlog(scene):
    scene.do("triage_group", tags=["A1", "A01"], category="green")
    scene.batch([command("triage", tag=tag, category="red") for tag in ("B2", "B-2", "1")])
    assert flags(scene) == {
        **{"1": ["A01", "A1"], "A01": ["1", "A1"], "A1": ["1", "A01"]},
        **{"B-2": ["B2"], "B2": ["B-2"]},
    }


@pytest.mark.parametrize(
    ("type", "fields", "left"),
    [
        ("merge_patients", {"into": "T0017"}, {"T0017"}),
        ("keep_apart", {"other": "T0017"}, {"T0017", "17"}),
        ("correct_tag", {"new_tag": "71"}, {"T0017", "71"}),
    ],
)
def test_settling_a_pair_and_striking_that(scene, pair, type, fields, left):
    settled = scene.do(type, tag="17", **fields)
    assert (flags(scene), set(scene.board["patients"])) == ({}, left)
    scene.do("triage", tag="T0017", category="red")
    assert flags(scene) == {}
    scene.do("strike", command=settled["id"], reason="")
    assert flags(scene) == {"T0017": ["17"], "17": ["T0017"]}


def test_striking_the_slip_clears_the_other(scene, pair):
    scene.do("keep_apart", tag="17", other="T0017")
    scene.do("strike", command=pair["id"], reason="")
    assert (flags(scene), set(scene.board["patients"])) == ({}, {"T0017"})


def test_two_who_were_kept_apart_may_each_look_like_a_third(scene, pair):
    scene.do("keep_apart", tag="17", other="T0017")
    scene.do("triage", tag="T17", category="green")
    assert scene.patient("T17")["possibly_same_as"] == ["17", "T0017"]
    assert scene.refused("keep_apart", tag="17", other="17")["detail"].startswith("other:")


def test_a_merged_tag_is_still_looked_for(scene):
    scene.do("triage_group", tags=["BC-4", "T0017"], category="red")
    scene.do("merge_patients", tag="BC-4", into="T0017")
    scene.do("triage", tag="BC4", category="red")
    assert flags(scene) == {"BC4": ["T0017"], "T0017": ["BC4"]}


def test_a_tag_of_another_open_incident(api, scene):
    other, drill = Scene(api).declared(), Scene(api).declared(drill=True)
    other.do("triage_group", tags=["T1", "T2"], category="red")
    assert drill.warnings("triage_group", tags=["T1", "T3"], category="red") == []
    assert scene.warnings("triage", tag="T1", category="red") == ["tag_in_other_incident"]
    assert scene.warnings("triage_group", tags=["T1", "T3"], category="red") == []
    assert api.get("tag-uses/?tag=t2").json() == {"incidents": [other.id]}
    other.do("close")
    assert scene.warnings("triage", tag="T2", category="red") == []
    assert api.get("tag-uses/?tag=t2").json() == {"incidents": [scene.id]}


@pytest.mark.parametrize(("staged", "typed"), ONE_UNIT + TWO_UNITS)
def test_a_new_spelling_of_a_unit(scene, staged, typed):
    scene.do("set_unit", unit=staged, status="staged", kind="police")
    scene.depart(RECEIVING, "A1", unit=typed)
    units = {row["name"]: row["status"] for row in scene.board["units"].values()}
    left = scene.patient("A1")["unit"], scene.patient("A1")["mode"]
    if (staged, typed) in ONE_UNIT:
        assert (units, left) == ({staged: "en_route"}, (staged, "police"))
    else:
        assert (units, left) == ({staged: "staged", typed: "en_route"}, (typed, "ems"))


@pytest.mark.parametrize(
    ("colors", "marked"),
    [
        ("red green", "red"),
        ("red black", "red"),
        ("red yellow green", "red"),
        ("green red", None),
        ("red green green", None),
        ("red green red", None),
    ],
)
def test_a_lowered_color_is_marked_until_someone_looks(scene, colors, marked):
    for color in colors.split():
        scene.do("triage", tag="A1", category=color)
    scene.depart(RECEIVING, "A1")
    assert scene.patient("A1")["lowered_from"] == marked


def test_someone_who_had_not_seen_the_lowering_has_not_looked_at_it(scene):
    scene.do("triage", tag="A1", category="red")
    scene.do("triage", tag="A1", category="green")
    scene.do("triage", tag="A1", category="green", by=MUTUAL_AID, seen=1)
    assert scene.patient("A1")["lowered_from"] == "red"
