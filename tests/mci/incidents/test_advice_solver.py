"""The solver against every possible plan, and the names that earlier programs call."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mci.incidents.advice import costs
from mci.incidents.advice.costs import Place
from mci.incidents.advice.planning import place_everyone, problem_of
from mci.incidents.advice.situation import Need, Site, Situation, Waiting
from mci.incidents.advice.solver import Cost, Group, Pool, solve
from triage.chart import Level

prices = st.builds(lambda last, harm: Cost(last, harm=harm), st.integers(0, 1), st.integers(0, 9))
seats = st.lists(prices, max_size=3).map(sorted)
groups = st.builds(
    Group, st.integers(1, 2), st.dictionaries(st.sampled_from("abc"), prices), prices
)


def total_cost(groups, pools, limits, plan):
    """None for a plan that breaks a room or a limit."""
    each = [group for group in groups for _ in range(group.patients)]
    found = [g.choices[pool] if pool else g.waiting for g, pool in zip(each, plan, strict=True)]
    shared = Counter()
    for name, pool in pools.items():
        count = plan.count(name)
        shared[pool.shares] += count
        found += pool.seats[:count]
        if not pool.least <= count <= len(pool.seats):
            return None
    if any(shared[key] > limit for key, limit in limits.items()):
        return None
    return tuple(map(sum, zip(*found, strict=True)))


@pytest.mark.slow
@settings(max_examples=150, deadline=None)
@given(st.lists(groups, min_size=1, max_size=3), seats, seats, seats, st.integers(0, 3))
def test_no_plan_is_better(groups, a, b, c, limit):
    owed = min(len(a), groups[0].patients) if "a" in groups[0].choices else 0
    pools = {"a": Pool(a, least=owed), "b": Pool(b, "shared"), "c": Pool(c, "shared")}
    problem = groups, pools, {"shared": limit}
    plans = product(*([None, *group.choices] for group in groups for _ in range(group.patients)))
    best = min(cost for plan in plans if (cost := total_cost(*problem, plan)) is not None)
    ours = []
    for group, taken in zip(groups, solve(*problem), strict=True):
        ours += [*Counter(taken).elements(), *[None] * (group.patients - sum(taken.values()))]
    assert total_cost(*problem, ours) == best


def test_the_released_names_answer_from_the_same_planner():
    def site(slug, minutes, level):
        room, used = {"red": 1, "yellow": 0, "green": 0}, {"red": 0, "yellow": 0, "green": 0}
        burn = frozenset(["burn"])
        return Site(slug, minutes, True, level, burn, room, used, None, False, 0, True)

    er, center = site("er", 5, None), site("center", 10, 1)
    need = Need("red", injured=True, specialties=frozenset(["burn"]))
    situation = Situation([Waiting("A", need), Waiting("B", need)], [er, center], True, {})
    within, beyond = Place("center", "red"), Place("center", "red", beyond_room=True)

    assert place_everyone(situation) == {"A": within, "B": beyond}
    problem = problem_of(situation)
    assert solve(problem.groups, problem.pools, problem.limits) == [{within: 2}]
    assert solve([], {}, {}) == []
    assert (costs.room_at(center, "red", 5), costs.near_centers([er, center])) == (1, [center])
    assert costs.seats(center, within, 1, situation) < costs.seats(center, beyond, 1, situation)
    assert costs.cost_of(need, center, within, situation) == problem.groups[0].choices[within]
    assert costs.fit(need, center) > costs.fit(need, er) > 0
    assert costs.special_fit(need, er) == ["burn"]
    assert costs.chart_choice(Level.CATEGORY_1, center).trauma_level == 1
