"""What is true in one simulated disaster, whichever way hospitals are chosen.

Times are minutes since the injuries. Every number is an assumption, listed in docs/figures.md.
"""

from dataclasses import dataclass
from random import Random

from hospitals.directory import Directory
from hospitals.travel import Position, miles_between
from mci.drills import world as drill
from mci.incidents.advice.situation import COLORS, Color

FAMILIES = {
    "prompt": "Prompt answers",
    "silent": "30% of hospitals silent for 15 minutes",
    "travel": "True travel off by a third",
    "walk_ins": "Most patients walking in",
    "two": "Two incidents at once",
}
# The chance of survival when treated at minute t is b0 / (1 + (t / b1) ** b2).
CURVES: dict[str, dict[Color, tuple[float, float, float]]] = {
    "Pessimistic": {"red": (0.09, 17, 1.01), "yellow": (0.57, 61, 2.03)},
    "Moderate": {"red": (0.24, 47, 1.30), "yellow": (0.76, 138, 2.17)},
    "Optimistic": {"red": (0.56, 91, 1.58), "yellow": (0.81, 160, 2.41)},
}
GRADED: tuple[Color, ...] = ("red", "yellow")  # Greens live, but take units and crowd hospitals.

FIRST_ON_SCENE, LOADING, TURNAROUND = 5, 3, drill.TURNAROUND_SECONDS / 60
# In a bed. Six red beds at 51 minutes are the 7.1 an hour of a mobilized Level I center.
STAY: dict[Color, float] = {"red": 51, "yellow": 45, "green": 45}
TRANSFER = (20, 60)  # What a red loses at an ER that is no trauma center.
CROWDING = 0.5  # Everyone's delay at the door, for each patient beyond all of a hospital's beds.
SILENT_SHARE, SILENT_FOR = 0.3, 15
NEIGHBOR_MILES = 8


def survival(curves: str, color: Color, minute: float) -> float:
    b0, b1, b2 = CURVES[curves][color]
    return float(b0 / (1 + (minute / b1) ** b2))


@dataclass(frozen=True)
class Emergency:
    """One hospital's emergency department."""

    trauma_level: int | None
    beds: dict[Color, int]
    stay: dict[Color, float]
    transfer: float
    answers_in: float
    silent_for: float

    def lost(self, color: Color) -> float:
        return self.transfer if color == "red" else 0


@dataclass(frozen=True)
class Scene:
    estimated: dict[str, float]  # Minutes to each hospital, closest first.
    true: dict[str, float]
    found: list[tuple[float, Color]]  # When each patient is triaged.
    units: list[float]  # When each first arrives.
    walk_ins: list[tuple[float, str, Color]]  # When, and where.


@dataclass(frozen=True)
class World:
    hospitals: dict[str, Emergency]
    scenes: list[Scene]

    @property
    def walk_ins(self) -> list[tuple[float, str, Color]]:
        return [walk_in for scene in self.scenes for walk_in in scene.walk_ins]


def world_of(family: str, seed: int, directory: Directory) -> World:
    random = Random(f"{family} {seed}")
    ers = sorted(slug for slug, one in directory.hospitals.items() if one.is_comprehensive)
    silent = random.sample(ers, round(SILENT_SHARE * len(ers))) if family == "silent" else []
    hospitals = {
        slug: _emergency(random, directory.hospitals[slug].trauma_level, silent=slug in silent)
        for slug in ers
    }
    towns = [p for _, one in sorted(directory.departments.items()) if (p := one.position)]
    places = [random.choice(towns)]
    if family == "two":
        near = [town for town in towns if miles_between(town, places[0]) <= NEIGHBOR_MILES]
        places.append(random.choice(near))

    scenes = []
    for town in places:
        at = Position(
            lat=town.lat + random.uniform(-0.02, 0.02), lon=town.lon + random.uniform(-0.03, 0.01)
        )
        minutes = directory.travel_minutes(at)
        estimated = {slug: minutes[slug] for slug in sorted(ers, key=minutes.__getitem__)}
        scenes.append(_scene(estimated, family, random))
    return World(hospitals, scenes)


def _emergency(random: Random, level: int | None, *, silent: bool) -> Emergency:
    size = random.uniform(0.7, 1.3)
    return Emergency(
        trauma_level=level,
        beds={c: round(n * size) for c, n in zip(COLORS, drill.CAPABILITY[level], strict=True)},
        stay={color: usual * random.uniform(0.7, 1.3) for color, usual in STAY.items()},
        transfer=0 if level else random.uniform(*TRANSFER),
        answers_in=random.uniform(*drill.ANSWER_SECONDS) / 60,
        silent_for=SILENT_FOR * silent,
    )


def _scene(estimated: dict[str, float], family: str, random: Random) -> Scene:
    errors = (2 / 3, 4 / 3) if family == "travel" else (1,)
    true = {slug: minutes * random.choice(errors) for slug, minutes in estimated.items()}
    size = random.randint(20, 150)
    red, yellow = random.uniform(0.1, 0.25), random.uniform(0.2, 0.35)
    walking = random.uniform(0.6, 0.8) if family == "walk_ins" else random.uniform(0.05, 0.3)
    likelier = {"red": 0.5, "yellow": 0.85, "green": 1.25}  # The less hurt make their own way.
    nearest = list(estimated)[: len(drill.WALK_IN_SHARES)]

    found: list[tuple[float, Color]] = []
    walk_ins = []
    for color in random.choices(COLORS, [red, yellow, 1 - red - yellow], k=size):
        if random.random() < walking * likelier[color]:
            (slug,) = random.choices(nearest, drill.WALK_IN_SHARES)
            sets_out = random.uniform(*drill.WALK_IN_SECONDS) / 60
            walk_ins.append((sets_out + true[slug], slug, color))
        else:
            each = drill.TRIAGE_SECONDS / 60 / (2 + size // 40)
            found.append((FIRST_ON_SCENE + (len(found) + 1) * each, color))
    span = (drill.FIRST_UNIT_SECONDS / 60, drill.ALL_UNITS_SECONDS / 60)
    units = [FIRST_ON_SCENE + random.uniform(*span) for _ in range(4 + size // 8)]
    return Scene(estimated, true, found, sorted(units), walk_ins)
