"""The one line that goes with each piece of advice. It says only what the board shows."""

from mci.incidents.advice import _asking, _harm
from mci.incidents.advice._floors import can_treat, is_near
from mci.incidents.advice._room import is_swamped, known_room, spill
from mci.incidents.advice.situation import Need, Site, Situation
from triage.chart import ROWS, Level

MOST_NAMED = 3


def for_going(
    need: Need, site: Site, situation: Situation, *, beyond: bool, reunited: bool = False
) -> str:
    kind = f"Level {'I' * site.trauma_level} trauma center" if site.trauma_level else "ER"
    if need.level == Level.NO_AIRWAY:
        kind = "closest comprehensive ER"
    line = kind + _room(need, site, beyond=beyond)
    parts = [f"{ROWS[need.level].label}: {line}" if need.level else line]
    if site._stale:
        parts.append("its answer is stale")
    parts += [f"{s} capability" for s in sorted(need.specialties & site.specialties)]
    if reunited:
        parts.append("with family")
    elif _spares_nearest(need, site, situation):
        parts.append("spares closer hospitals")
    line = f"{'; '.join(parts)}."
    if not is_near(site) and (nearer := _asking.instead_of(need, site, situation)):
        line += f" Ask {_names(nearer)} first."
    return line


def _room(need: Need, site: Site, *, beyond: bool) -> str:
    if not beyond and site.room is not None:
        return f" with {need.color} room"
    if not beyond:
        return ", which takes patients unasked at this scale"
    if site._refuses:
        return ", though on bypass"
    if is_swamped(site, need.color) or (site.room and spill(site, need.color)):
        return ", crowded by other patients"
    if site.limit is not None and known_room(site, need.color) == site.limit:
        return ", beyond its small scale limit"
    if site.room is None:
        return ", yet to answer" if site.polled else ", not yet asked"
    return f", beyond its {need.color} room"


def _spares_nearest(need: Need, site: Site, situation: Situation) -> bool:
    if not situation.spread or need._urgent or need.color != "green" or _harm.wants_center(need):
        return False
    return any(s._ride < site._ride and known_room(s, "green") for s in situation.sites)


def for_waiting(need: Need, situation: Situation, poll_next: list[str], *, room_far: bool) -> str:
    """`room_far` is whether a hospital that could treat them still has room."""
    able = [site for site in situation.sites if can_treat(need, site)]
    if not able:
        return "No hospital in the directory can take them. Ask the RHCC for more hospitals."
    # An unasked ER that holds a green back is not always among those polled next.
    unasked = [s for s in able if s.slug in poll_next] or [s for s in able if not s._asked]
    line = f"Known {need.color} room is far off." if room_far else f"No known {need.color} room."
    awaited = any(site.polled and site.room is None for site in able)
    if awaited:
        line += " Answers are awaited."
    if unasked:
        return f"{line} Poll {_names(unasked)}."
    return line if awaited else f"{line} Ask the RHCC for more hospitals."


def _names(sites: list[Site]) -> str:
    return ", ".join(site._label or site.slug for site in sites[:MOST_NAMED])
