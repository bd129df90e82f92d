"""Plays one world under one way of choosing. Polling and units are the same for all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from benchmarks.survival.hospital import Hospital
from benchmarks.survival.world import (
    FIRST_ON_SCENE,
    GRADED,
    LOADING,
    TURNAROUND,
    Scene,
    World,
    survival,
)
from mci.incidents.advice.situation import Color, Need, Situation, Waiting, _Unit

FIRST_POLL, NEXT_POLL, POLL_EVERY = 5, 3, 3
LONGEST = 24 * 60
BY_AMBULANCE = -1

Departure = tuple[str | None, str, list[str]]  # A unit, its hospital, and tags.
Policy = Callable[[Situation, Mapping[str, Hospital], float], list[Departure]]


@dataclass
class Outcome:
    treated: list[tuple[Color, float]] = field(default_factory=list)
    red_rides: list[float] = field(default_factory=list)

    def survivors(self, curves: str, colors: tuple[Color, ...] = GRADED) -> float:
        return sum(survival(curves, c, minute) for c, minute in self.treated if c in colors)


class _Staging:
    def __init__(self, number: int, scene: Scene) -> None:
        self.number, self.scene = number, scene
        self.units = {str(number): minute for number, minute in enumerate(scene.units)}
        self.patients = {
            str(tag): (minute, Waiting(str(tag), Need(color, injured=True)))
            for tag, (minute, color) in enumerate(scene.found)
        }

    def situation(self, hospitals: Mapping[str, Hospital], now: float) -> Situation | None:
        units = [_Unit(name, "als") for name, back in self.units.items() if back <= now]
        waiting = [patient for found, patient in self.patients.values() if found <= now]
        if not (units and waiting):
            return None
        waiting.sort(key=lambda patient: patient.need.urgency)
        sites = [
            hospitals[slug].site(ride, now, self.number)
            for slug, ride in self.scene.estimated.items()
        ]
        return Situation(waiting, sites, spread=True, family_at={}, _units=units)


def play(world: World, policy: Policy) -> Outcome:
    hospitals = {slug: Hospital(slug, truth) for slug, truth in world.hospitals.items()}
    stagings = [_Staging(number, scene) for number, scene in enumerate(world.scenes)]
    arrivals = sorted(
        (minute, slug, color, number)
        for number, scene in enumerate(world.scenes)
        for minute, slug, color in scene.walk_ins
    )
    outcome = Outcome()

    def arrive_until(now: float) -> None:
        while arrivals and arrivals[0][0] <= now:
            minute, slug, color, walked_from = heappop(arrivals)
            if walked_from != BY_AMBULANCE:
                hospitals[slug].expect(color, minute, walked_from)
                hospitals[slug].walk_ins += 1
            outcome.treated.append((color, hospitals[slug].receive(color, minute)))

    def depart(staging: _Staging, unit: str, slug: str, tags: list[str], now: float) -> None:
        ride = staging.scene.true[slug]
        staging.units[unit] = now + LOADING + 2 * ride + TURNAROUND
        for tag in tags:
            color = staging.patients.pop(tag)[1].need.color
            hospitals[slug].expect(
                color, now + LOADING + staging.scene.estimated[slug], staging.number
            )
            heappush(arrivals, (now + LOADING + ride, slug, color, BY_AMBULANCE))
            if color == "red":
                outcome.red_rides.append(ride)

    for now in count(FIRST_ON_SCENE):
        # Greens who are still on scene when the last of the others has left delay nobody.
        if not any(p.need.color in GRADED for s in stagings for _, p in s.patients.values()):
            break
        if now > LONGEST:
            raise RuntimeError("The policy left patients on scene for a day.")
        arrive_until(now)
        polled = FIRST_POLL + (now - FIRST_ON_SCENE) // POLL_EVERY * NEXT_POLL
        for slug in (slug for scene in world.scenes for slug in list(scene.estimated)[:polled]):
            hospitals[slug].poll(now)
        for hospital in hospitals.values():
            hospital.tick(now)
        for staging in stagings:
            if situation := staging.situation(hospitals, now):
                for unit, slug, tags in policy(situation, hospitals, now):
                    if unit:
                        depart(staging, unit, slug, tags, now)
    arrive_until(float("inf"))
    return outcome
