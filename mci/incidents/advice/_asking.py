"""Whose answer could spare somebody a long ride or a wait."""

from collections.abc import Iterable

from mci.incidents.advice._floors import FAR_MINUTES, can_treat, is_near
from mci.incidents.advice.situation import Need, Site, Situation

AT_LEAST = 3  # For someone with no room, however far the nearest that could be asked.
WORTH_SPARING_MINUTES = 10


def in_doubt(site: Site) -> bool:
    return site._stale or (site.room is None and not (site.takes_unasked and site.polled))


def instead_of(need: Need, site: Site, situation: Situation) -> list[Site]:
    """The nearer hospitals whose answer could shorten this ride."""
    if not is_near(site):
        within = site._ride
    elif situation.spread and (need._urgent or need.color != "green"):
        within = site._ride - WORTH_SPARING_MINUTES
    else:
        return []
    doubtful = _doubtful(need, situation, any_er=site._ride > FAR_MINUTES)
    return [other for other in doubtful if other._ride < within]


def for_room(need: Need, situation: Situation) -> list[Site]:
    """For someone who is waiting, or going beyond known room."""
    doubtful = _doubtful(need, situation, any_er=False) or _doubtful(need, situation, any_er=True)
    return max([site for site in doubtful if is_near(site)], doubtful[:AT_LEAST], key=len)


def _doubtful(need: Need, situation: Situation, *, any_er: bool) -> list[Site]:
    return [
        site
        for site in situation.sites
        if in_doubt(site) and can_treat(need, site) and (any_er or site.comprehensive)
    ]


def ask_first(
    situation: Situation, outcomes: Iterable[tuple[Need, Site | None, bool]]
) -> list[str]:
    """Closest first. Each outcome is a need, its hospital, and whether that is beyond its room."""
    wanted: list[Site] = []
    for need, site, beyond in outcomes:
        wanted += [other for other in situation.sites if other._stale and is_near(other)]
        if site:
            wanted += instead_of(need, site, situation)
            wanted += [site] if site._stale or (beyond and in_doubt(site)) else []
        # A red who goes to a silent hospital needs that one's answer, and none from farther off.
        if not site or (beyond and not in_doubt(site)):
            wanted += for_room(need, situation)
    slugs = {site.slug for site in wanted}
    return [site.slug for site in situation.sites if site.slug in slugs]
