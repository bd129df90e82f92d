"""From the chart's deciding line to one hospital."""

from collections.abc import Iterable
from dataclasses import dataclass

from triage.chart import Chart, Level, Line, Specialty, Target
from triage.conditions import Findings
from triage.values import Output

REACH_MINUTES = 25


@dataclass(frozen=True)
class Candidate:
    """A comprehensive ER. Standby and freestanding ERs are never the chart's answer."""

    slug: str
    minutes: float
    trauma_level: int | None = None
    specialties: frozenset[Specialty] = frozenset()


class Destination(Output):
    level: Level
    hospital: str | None
    minutes: float | None
    reasons: list[str]
    contact_medical_control: bool


@dataclass(frozen=True)
class _Preference:
    """One try at a hospital: the closest that fits, if any does."""

    candidates: list[Candidate]
    reason: str
    contact_medical_control: bool = False


def destination(chart: Chart, findings: Findings, candidates: Iterable[Candidate]) -> Destination:
    lines = chart.matches(findings)
    deciding = lines[0]
    by_time = sorted(candidates, key=lambda candidate: (candidate.minutes, candidate.slug))
    choice = next(
        (
            p
            for p in _preferences(chart.rows[deciding.level].target, lines, by_time)
            if p.candidates
        ),
        _Preference([], "No comprehensive ER to choose from.", contact_medical_control=True),
    )
    contact = choice.contact_medical_control or deciding.contact_medical_control
    reasons = [f"{chart.rows[line.level].label}: {line.text}." for line in lines]
    reasons.append(choice.reason)
    if contact:
        reasons.append("Contact Medical Control.")
    hospital = choice.candidates[0] if choice.candidates else None
    return Destination(
        level=deciding.level,
        hospital=hospital.slug if hospital else None,
        minutes=hospital.minutes if hospital else None,
        reasons=reasons,
        contact_medical_control=contact,
    )


def _preferences(target: Target, lines: list[Line], by_time: list[Candidate]) -> list[_Preference]:
    centers = [c for c in by_time if c.trauma_level]
    near = [c for c in centers if c.minutes <= REACH_MINUTES]
    reach = f"within {REACH_MINUTES} minutes"
    any_er = _Preference(by_time, "No trauma center: closest comprehensive ER.", True)
    match target:
        case Target.COMPREHENSIVE_ER:
            return [_Preference(by_time, "Closest comprehensive ER.")]
        case Target.HIGHEST_LEVEL:
            return [
                _Preference([c for c in near if c.trauma_level == 1], f"Closest Level I {reach}."),
                _Preference(near, f"No Level I {reach}: closest Level II."),
                _Preference(centers, f"No trauma center {reach}: the closest one.", True),
                any_er,
            ]
        case Target.TRAUMA_CENTER:
            capable = [
                _Preference(
                    [c for c in near if line.prefers in c.specialties],
                    f"Closest trauma center with {line.prefers} capability {reach}.",
                )
                for line in lines
                if line.prefers and line.level == lines[0].level
            ]
            return [*capable, _Preference(centers, "Closest trauma center."), any_er]
