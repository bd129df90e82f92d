"""The floors, on generated boards and under generated weights.

What is expected is written from the text of docs/rulings.md, and uses nothing of the planner's.
"""

import os
from collections import Counter
from dataclasses import fields
from datetime import timedelta
from uuid import UUID

import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from hospitals.directory import Directory
from hospitals.models import Hospital
from mci.incidents._beds import Beds
from mci.incidents.advice._harm import WEIGHTS, Weights
from mci.incidents.advice.answer import _advise
from mci.incidents.advice.situation import situation_of
from mci.incidents.board.rows import Board, Room
from triage.chart import Level

COLORS = ["red", "yellow", "green"]
GRAVE = {"traumatic_arrest", "no_airway", "hypotension", "category_1"}
SEATS = {"als": 4, "bls": 4, None: 4, "air": 1, "police": 2, "van": 6, "bus": 30}


def seldom(value, usually=None):
    return st.sampled_from([usually] * 4 + [value])


def rooms(least, most):
    return st.builds(Room, **dict.fromkeys(COLORS, st.integers(least, most)))


def hospitals(minutes, free):
    each = {
        "minutes": st.sampled_from(minutes),
        "kind": st.sampled_from([1, 2, 2, "comprehensive", "comprehensive", "standby"]),
        "bypass": seldom(True, False),
        "pediatric": seldom(True),
        "free": free,
        "used": st.just(Room()) | rooms(0, 9),
        "walk_ins": st.sampled_from([0, 9, 40]),
        "polled": st.booleans(),
        "chased": seldom(True),
        "stale": seldom(True),
        "takes_nobody": seldom("evacuating"),
    }
    return st.lists(st.fixed_dictionaries(each), min_size=2, max_size=6)


# Most floors bite only where several near hospitals have answered, which chance seldom gives.
regions = st.one_of(
    hospitals([4, 9, 24, 25, 26, 35, 45, 46, 60], st.none() | rooms(0, 3) | rooms(-4, 3)),
    hospitals([4, 16, 25], rooms(1, 4) | st.just(Room(red=2, yellow=1, green=-3))),
    hospitals([9], rooms(2, 4)),
)
patients = st.fixed_dictionaries(
    {
        "category": st.sampled_from(["red", "red", "yellow", "yellow", "green", None]),
        "chart_level": st.sampled_from([*[None] * 16, *Level, Level.NO_AIRWAY, Level.NO_AIRWAY]),
        "injuries": st.sampled_from([[], ["medical"], ["burn"]]),
        "age_band": seldom("child"),
        "pregnant": seldom(True, False),
        "family": seldom("P0", ""),
    }
)
weights = st.just(WEIGHTS) | st.builds(
    Weights, **{one.name: st.sampled_from([0, 0.5, 3, 40, 500]) for one in fields(Weights)}
)


class Case:
    def __init__(self, scale, mass_violence, hospitals, patients, units):
        now = timezone.now()
        self.small, self.mass_violence = scale == "small", mass_violence
        self.hospitals = {f"h{number}": one for number, one in enumerate(hospitals)}
        self.patients = {f"P{number}": one for number, one in enumerate(patients)}
        self.units = {f"U{number}": kind for number, kind in enumerate(units)}
        self.directory, self.beds, rows = Directory(), {}, {}
        self.directory.hospitals = {}
        self.directory.travel_minutes = lambda _: {
            slug: one["minutes"] for slug, one in self.hospitals.items()
        }
        for slug, one in self.hospitals.items():
            center = one["kind"] in (1, 2)
            self.directory.hospitals[slug] = Hospital(
                slug=slug,
                name=slug,
                er="comprehensive" if center else one["kind"],
                trauma_level=one["kind"] if center else None,
                on_bypass=one["bypass"],
                pediatric=one["pediatric"],
            )
            said = {"at": now - timedelta(minutes=60 if one["stale"] else 0), "by": slug}
            self.beds[slug] = Beds(
                free=one["free"],
                used={UUID(int=1): one["used"]},
                reported=said if one["free"] else None,
                self_presented=one["walk_ins"],
                asked=one["polled"],
                takes_nobody=one["takes_nobody"],
            )
            rows[slug] = {"poll": "chased" if one["polled"] and one["chased"] else None}
        self.board = Board(
            incident={
                **{"declared_at": now, "declared_by": "fd", "department": "fd", "scale": scale},
                **{"estimated_patients": 9, "resource_hospital": None, "alternates": []},
                **{"small_scale_lead": "", "position": {"lat": 42, "lon": -88}},
                "mass_violence": mass_violence,
            },
            hospitals=rows,
            patients={
                tag: {**one, "first_seen_at": now, "history": []}
                for tag, one in self.patients.items()
            },
            units={
                name: {"name": name, "kind": kind, "status": "staged", "since": now}
                for name, kind in self.units.items()
            },
        )

    def advise(self, weights):
        self.advice = _advise(situation_of(self.board, self.directory, self.beds), 1, weights)
        self.to = {line.tag: line.hospital for line in self.advice.assignments}
        self.given = Counter((slug, self.color(tag)) for tag, slug in self.to.items())
        return self.advice

    # Of a patient

    def color(self, tag):
        return self.patients[tag]["category"] or ("red" if self.mass_violence else "yellow")

    def is_urgent(self, tag):
        return self.color(tag) == "red" or self.patients[tag]["chart_level"] in GRAVE

    def is_injured(self, tag):
        level, injuries = (self.patients[tag][name] for name in ("chart_level", "injuries"))
        return "burn" in injuries or (level != "medical" if level else injuries != ["medical"])

    def is_special(self, tag):
        one = self.patients[tag]
        special = one["age_band"] or one["pregnant"] or "burn" in one["injuries"]
        return special and self.is_injured(tag) and self.color(tag) != "green"

    def could_take(self, tag):
        any_er = self.color(tag) == "green" and not self.is_urgent(tag)
        return [slug for slug in self.open_ers(any_er=any_er) if not self.refuses(slug)]

    # Of a hospital

    def open_ers(self, any_er=False):
        return [
            slug
            for slug, one in self.hospitals.items()
            if not one["takes_nobody"] and (any_er or one["kind"] != "standby")
        ]

    def refuses(self, slug):
        one = self.hospitals[slug]
        accepts = one["free"] and any(left > 0 for _, left in one["free"])
        return self.small and one["bypass"] and not accepts

    def minutes(self, slug):
        return self.hospitals[slug]["minutes"]

    def is_center(self, slug):
        return self.hospitals[slug]["kind"] in (1, 2)

    def is_stale(self, slug):
        return self.hospitals[slug]["free"] and self.hospitals[slug]["stale"]

    def is_asked(self, slug):
        return self.hospitals[slug]["polled"] or self.hospitals[slug]["free"]

    def at_limit(self, slug):
        return self.small and Counter(self.to.values())[slug] >= 2

    def left(self, slug, color, given):
        """Greens with no room take yellow beds, and whoever is then left over takes red ones."""
        free = {c: left - given[slug, c] for c, left in self.hospitals[slug]["free"]}
        crowd = min(0, free["yellow"] + min(0, free["green"])) if color == "red" else 0
        return free[color] + crowd

    def has_room(self, slug, color, given=None):
        answered = self.hospitals[slug]["free"] and not self.at_limit(slug)
        return answered and self.left(slug, color, self.given if given is None else given) > 0

    def is_no_reason(self, slug, color):
        """It has room, is one or two over, or is silent and not plainly full."""
        if self.at_limit(slug):
            return False
        if self.hospitals[slug]["free"]:
            return self.left(slug, color, self.given) >= -2
        load = {c: n + self.given[slug, c] for c, n in self.hospitals[slug]["used"]}
        return load[color] < 10 and (color != "red" or load["yellow"] <= 4 >= load["green"] / 2.5)


cases = st.builds(
    Case,
    scale=st.sampled_from(["large", "large", "small"]),
    mass_violence=st.booleans(),
    hospitals=regions,
    patients=st.lists(patients, min_size=1, max_size=14),
    units=st.lists(st.sampled_from(list(SEATS)), max_size=4),
)
LENGTH = settings(max_examples=250 * int(os.environ.get("MCI_TEST_EXAMPLES", 1)), deadline=None)


def assert_floors(case, tag):
    to, color, able = case.to.get(tag), case.color(tag), case.could_take(tag)
    near = [slug for slug in able if case.minutes(slug) <= 25]
    with_room = [slug for slug in able if case.has_room(slug, color)]

    if case.is_urgent(tag) and case.open_ers():
        assert to, "2: always has a destination"
    if case.patients[tag]["chart_level"] == "no_airway" and to:
        assert to in case.open_ers()
        assert case.minutes(to) == min(map(case.minutes, case.open_ers())), "1"
        return

    if case.is_special(tag):
        # An ordinary yellow who takes the last bed is no excuse.
        ahead = [t for t in case.to if case.is_urgent(t) or case.is_special(t)]
        given = Counter((case.to[t], case.color(t)) for t in ahead)
        if any(case.is_center(slug) and case.has_room(slug, color, given) for slug in near):
            assert to in filter(case.is_center, near), "6"
    if not to:
        return
    assert to in (able or case.open_ers()), "4, 8, and only comprehensive ERs"

    if case.is_urgent(tag):
        holding = [slug for slug in near if case.is_no_reason(slug, color)]
        if case.is_injured(tag) and any(map(case.is_center, holding)):
            assert to in filter(case.is_center, near), "2: such a trauma center"
        elif holding and not (case.is_injured(tag) and case.is_center(to)):
            assert to in near, "2: no farther"

    if color == "red" and not case.is_injured(tag) and case.is_center(to):
        assert all(case.minutes(slug) >= case.minutes(to) for slug in with_room), "3"

    free = case.hospitals[to]["free"]
    if color == "red" and free and case.left(to, "red", Counter()) <= 0 < free.red:
        better = [s for s in with_room if case.is_center(s) or not case.is_injured(tag)]
        assert not set(better) & set(near), "5"

    if case.minutes(to) > 45:
        assert all(case.is_asked(s) for s in able if case.minutes(s) < case.minutes(to)), "7"

    if case.is_stale(to):
        assert to in case.advice.ask_first, "8: asked again"
        alike = ("kind", "minutes", "pediatric")
        for slug in with_room:
            twin = all(case.hospitals[slug][one] == case.hospitals[to][one] for one in alike)
            assert case.is_stale(slug) or not twin, "8: counts for less"


@pytest.mark.slow
@LENGTH
@given(cases, weights)
def test_every_floor_holds_whatever_the_weights(case, weights):
    case.advise(weights)
    for tag in case.patients:
        assert_floors(case, tag)
    for slug in (slug for slug, count in Counter(case.to.values()).items() if count > 2):
        if case.small:  # The limit gives way only to the airway, or when all else is as full.
            third = [tag for tag, to in case.to.items() if to == slug]
            assert all(map(case.is_urgent, third))


@pytest.mark.slow
@LENGTH
@given(cases, weights)
def test_loads_carry_the_assignments_and_every_line_is_true(case, weights):
    advice = case.advise(weights)
    assert sorted([*case.to, *(line.tag for line in advice.unplaced)]) == sorted(case.patients)
    carried = [(tag, load.hospital) for load in advice.loads for tag in load.tags]
    assert sorted(carried) == sorted(case.to.items())
    units = [load.unit for load in advice.loads if load.unit]
    assert len(units) == len(set(units))
    urgent = [case.is_urgent(load.tags[0]) for load in advice.loads]
    assert urgent == sorted(urgent, reverse=True)
    for load in advice.loads:
        kind, colors = case.units[load.unit] if load.unit else None, set(map(case.color, load.tags))
        if any(map(case.is_urgent, load.tags)):
            assert (len(load.tags), kind in ("als", "bls", "air", None)) == (1, True)
        elif colors != {"green"}:
            assert (len(load.tags) <= 2, kind in ("als", "bls", None)) == (True, True)
        assert len(load.tags) <= SEATS[kind]

    within = Counter(
        (a.hospital, case.color(a.tag)) for a in advice.assignments if not a.beyond_room
    )
    for (slug, color), count in within.items():
        answered = case.hospitals[slug]["free"]
        assert count <= (case.left(slug, color, Counter()) if answered else 2 * case.small)

    beyond = {line.tag for line in advice.assignments if line.beyond_room}
    lines = [(line, [line.tag]) for line in advice.assignments]
    for line, tags in [*lines, *((load, load.tags) for load in advice.loads)]:
        one, reason = case.hospitals[line.hospital], line.reason
        has_room = bool(one["free"]) and not beyond & set(tags)
        assert (f"with {case.color(tags[0])} room" in reason) == has_room
        assert ("trauma center" in reason) <= case.is_center(line.hospital)
        assert ("stale" in reason) == bool(case.is_stale(line.hospital))
        assert ("yet to answer" in reason) <= (one["polled"] and not one["free"])
        assert ("not yet asked" in reason) <= (not case.is_asked(line.hospital))
        unasked = [
            slug
            for slug in set(case.could_take(tags[0])) & set(case.open_ers())
            if case.minutes(slug) < line.minutes and not case.is_asked(slug)
        ]
        if line.minutes > 25 and unasked:
            assert (" first." in reason, set(unasked) <= set(advice.ask_first)) == (True, True)
