"""A place in a plan, and the deprecated names for what one costs. The weights are in `_harm.py`."""

from dataclasses import replace
from typing import NamedTuple

from mci.incidents.advice import _floors, _harm
from mci.incidents.advice._harm import WEIGHTS
from mci.incidents.advice._queue import STAY_MINUTES
from mci.incidents.advice._room import PRESUMED, known_room
from mci.incidents.advice.situation import _UNKNOWN_MINUTES, Color, Need, Site, Situation
from mci.incidents.advice.solver import Cost
from triage.chart import ROWS, Level, Preference
from triage.destination import Candidate


class Place(NamedTuple):
    slug: str
    color: Color
    beyond_room: bool = False


# Deprecated, as is everything below. The planner reads none of it.
UNPLACED: dict[Color, int] = {"red": 3, "yellow": 2, "green": 1}
NOWHERE = 4
TRUNCAL_STEP = round(WEIGHTS.no_trauma_center * WEIGHTS.gravest)
RED_STEP = OTHER_STEP = round(WEIGHTS.no_trauma_center)
SPECIALTY = round(WEIGHTS.no_specialty)
FULL_HOSPITAL: dict[Color, int] = {
    "red": round(WEIGHTS.filling),
    "yellow": round(WEIGHTS.filling),
    "green": round(WEIGHTS.green_filling),
}
NEAREST_FOR_GREEN = round(WEIGHTS.green_at_nearest)
EACH_WALK_IN = WEIGHTS.walk_in
EACH_BEYOND_ROOM = round(STAY_MINUTES / PRESUMED[1]["red"])
NEAR_CENTERS = 3
UNKNOWN_MINUTES = _UNKNOWN_MINUTES


def room_at(site: Site, color: Color, wanted: int) -> int:
    """How many of the `wanted` this hospital is known to have room for."""
    return min(known_room(site, color), wanted)


def near_centers(sites: list[Site]) -> list[Site]:
    centers = [s for s in sites if s.trauma_level] or [s for s in sites if s.comprehensive]
    return max(list(filter(_floors.is_near, centers)), centers[:NEAR_CENTERS], key=len)


def seats(site: Site, place: Place, count: int, situation: Situation) -> list[Cost]:
    """The added cost of each further patient."""
    before = room_at(site, place.color, len(situation.waiting)) if place.beyond_room else 0
    queue = _harm.of_queuing(site, place.color, before + count, 1, situation, WEIGHTS)
    return [Cost(harm=harm) for harm in queue[before:]]


def cost_of(need: Need, site: Site, place: Place, situation: Situation) -> Cost:
    return Cost(harm=_harm.of_going(need, site, situation, WEIGHTS))


def fit(need: Need, site: Site) -> int:
    """The minutes that this hospital saves the patient, against an ER with nothing special."""
    plain = replace(site, trauma_level=None, specialties=frozenset())
    return round(_harm.mismatch(need, plain, WEIGHTS) - _harm.mismatch(need, site, WEIGHTS))


def special_fit(need: Need, site: Site) -> list[str]:
    return sorted(need.specialties & _harm.specialties_in_reach(site))


def chart_choices(level: Level) -> list[Preference]:
    return [choice for choice in ROWS[level].goes_to if not choice.specialty]


def chart_choice(level: Level, site: Site) -> Preference | None:
    """The best of the chart's choices for this row that the hospital satisfies."""
    candidate = Candidate(site.slug, site.minutes or 0, site.trauma_level)
    choices = chart_choices(level) if site.comprehensive else []
    return next((choice for choice in choices if candidate.fits(choice)), None)
