"""A patient's journey in words, leg by leg, for the forms and the review."""

from dataclasses import dataclass

from forms_app.papers.subject import Subject
from mci.incidents.board.rows import Leg, PatientRow
from mci.incidents.words import _acuity, _place, spoken


@dataclass(frozen=True)
class Stretch:
    leg: Leg
    origin: str
    place: str
    by: str  # The unit, or how else they came.
    left: str
    arrived: str
    outcome: str  # What became of them there, and when.


def stretches(subject: Subject, patient: PatientRow) -> list[Stretch]:
    found, origin = [], "Scene"
    for leg, onward in zip(patient.legs, [*patient.legs[1:], None], strict=False):
        place = _place(leg, subject.directory)
        by = leg.unit or {"walk_in": "Walk-in", "police": "Police"}.get(leg.mode or "", "")
        times = subject._when(leg.departed_at), subject._when(leg.arrived_at)
        found.append(Stretch(leg, origin, place, by, *times, _outcome(subject, leg, onward)))
        # Nobody knows where someone went between a discharge and the next door.
        origin = "After discharge" if leg.disposition == "discharged" else place
    return found


def _outcome(subject: Subject, leg: Leg, onward: Leg | None) -> str:
    what, at = spoken(leg.disposition), leg.disposition_at
    if onward and leg.disposition == "transferred":
        # Not `disposition_at`: a busy sender enters that after they have reached the other door.
        what, at = f"{what} to {_place(onward, subject.directory)}", onward.departed_at
    return f"{what} {subject._when(at)}".strip()


def after_the_scene(subject: Subject) -> list[list[str]]:
    """A line for each leg of everyone who went on from a hospital, or has a disposition."""
    return [
        [f"{tag} ({_acuity(p)})", s.origin, s.place, s.by, s.left, s.arrived, s.outcome]
        for tag, p in subject.patients().items()
        if len(p.legs) > 1 or p.disposition
        for s in stretches(subject, p)
    ]
