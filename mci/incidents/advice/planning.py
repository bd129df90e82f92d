"""From a situation to a place for each patient: the least harm that the floors allow."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from mci.incidents.advice import _floors, _harm
from mci.incidents.advice._families import reunite
from mci.incidents.advice._harm import WEIGHTS, Weights
from mci.incidents.advice._loads import seats_together
from mci.incidents.advice._room import PLENTY, known_room, within_limit
from mci.incidents.advice.costs import Place
from mci.incidents.advice.situation import Color, Need, Site, Situation, Waiting
from mci.incidents.advice.solver import Cost, Group, Pool, solve
from triage.chart import Level

_Needs = dict[Need, list[Waiting]]
_Choices = dict[Need, dict[str, int]]  # Each hospital allowed, and the round that allowed it.


@dataclass(frozen=True)
class Problem:
    needs: dict[Need, list[Waiting]]
    groups: list[Group]  # One for each need.
    pools: dict[Hashable, Pool]
    limits: dict[Hashable, int]


def place_everyone(situation: Situation) -> dict[str, Place]:
    """By tag. Those who cannot be placed are left out."""
    return _place_everyone(situation, WEIGHTS)


def _place_everyone(situation: Situation, weights: Weights) -> dict[str, Place]:
    placed: dict[str, Place] = {}
    homes = dict(situation.family_at)
    for patients in _tiers(situation.waiting):
        color = patients[0].need.color
        slugs = _place_tier(patients, situation, weights, homes)
        sites = {site.slug: site for site in situation.sites}
        given: Counter[str] = Counter()
        for patient in patients:
            if slug := slugs.get(patient.tag):
                given[slug] += 1
                beyond = given[slug] > known_room(sites[slug], color)
                placed[patient.tag] = Place(slug, color, beyond)
        after = [_given(site, color, given[site.slug]) for site in situation.sites]
        situation = replace(situation, sites=after)
    return placed


def _tiers(waiting: list[Waiting]) -> Iterator[list[Waiting]]:
    """Those who compete for the same room on equal terms. No tier gives way to a later one."""
    tiers = defaultdict(list)
    for patient in waiting:
        need = patient.need
        # A red has a trauma center by floor 2, so only a yellow needs the first pick of them.
        ordinary = need._urgent or not _floors.has_claim_on_center(need)
        tiers[need._turn[:-1], need.color, ordinary].append(patient)
    return (tiers[key] for key in sorted(tiers))


def _given(site: Site, color: Color, count: int) -> Site:
    if not count:
        return site
    return replace(
        site,
        room=site.room and site.room | {color: site.room[color] - count},
        used=site.used | {color: site.used[color] + count},
        _due=site._due | {color: (*site._due.get(color, ()), *[site._ride] * count)},
        limit=site.limit and max(0, site.limit - count),
    )


def _place_tier(
    patients: list[Waiting], situation: Situation, weights: Weights, homes: dict[str, str]
) -> dict[str, str]:
    """Solve within what the floors allow now. If that fills a hospital, they may allow more:
    then keep it filled, and solve again. So the floors are true of the final plan."""
    needs, first = _by_need(patients), patients[0].need
    choices: _Choices = {need: {} for need in needs}
    filled: Counter[str] = Counter()
    counts: list[dict[Hashable, int]] = []
    pools = _pools(needs, situation, weights)
    problem, rounds = None, 0
    while _widen(choices, situation, filled, rounds):
        rounds += 1
        problem = _problem(needs, choices, pools, filled, situation, weights)
        counts = solve(problem.groups, problem.pools, problem.limits)
        for site in situation.sites:
            count = sum(taken.get(Place(site.slug, first.color), 0) for taken in counts)
            passed = (mark for mark in _floors.marks(first, site) if mark <= count)
            filled[site.slug] = max(passed, default=0)
    if problem is None:
        return {}

    slugs: dict[str, str] = {}
    for (need, alike), group, taken in zip(needs.items(), problem.groups, counts, strict=True):
        # The longest waiting take the best seats. A newcomer then adds a seat at the end, and
        # a departure takes one from the front, and neither moves anybody else.
        seats = sorted(
            (seat.unplaced, choices[need][place.slug], group.choices[place].harm + seat.harm, place)
            for place, count in taken.items()
            if isinstance(place, Place)
            for seat in pools[place].seats[:count]
        )
        slugs |= {p.tag: place.slug for p, (*_, place) in zip(alike, seats, strict=False)}
    reunite(patients, slugs, homes, situation.sites, choices, filled)
    return slugs


def _by_need(patients: list[Waiting]) -> _Needs:
    needs = defaultdict(list)
    for patient in patients:
        needs[patient.need].append(patient)
    return needs


def _widen(choices: _Choices, situation: Situation, filled: Counter[str], round_: int) -> bool:
    before = sum(map(len, choices.values()))
    for need, theirs in choices.items():
        for site in _floors.allowed(need, situation.sites, filled):
            theirs.setdefault(site.slug, round_)
    return sum(map(len, choices.values())) > before


def _pools(needs: _Needs, situation: Situation, weights: Weights) -> dict[Hashable, Pool]:
    count = sum(map(len, needs.values()))
    most_urgent = {need.color: need for need in reversed(needs)}
    return {
        Place(site.slug, color): Pool(_seats(need, site, count, situation, weights))
        for color, need in most_urgent.items()
        for site in situation.sites
    }


def _seats(
    need: Need, site: Site, count: int, situation: Situation, weights: Weights
) -> list[Cost]:
    if not need._urgent:
        count = min(count, _floors.most(need, site, situation.sites, spread=situation.spread))
    elif not site.comprehensive:
        count = 0
    together = seats_together(need, situation._units)
    queue = _harm.of_queuing(site, need.color, count, together, situation, weights)
    # A small scale's limit is passed only by one who has nowhere else to go.
    limit = PLENTY if need.level == Level.NO_AIRWAY else within_limit(site, PLENTY)
    return [Cost(unplaced=seat >= limit, harm=harm) for seat, harm in enumerate(queue)]


def _problem(
    needs: _Needs,
    choices: _Choices,
    pools: dict[Hashable, Pool],
    filled: Counter[str],
    situation: Situation,
    weights: Weights,
) -> Problem:
    groups = [
        Group(
            patients=len(patients),
            choices={
                Place(site.slug, need.color): Cost(
                    harm=_harm.of_going(need, site, situation, weights)
                )
                for site in situation.sites
                if site.slug in choices[need]
            },
            waiting=_waiting(need, weights),
        )
        for need, patients in needs.items()
    ]
    wanted = {place for group in groups for place in group.choices}
    kept: dict[Hashable, Pool] = {
        place: replace(pool, least=filled[place.slug])
        for place, pool in pools.items()
        if place in wanted and isinstance(place, Place)
    }
    return Problem(needs, groups, kept, limits={})


def _waiting(need: Need, weights: Weights) -> Cost:
    """Where a floor gives a patient a hospital, waiting is not weighed against it."""
    if need._urgent or _floors.has_claim_on_center(need):
        return Cost(unplaced=2)
    return Cost(harm=_harm.ticks(weights.left_waiting))


def problem_of(situation: Situation) -> Problem:
    """Deprecated: the planner solves one tier at a time. This is all of their first rounds."""
    needs = _by_need(situation.waiting)
    choices: _Choices = {need: {} for need in needs}
    _widen(choices, situation, Counter(), 0)
    pools = _pools(needs, situation, WEIGHTS)
    return _problem(needs, choices, pools, Counter(), situation, WEIGHTS)
