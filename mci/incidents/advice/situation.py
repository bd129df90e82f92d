"""What the planner needs to know of a board: who waits, and what each hospital can take."""

from dataclasses import dataclass
from typing import Literal

from hospitals.directory import Directory
from hospitals.models import Hospital
from mci.incidents.board.rows import Board, HospitalRow, IncidentRow, PatientRow
from mci.incidents.board.totals import room_used, total
from mci.incidents.plan import Scale, plan
from triage.chart import Level
from triage.values import Category

Color = Literal["red", "yellow", "green"]
COLORS: tuple[Color, ...] = ("red", "yellow", "green")
CANNOT_WAIT = {Level.TRAUMATIC_ARREST, Level.NO_AIRWAY, Level.HYPOTENSION, Level.CATEGORY_1}
Specialty = Literal["pediatric", "obstetric", "burn"]
SPECIALTIES: tuple[Specialty, ...] = ("pediatric", "obstetric", "burn")


@dataclass(frozen=True)
class Need:
    """Patients with the same need can trade places."""

    color: Color  # Whose room they use.
    level: Level | None = None
    injured: bool = False  # Told apart only for reds, who then belong at a trauma center.
    truncal: bool = False
    specialties: frozenset[Specialty] = frozenset()

    @property
    def urgency(self) -> tuple[int, bool]:
        return COLORS.index(self.color), self.level not in CANNOT_WAIT


@dataclass(frozen=True)
class Waiting:
    tag: str
    need: Need
    family: str = ""


@dataclass(frozen=True)
class Site:
    slug: str
    minutes: float | None
    comprehensive: bool
    trauma_level: int | None
    specialties: frozenset[Specialty]
    room: dict[Color, int] | None  # None until it answers.
    used: dict[Color, int]
    limit: int | None  # How many more by EMS, in a small scale incident.
    takes_unasked: bool  # In the small scales, an ER has room without having been polled.
    walk_ins: int
    polled: bool


@dataclass(frozen=True)
class Situation:
    waiting: list[Waiting]  # Most urgent, then longest waiting.
    sites: list[Site]  # Closest first.
    spread: bool  # In the small scales the chart sends everyone to the closest that fits.
    family_at: dict[str, str]  # Where each family's most urgent member has already gone.


def situation_of(board: Board, directory: Directory) -> Situation:
    incident = board.incident
    small = plan().scales[incident.scale].call == "closest_hospital"
    minutes = directory.travel_minutes(incident.position)
    sites = [
        _site(hospital, board, minutes.get(slug), small=small)
        for slug, hospital in directory.hospitals.items()
        if hospital.active and not (small and hospital.on_bypass)
    ]
    # With no position for the scene, the crew's list and then the lead hospital say what is near.
    near = [*incident.closest_hospitals, incident.lead_hospital]
    sites.sort(
        key=lambda s: (
            s.minutes is None,
            s.minutes,
            near.index(s.slug) if s.slug in near else len(near),
            s.slug,
        )
    )

    living = [
        (Waiting(tag, _need(patient, incident), patient.family), patient)
        for tag, patient in board.patients.items()
        if patient.category != Category.BLACK
        and (patient.status == "on_scene" or patient.family)
        and (incident.bus_category == "A" or not patient.is_only_a_rider)
    ]
    living.sort(key=lambda one: (one[0].need.urgency, one[1].first_seen_at, one[0].tag))
    return Situation(
        waiting=[waiting for waiting, patient in living if patient.status == "on_scene"],
        sites=sites,
        spread=not small,
        family_at={w.family: p.hospital for w, p in reversed(living) if w.family and p.hospital},
    )


def _need(patient: PatientRow, incident: IncidentRow) -> Need:
    uncolored: Color = "red" if incident.mass_violence else "yellow"
    uncolored = "green" if patient.is_uninjured else uncolored
    color = next((color for color in COLORS if color == patient.category), uncolored)
    ill = patient.injuries == ["medical"] or (incident.medical and not patient.injuries)
    wanted: dict[Specialty, bool] = {
        "pediatric": patient.age_band in ("infant", "child"),
        "obstetric": patient.pregnant,
        "burn": "burn" in patient.injuries,
    }
    return Need(
        color=color,
        level=patient.chart_level,
        injured=color == "red" and (patient.truncal_penetrating or not ill),
        truncal=patient.truncal_penetrating,
        specialties=frozenset(specialty for specialty, wants in wanted.items() if wants),
    )


def _site(hospital: Hospital, board: Board, minutes: float | None, *, small: bool) -> Site:
    row = board.hospitals.get(hospital.slug, HospitalRow())
    limit = None
    if board.incident.scale == Scale.SMALL:
        limit = row.approved_patients
        # The lead hospital takes what it agreed to. Until it has said, it is like any other.
        if limit is None and not (hospital.slug == board.incident.lead_hospital and row.capacity):
            limit = plan().small_scale_limit
    used = room_used(row, board.incident)
    return Site(
        slug=hospital.slug,
        minutes=minutes,
        comprehensive=hospital.is_comprehensive,
        trauma_level=hospital.trauma_level,
        specialties=frozenset(one for one in SPECIALTIES if getattr(hospital, one)),
        room={c: getattr(row.remaining, c) for c in COLORS} if row.remaining else None,
        used={color: used[color] for color in COLORS},
        limit=None if limit is None else max(0, limit - total(row.transported)),
        takes_unasked=small and (hospital.is_comprehensive or row.approved is not None),
        walk_ins=row.self_presented,
        polled=row.polled is not None,
    )
