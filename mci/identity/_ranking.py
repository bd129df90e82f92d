"""Puts the people who fit in order, and holds back a list that would only be a crowd."""

from typing import NamedTuple

from mci.identity._asking import Asked
from mci.identity._candidates import candidates
from mci.identity._index import Place
from mci.identity._models import Person
from mci.identity._weighing import Fit, weigh

MOST = 20
MOST_BY_ONE_DETAIL = 10


class Ranked(NamedTuple):
    place: Place
    drill: bool
    fit: Fit


def rank(asked: Asked, *, drill: bool | None = None) -> tuple[list[Ranked], bool]:
    """The best first, and whether more fit than these. Unlogged, for this package alone."""
    people = Person.objects.filter(pk__in=candidates(asked, drill=drill))
    rows = people.order_by("-first_seen_at", "tag").values_list("bookmark", "tag", "drill", "card")
    fitting = [
        Ranked((incident, tag), is_drill, fit)
        for incident, tag, is_drill, card in rows
        if (fit := weigh(asked, card))
    ]
    fitting.sort(key=lambda one: (one.drill, -one.fit.score))
    kept = fitting
    if asked.is_lone:
        kept = [one for kind in (False, True) for one in _uncrowded(fitting, drill=kind)]
    return kept[:MOST], len(fitting) > len(kept[:MOST])


def _uncrowded(fitting: list[Ranked], *, drill: bool) -> list[Ranked]:
    """When one word fits too many, only those whom it fits better than the crowd."""
    ours = [one for one in fitting if one.drill == drill]
    most = MOST if any(one.fit.by_name for one in ours) else MOST_BY_ONE_DETAIL
    if len(ours) <= most:
        return ours
    crowd = ours[most].fit.score
    return [one for one in ours if one.fit.score > crowd * 1.1 or one.fit.strength != "weak"]
