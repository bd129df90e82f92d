"""The ways of choosing. The baselines fill their units with the advice's own load builder."""

from collections import Counter
from collections.abc import Mapping
from heapq import heapreplace

from benchmarks.survival.hospital import Hospital
from benchmarks.survival.play import Departure, Policy
from benchmarks.survival.world import CROWDING, LOADING, STAY, TRANSFER
from mci.drills.world import CAPABILITY
from mci.incidents.advice._harm import WEIGHTS, Weights
from mci.incidents.advice._loads import trips
from mci.incidents.advice.answer import _advise
from mci.incidents.advice.situation import COLORS, Color, Site, Situation


def advice(weights: Weights = WEIGHTS) -> Policy:
    def policy(situation: Situation, _: Mapping[str, Hospital], now: float) -> list[Departure]:
        loads = _advise(situation, 0, weights).loads
        return [(load.unit, load.hospital, load.tags) for load in loads]

    return policy


def nearest(situation: Situation, _: Mapping[str, Hospital], now: float) -> list[Departure]:
    """A red takes the nearest trauma center with room, and anyone else the nearest ER with room.

    With none, a red takes the nearest trauma center that is least over, and the others wait.
    """
    taken: Counter[tuple[str, Color]] = Counter()
    chosen = {}
    for patient in situation.waiting:
        color = patient.need.color
        sites = [site for site in situation.sites if site.trauma_level or color != "red"]
        left = {s.slug: (s.room[color] if s.room else 0) - taken[s.slug, color] for s in sites}
        site = next((site for site in sites if left[site.slug] > 0), None)
        if not site and color == "red":
            site = max(sites[:3], key=lambda site: left[site.slug])
        if site:
            chosen[patient.tag] = site
            taken[site.slug, color] += 1
    return _departures(situation, chosen)


def myopic(situation: Situation, hospitals: Mapping[str, Hospital], now: float) -> list[Departure]:
    """Each in turn takes the hospital that would treat them soonest, with room or without.

    It forecasts each queue from the board's arrivals and ETAs, and knows the simulation's own
    rules and mean times, which the advice does not.
    """
    forecasts = [_Forecast(site, hospitals[site.slug], now) for site in situation.sites]
    chosen = {}
    for patient in situation.waiting:
        color = patient.need.color
        best = min(forecasts, key=lambda forecast: forecast.treated_at(color))
        best.add(color, best.arrival)
        chosen[patient.tag] = best.site
    return _departures(situation, chosen)


class _Forecast:
    def __init__(self, site: Site, hospital: Hospital, now: float) -> None:
        self.site, self.arrival = site, now + LOADING + site._ride
        usual = dict(zip(COLORS, CAPABILITY[site.trauma_level], strict=True))
        self._free_at = {c: [0.0] * n for c, n in (usual | hospital.first_total).items()}
        self._beyond_beds = -sum(map(len, self._free_at.values()))
        for color, due in hospital.due.items():
            for minute in sorted(due):
                self.add(color, minute)

    def add(self, color: Color, minute: float) -> None:
        leaves = max(minute, self._free_at[color][0]) + STAY[color]
        heapreplace(self._free_at[color], leaves)
        self._beyond_beds += leaves > self.arrival

    def treated_at(self, color: Color) -> float:
        lost = sum(TRANSFER) / 2 if color == "red" and not self.site.trauma_level else 0
        inside = self.arrival + CROWDING * max(0, self._beyond_beds)
        return max(inside, self._free_at[color][0]) + lost


def _departures(situation: Situation, chosen: Mapping[str, Site]) -> list[Departure]:
    return [
        (trip.unit, trip.site.slug, [patient.tag for patient in trip.patients])
        for trip in trips(situation, chosen)
    ]
