"""What each place costs each patient. Every weight of the advice is here."""

from functools import cache
from typing import NamedTuple
from zlib import crc32

from mci.incidents.advice.situation import CANNOT_WAIT, Color, Need, Site, Situation
from mci.incidents.advice.solver import Cost
from triage.chart import REACH_MINUTES, ROWS, Level, Preference
from triage.destination import Candidate

# Any falling weights put the colors in strict order, since a place holds one patient of any color.
UNPLACED: dict[Color, int] = {"red": 3, "yellow": 2, "green": 1}
NOWHERE = 4  # A red with no hospital at all, which is worse than one beyond known room.

# For each step down the chart's order of choices. Fit for a red outweighs fit for anyone else.
TRUNCAL_STEP, RED_STEP, OTHER_STEP, SPECIALTY = 200, 100, 10, 1

# Minutes of extra travel that are worth it...
FULL_HOSPITAL: dict[Color, int] = {"red": 0, "yellow": 20, "green": 40}  # ...to avoid a full one
NEAREST_FOR_GREEN = 20  # ...to keep a green from the hospital that the walk-ins will reach
EACH_WALK_IN = 1  # ...for each walk-in already there (reds excepted)
EACH_BEYOND_ROOM = 6  # ...for each red already beyond a hospital's known room

NEAR_CENTERS = 3  # Reds beyond known room go to at least this many, and to all within reach.
UNKNOWN_MINUTES = 30  # Where no position is known, with a minute more for each place in the order.
_TENTHS = 10


class Place(NamedTuple):
    slug: str
    color: Color
    beyond_room: bool = False


def room_at(site: Site, color: Color, wanted: int) -> int:
    """How many of the `wanted` this hospital is known to have room for."""
    if color != "green" and not site.comprehensive:
        return 0
    if site.room is not None:
        return max(0, min(site.room[color], wanted))
    return wanted if site.takes_unasked else 0


def near_centers(sites: list[Site]) -> list[Site]:
    centers = [s for s in sites if s.trauma_level] or [s for s in sites if s.comprehensive]
    in_reach = [s for s in centers if s.minutes is not None and s.minutes <= REACH_MINUTES]
    return max(in_reach, centers[:NEAR_CENTERS], key=len)


def seats(site: Site, place: Place, count: int, situation: Situation) -> list[Cost]:
    """The added cost of each further patient, which is what spreads the load."""
    used = site.used[place.color]
    if place.beyond_room:
        over = max(0, -site.room["red"]) if site.room is not None else used
        steps = range(over, over + count)
        return [Cost(red_travel=step * EACH_BEYOND_ROOM * _TENTHS) for step in steps]
    if not situation.spread or site.room is None:
        return [Cost()] * count
    full = FULL_HOSPITAL[place.color] * _TENTHS / (used + site.room[place.color])
    return [Cost(other_travel=round(full * (used + seat))) for seat in range(count)]


def cost_of(need: Need, site: Site, place: Place, situation: Situation) -> Cost:
    order = situation.sites.index(site)
    minutes = UNKNOWN_MINUTES + order if site.minutes is None else site.minutes
    if situation.spread and need.color != "red":
        minutes += site.walk_ins * EACH_WALK_IN
        nearest = next((one for one in situation.sites if one.comprehensive), None)
        minutes += NEAREST_FOR_GREEN if need.color == "green" and site is nearest else 0
    travel = round(minutes * _TENTHS)
    urgent = need.color == "red" or need.level in CANNOT_WAIT
    return Cost(
        unplaced=UNPLACED["red"] if place.beyond_room else 0,
        unfit=-fit(need, site),
        red_travel=travel if urgent else 0,
        other_travel=0 if urgent else travel * UNPLACED[need.color],
        # Leaves one best plan, so that equal ones do not trade places as the board changes.
        tie=crc32(f"{_name(need)} {place}".encode()) % 1000,
    )


def _name(need: Need) -> str:
    """The same in every process, which a set's order is not."""
    return f"{need.level} {need.injured} {need.truncal} {sorted(need.specialties)}"


def fit(need: Need, site: Site) -> int:
    """A gain and not a penalty, so that special needs never make someone the one left waiting."""
    step = TRUNCAL_STEP if need.truncal else RED_STEP if need.color == "red" else OTHER_STEP
    if need.level:
        choices = chart_choices(need.level)
        choice = chart_choice(need.level, site)
        steps = len(choices) - 1 - choices.index(choice) if choice else 0
    else:
        steps = 0
    if need.truncal or (need.injured and not need.level):
        steps = max(steps, int(site.trauma_level is not None))
    return steps * step + len(special_fit(need, site)) * SPECIALTY


def special_fit(need: Need, site: Site) -> list[str]:
    """Capability counts only within reach: nobody should pass a dozen ERs for it."""
    in_reach = site.minutes is None or site.minutes <= REACH_MINUTES
    return sorted(need.specialties & site.specialties) if in_reach else []


@cache
def chart_choices(level: Level) -> list[Preference]:
    return [choice for choice in ROWS[level].goes_to if not choice.specialty]


def chart_choice(level: Level, site: Site) -> Preference | None:
    """The best of the chart's choices for this row that the hospital satisfies."""
    candidate = Candidate(site.slug, site.minutes or 0, site.trauma_level)
    choices = chart_choices(level) if site.comprehensive else []
    return next((choice for choice in choices if candidate.fits(choice)), None)
