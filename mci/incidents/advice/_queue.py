"""A forecast of a hospital's queue for one color. Each bed takes patients in turn."""

from heapq import heapreplace
from math import inf

from mci.incidents.advice._room import PRESUMED, figures
from mci.incidents.advice.situation import Color, Site

STAY_MINUTES = 50  # Six beds then treat seven an hour, as a mobilized Level I center does.


class Queue:
    """Times are minutes from now."""

    def __init__(self, site: Site, color: Color) -> None:
        self._ride, self._free = site._ride, figures(site)[color]
        due = sorted(site._due.get(color, ()))
        beds = PRESUMED[site.trauma_level][color]
        if self._free > 0:
            beds = max(beds, self._free + sum(minute > -STAY_MINUTES for minute in due))
        self._free_at = [-inf] * beds
        known = sum(self._admit(minute) > -STAY_MINUTES for minute in due)
        # Its answer may show patients that this board does not. They came at unknown times.
        for other in range(beds - self._free - known, 0, -1):
            self._admit(-STAY_MINUTES * min(other, beds) / (beds + 1))
        self.over = known - beds

    def _admit(self, minute: float) -> float:
        start = max(minute, self._free_at[0])
        heapreplace(self._free_at, start + STAY_MINUTES)
        return start

    def next_wait(self) -> float:
        """Of one more patient who leaves now, who then joins it."""
        self._free -= 1
        wait = self._admit(self._ride) - self._ride
        return wait if self._free < 0 else 0
