"""The planner against every possible plan, on small random boards."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mci.incidents.advice.planning import place_everyone, problem_of
from mci.incidents.advice.situation import COLORS, Need, Site, Situation, Waiting
from triage.chart import Level

by_color = st.fixed_dictionaries({color: st.integers(0, 2) for color in COLORS})
specialties = st.frozensets(st.sampled_from(["pediatric", "burn"]), max_size=1)


@st.composite
def situations(draw):
    small = draw(st.booleans())
    sites = []
    for number, minutes in enumerate(
        sorted(draw(st.lists(st.integers(3, 40), min_size=1, max_size=3)))
    ):
        level = draw(st.sampled_from([1, 2, None]))
        comprehensive = bool(level) or draw(st.booleans())
        sites.append(
            Site(
                slug=f"h{number}",
                minutes=minutes,
                comprehensive=comprehensive,
                trauma_level=level,
                specialties=draw(specialties),
                room=draw(st.none() | by_color),
                used=draw(by_color),
                limit=draw(st.integers(0, 2)) if small else None,
                takes_unasked=small and comprehensive,
                walk_ins=draw(st.integers(0, 3)),
                polled=True,
            )
        )
    colors = sorted(draw(st.lists(st.sampled_from(COLORS), max_size=5)), key=COLORS.index)
    waiting = [
        Waiting(
            f"P{number}",
            Need(
                color,
                level=draw(st.none() | st.sampled_from(Level)),
                injured=color == "red" and draw(st.booleans()),
                specialties=draw(specialties),
            ),
        )
        for number, color in enumerate(colors)
    ]
    return Situation(waiting, sites, spread=not small, family_at={})


def total_cost(problem, situation, plan):
    """None for a plan that breaks a room or a limit."""
    groups = dict(zip(problem.needs, problem.groups, strict=True))
    taken = Counter(place for place in plan if place)
    costs = [
        groups[patient.need].choices[place] if place else groups[patient.need].waiting
        for patient, place in zip(situation.waiting, plan, strict=True)
    ]
    shared = Counter()
    for place, count in taken.items():
        pool = problem.pools[place]
        shared[pool.shares] += count
        costs += pool.seats[:count]
        if count > len(pool.seats) or shared[pool.shares] > problem.limits.get(pool.shares, 99):
            return None
    return tuple(map(sum, zip(*costs, strict=True)))


@pytest.mark.slow
@settings(max_examples=300, deadline=None)
@given(situations())
def test_no_plan_is_better(situation):
    problem, placed = problem_of(situation), place_everyone(situation)
    groups = dict(zip(problem.needs, problem.groups, strict=True))
    plans = product(*([None, *groups[patient.need].choices] for patient in situation.waiting))
    costs = [cost for plan in plans if (cost := total_cost(problem, situation, plan)) is not None]
    ours = [placed.get(patient.tag) for patient in situation.waiting]
    assert total_cost(problem, situation, ours) == min(costs)


@pytest.mark.slow
@settings(max_examples=300, deadline=None)
@given(situations())
def test_the_most_reds_then_yellows_then_greens_get_known_room(situation):
    """This one knows the rulings, and nothing of the planner's costs."""

    def allowed(plan):
        sent = Counter(
            (site.slug, p.need.color)
            for p, site in zip(situation.waiting, plan, strict=True)
            if site
        )
        for site in situation.sites:
            for color in COLORS:
                room = site.room[color] if site.room else 99 * site.takes_unasked
                if sent[site.slug, color] > (room if site.comprehensive or color == "green" else 0):
                    return False
            if site.limit is not None and sum(sent[site.slug, c] for c in COLORS) > site.limit:
                return False
        return True

    def with_room(plan):
        colors = [p.need.color for p, site in zip(situation.waiting, plan, strict=True) if site]
        return [colors.count(color) for color in COLORS]

    placed, sites = place_everyone(situation), {site.slug: site for site in situation.sites}
    places = [placed.get(patient.tag) for patient in situation.waiting]
    ours = [sites[place.slug] if place and not place.beyond_room else None for place in places]
    every = product([None, *situation.sites], repeat=len(situation.waiting))
    assert allowed(ours)
    assert with_room(ours) == max(with_room(plan) for plan in every if allowed(plan))
    if any(site.comprehensive for site in situation.sites):
        assert all(p.tag in placed for p in situation.waiting if p.need.color == "red")
