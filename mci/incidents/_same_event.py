"""Whether two open records may be of one event, as when two tablets with no signal declare it."""

from datetime import timedelta
from typing import TYPE_CHECKING

from hospitals.travel import miles_between

if TYPE_CHECKING:
    from mci.incidents.reading import IncidentListing

WITHIN = timedelta(minutes=30)
WITHIN_MILES = 1


def may_be_same(a: "IncidentListing", b: "IncidentListing") -> bool:
    if a.id == b.id or a.drill != b.drill or abs(a.declared_at - b.declared_at) > WITHIN:
        return False
    # A scene with no position of its own stands at its department's town.
    if a.department and a.department == b.department and not (a.located and b.located):
        return True
    return bool(a.position and b.position and miles_between(a.position, b.position) <= WITHIN_MILES)
