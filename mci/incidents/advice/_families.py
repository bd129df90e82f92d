"""Brings a family to its most urgent member's hospital, where that costs no one."""

from collections import Counter
from collections.abc import Container, Mapping

from mci.incidents.advice._harm import WEIGHTS, mismatch
from mci.incidents.advice._room import known_room
from mci.incidents.advice.situation import Need, Site, Waiting


def reunite(
    patients: list[Waiting],
    slugs: dict[str, str],
    homes: dict[str, str],
    sites: list[Site],
    allowed: Mapping[Need, Container[str]],
    filled: Counter[str],
) -> None:
    """Within one tier and its floors. Changes `slugs`, and adds to `homes`."""
    by_slug = {site.slug: site for site in sites}

    def may_move(need: Need, old: Site, new: Site) -> bool:
        """A longer ride costs a green nothing. It costs anyone else."""
        hurried = need._urgent or need.color != "green"
        return (
            new.slug in allowed[need]
            and mismatch(need, new, WEIGHTS) <= mismatch(need, old, WEIGHTS)
            and not (hurried and new._ride > old._ride)
        )

    for patient in patients:
        if not (patient.family and patient.tag in slugs):
            continue
        now = by_slug[slugs[patient.tag]]
        home = by_slug.get(homes.setdefault(patient.family, now.slug), now)
        if home is now or not may_move(patient.need, now, home):
            continue
        given = Counter(slugs.values())
        has_room = given[home.slug] < known_room(home, patient.need.color)
        if has_room and given[now.slug] > filled[now.slug]:
            slugs[patient.tag] = home.slug
            continue
        for other in reversed(patients):
            there = slugs.get(other.tag) == home.slug and not other.family
            if there and may_move(other.need, home, now):
                slugs[patient.tag], slugs[other.tag] = home.slug, now.slug
                break
