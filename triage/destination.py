"""From the chart's deciding line to one hospital."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from triage.chart import Chart, Level, Preference, Specialty
from triage.conditions import Findings, applies
from triage.values import Output


@dataclass(frozen=True)
class Candidate:
    """A comprehensive ER. Standby and freestanding ERs are never the chart's answer."""

    slug: str
    minutes: float
    trauma_level: int | None = None
    specialties: frozenset[Specialty] = frozenset()

    def fits(self, wanted: Preference) -> bool:
        return (
            (self.trauma_level or inf) <= (wanted.trauma_level or inf)
            and self.minutes <= (wanted.within_minutes or inf)
            and wanted.specialty in {None, *self.specialties}
        )


class Destination(Output):
    level: Level
    hospital: str | None
    minutes: float | None
    reasons: list[str]
    contact_medical_control: bool


def destination(chart: Chart, findings: Findings, candidates: Iterable[Candidate]) -> Destination:
    lines = chart.matches(findings)
    deciding = lines[0]
    wanted = {line.prefers for line in lines if line.level == deciding.level}
    by_time = sorted(candidates, key=lambda candidate: (candidate.minutes, candidate.slug))
    choice, hospital = next(
        (
            (preference, candidate)
            for preference in chart.rows[deciding.level].goes_to
            for candidate in by_time
            if candidate.fits(preference) and preference.specialty in {None, *wanted}
        ),
        (chart.nowhere, None),
    )

    contact = choice.contact_medical_control or deciding.contact_medical_control
    reasons = [f"{chart.rows[line.level].label}: {line.text}." for line in lines]
    reasons += [line.text for line in chart.cautions if applies(line.when, line.unless, findings)]
    reasons.append(choice.reason)
    if contact:
        reasons.append("Contact Medical Control.")
    return Destination(
        level=deciding.level,
        hospital=hospital.slug if hospital else None,
        minutes=hospital.minutes if hospital else None,
        reasons=reasons,
        contact_medical_control=contact,
    )
