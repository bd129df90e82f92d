import pytest

from tests.support.api import MUTUAL_AID, RECEIVING, ago, passengers


def summary(scene):
    return {tag: (p["category"], p["status"]) for tag, p in scene.board["patients"].items()}


class TestMerge:
    def test_both_tags_find_the_patient_also_from_a_device_that_was_offline(self, scene):
        scene.do("triage", tag="A1", category="yellow")
        scene.do("triage", tag="B1", category="yellow")
        scene.do("merge_patients", tag="B1", into="A1")
        scene.depart(RECEIVING, "B1", by=MUTUAL_AID, seen=3)
        assert summary(scene) == {"A1": ("yellow", "en_route")}
        assert scene.patient("A1")["other_tags"] == ["B1"]
        assert scene.board["aliases"] == {"B1": {"tag": "A1"}}
        assert scene.depart(RECEIVING, "B1") == ["tag_reused"]

    def test_it_lowers_nobody_even_if_one_device_entered_both(self, scene):
        scene.do("triage", tag="A1", category="red", device="one")
        scene.do("triage", tag="B1", category="green", device="one")
        assert scene.warnings("merge_patients", tag="A1", into="B1") == ["triage_conflict"]
        assert summary(scene) == {"B1": ("red", "on_scene")}
        scene.do("triage", tag="B1", category="green", seen=4)
        assert summary(scene) == {"B1": ("green", "on_scene")}

    def test_chains_and_crossed_merges_leave_one_patient(self, scene):
        scene.do("triage_group", tags=["A", "B", "C"], category="green")
        for tag, into in ["AB", "BC", "CA"]:
            scene.do("merge_patients", tag=tag, into=into)
        assert summary(scene) == {"C": ("green", "on_scene")}
        assert scene.patient("C")["other_tags"] == ["A", "B"]

    @pytest.mark.parametrize(("red", "green"), ["AB", "BA"])
    def test_the_more_urgent_stands_if_one_entry_names_both_tags(self, scene, red, green):
        scene.do("triage_group", tags=["A", "B"], category="yellow", device="one")
        scene.do("merge_patients", tag="B", into="A", device="one")
        both = passengers(red, category="red") + passengers(green, category="green")
        scene.do("depart", unit="M1", hospital=RECEIVING, patients=both, device="one")
        assert summary(scene) == {"A": ("red", "en_route")}

        before = scene.board
        for tag in "AB":  # Each has the row recomputed, starting from another tag.
            entry = scene.do("describe_patient", tag=tag, sex="male")
            scene.do("strike", command=entry["id"], reason="")
            assert scene.board == before

    def test_undoing_it_gives_each_tag_its_own_entries(self, scene):
        scene.do("triage_group", tags=["A", "B"], category="green")
        merge = scene.do("merge_patients", tag="B", into="A")
        scene.depart(RECEIVING, "B")
        scene.do("strike", command=merge["id"], reason="")
        assert summary(scene) == {"A": ("green", "on_scene"), "B": ("green", "en_route")}


class TestCorrect:
    def test_the_wrong_number_is_free_for_its_real_owner(self, scene):
        scene.do("triage", tag="017", category="red")
        scene.do("correct_tag", tag="017", new_tag="071")
        assert scene.warnings("triage", tag="017", category="green") == []
        assert summary(scene) == {"071": ("red", "on_scene"), "017": ("green", "on_scene")}

    def test_it_takes_only_what_its_author_had_seen(self, scene):
        scene.do("triage", tag="017", category="red", device="one", seen=1)
        scene.do("triage", tag="017", category="green", device="two", seen=1)
        scene.do("correct_tag", tag="017", new_tag="071", device="one", seen=1)
        assert summary(scene) == {"071": ("red", "on_scene"), "017": ("green", "on_scene")}

    def test_a_device_that_missed_the_correction_means_the_same_person(self, scene):
        scene.do("triage", tag="017", category="red", device="one")
        scene.do("correct_tag", tag="017", new_tag="071", device="one")
        scene.depart(RECEIVING, "017", device="two", seen=2)
        assert summary(scene) == {"071": ("red", "en_route")}

    def test_but_its_triage_may_be_the_real_owner(self, scene):
        scene.do("triage", tag="017", category="green", device="one")
        scene.do("correct_tag", tag="017", new_tag="071", device="one")
        scene.do("triage", tag="017", category="red", device="two", seen=2)
        assert summary(scene) == {"071": ("green", "on_scene"), "017": ("red", "on_scene")}

    def test_an_earlier_departure_that_comes_late_follows_it(self, scene):
        scene.do("triage", tag="017", category="red", at=ago(minutes=20))
        scene.do("correct_tag", tag="017", new_tag="071", by=RECEIVING)
        scene.depart(RECEIVING, "017", at=ago(minutes=10))
        assert summary(scene) == {"071": ("red", "en_route")}

    def test_twice_over_and_back(self, scene):
        scene.do("triage", tag="A", category="red")
        for tag, new_tag in ["AB", "BC", "CA"]:
            scene.do("correct_tag", tag=tag, new_tag=new_tag)
            assert summary(scene) == {new_tag: ("red", "on_scene")}

    @pytest.mark.parametrize(("misread", "other"), ["AB", "BA"])
    def test_a_merged_patients_other_tag_follows_them(self, scene, misread, other):
        scene.do("triage_group", tags=["A", "B"], category="red")
        scene.do("merge_patients", tag="B", into="A")
        merged = scene.board
        correction = scene.do("correct_tag", tag=misread, new_tag="C")
        assert scene.board["aliases"] == {other: {"tag": "C"}}
        strike = scene.do("strike", command=correction["id"], reason="")
        assert scene.board == merged
        scene.do("strike", command=strike["id"], reason="")

        scene.do("triage", tag=misread, category="green")
        scene.depart(RECEIVING, other)
        assert summary(scene) == {"C": ("red", "en_route"), misread: ("green", "on_scene")}

    def test_an_unseen_merge_follows_if_nobody_else_is_left(self, scene):
        scene.do("triage_group", tags=["A", "B"], category="red", device="one", seen=1)
        scene.do("merge_patients", tag="B", into="A", device="two", seen=1)
        scene.do("correct_tag", tag="A", new_tag="C", device="one", seen=2)
        scene.do("triage", tag="A", category="green")
        scene.depart(RECEIVING, "B")
        assert summary(scene) == {"C": ("red", "en_route"), "A": ("green", "on_scene")}

    def test_a_merge_with_the_real_owner_stays_with_them(self, scene):
        scene.do("triage", tag="A", category="red", device="one", seen=1)
        scene.do("triage_group", tags=["A", "B"], category="green", device="two", seen=1)
        scene.do("merge_patients", tag="B", into="A", device="two", seen=1)
        scene.do("correct_tag", tag="A", new_tag="C", device="one", seen=1)
        assert summary(scene) == {"C": ("red", "on_scene"), "A": ("green", "on_scene")}
        assert scene.board["aliases"] == {"B": {"tag": "A"}}

    def test_to_a_number_in_use_or_its_own(self, scene):
        scene.do("triage_group", tags=["A", "B"], category="green")
        assert scene.refused("correct_tag", tag="A", new_tag="a")["detail"].startswith("new_tag")
        assert scene.warnings("correct_tag", tag="A", new_tag="B") == ["tag_in_use"]


def test_two_people_under_one_number_are_split(scene):
    first = scene.do("triage", tag="A1", category="red")
    scene.do("arrive", hospital=RECEIVING, patients=passengers("A1"))
    second = scene.do("triage", tag="A1", category="green")
    split = {"tag": "A1", "new_tag": "A1-B"}

    everything = [step["command"] for step in scene.patient("A1")["history"]]
    assert scene.refused("split_patient", **split, entries=everything)["code"] == "invalid"
    scene.do("split_patient", **split, entries=[second["id"]])
    assert summary(scene) == {"A1": ("red", "arrived"), "A1-B": ("green", "on_scene")}

    scene.do("strike", command=second["id"], reason="")
    scene.do("strike", command=first["id"], reason="")
    assert summary(scene) == {"A1": (None, "arrived")}


def test_nobody_is_merged_into_themselves(scene):
    scene.do("triage", tag="SELF", category="red")
    assert scene.refused("merge_patients", tag="SELF", into="SELF")["detail"].startswith("into")
