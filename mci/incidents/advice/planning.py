"""From a situation to a place for each patient."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from operator import add

from mci.incidents.advice import costs
from mci.incidents.advice.costs import Place
from mci.incidents.advice.situation import COLORS, Need, Site, Situation, Waiting
from mci.incidents.advice.solver import Cost, Group, Pool, solve


@dataclass(frozen=True)
class Problem:
    needs: dict[Need, list[Waiting]]
    groups: list[Group]  # One for each need.
    pools: dict[Hashable, Pool]
    limits: dict[Hashable, int]


def problem_of(situation: Situation) -> Problem:
    needs = defaultdict(list)
    for patient in situation.waiting:
        needs[patient.need].append(patient)
    wanted = Counter(patient.need.color for patient in situation.waiting)

    places = [
        (site, Place(site.slug, color), room)
        for site in situation.sites
        for color in COLORS
        if (room := costs.room_at(site, color, wanted[color]))
    ]
    # A red never waits on a poll.
    places += [
        (site, Place(site.slug, "red", beyond_room=True), wanted["red"])
        for site in costs.near_centers(situation.sites)
    ]
    groups = [
        Group(
            patients=len(patients),
            choices={
                place: costs.cost_of(need, site, place, situation)
                for site, place, _ in places
                if place.color == need.color
            },
            waiting=Cost(costs.NOWHERE if need.color == "red" else costs.UNPLACED[need.color]),
        )
        for need, patients in needs.items()
    ]
    pools: dict[Hashable, Pool] = {
        place: Pool(
            costs.seats(site, place, room, situation), None if place.beyond_room else site.slug
        )
        for site, place, room in places
    }
    limits: dict[Hashable, int] = {s.slug: s.limit for s in situation.sites if s.limit is not None}
    return Problem(needs, groups, pools, limits)


def place_everyone(situation: Situation) -> dict[str, Place]:
    """By tag. Those who cannot be placed are left out."""
    problem = problem_of(situation)
    counts = solve(problem.groups, problem.pools, problem.limits)
    placed: dict[str, Place] = {}
    for patients, group, taken in zip(problem.needs.values(), problem.groups, counts, strict=True):
        # The longest waiting take the best seats. A newcomer then adds a seat at the end, and
        # a departure takes one from the front, and neither moves anybody else.
        seats = sorted(
            (tuple(map(add, group.choices[place], seat)), place)
            for place, count in taken.items()
            for seat in problem.pools[place].seats[:count]
            if isinstance(place, Place)
        )
        placed |= {p.tag: place for p, (_, place) in zip(patients, seats, strict=False)}
    _reunite(situation, placed)
    return placed


def _reunite(situation: Situation, placed: dict[str, Place]) -> None:
    """Bring each family to its most urgent member's hospital, where that costs no one."""
    sites = {site.slug: site for site in situation.sites}
    home = dict(situation.family_at)
    for patient in situation.waiting:
        now = placed.get(patient.tag)
        if not (patient.family and now):
            continue
        there = sites.get(home.setdefault(patient.family, now.slug))
        if there is None or there.slug == now.slug or now.beyond_room:
            continue
        if not _no_worse(patient.need, there, sites[now.slug]):
            continue
        wanted = Place(there.slug, patient.need.color)
        if _has_spare_room(there, wanted, placed):
            placed[patient.tag] = wanted
            continue
        for other in reversed(situation.waiting):
            if (
                placed.get(other.tag) == wanted
                and not other.family
                and _no_worse(other.need, sites[now.slug], there)
            ):
                placed[patient.tag], placed[other.tag] = wanted, now
                break


def _no_worse(need: Need, new: Site, old: Site) -> bool:
    """A longer ride costs a green nothing. It costs anyone else."""
    farther = (new.minutes or 0) > (old.minutes or 0)
    return costs.fit(need, new) >= costs.fit(need, old) and (need.color == "green" or not farther)


def _has_spare_room(site: Site, place: Place, placed: dict[str, Place]) -> bool:
    here = [other for other in placed.values() if other.slug == site.slug]
    one_more = here.count(place) + 1
    within_limit = site.limit is None or len(here) < site.limit
    return within_limit and costs.room_at(site, place.color, one_more) == one_more
