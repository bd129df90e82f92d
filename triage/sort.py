"""The SMART sort: secondary triage by coma scale, respiratory rate and systolic pressure."""

from typing import Annotated

from pydantic import Field

from triage.conditions import Findings
from triage.tree import Choice, Question
from triage.values import (
    CHILD_UNDER_YEARS,
    MOST_BREATHS,
    MOST_SYSTOLIC_BP,
    WHOLE,
    AgeYears,
    Category,
    Contradiction,
    GlasgowTotal,
    Input,
    Output,
    RespiratoryRate,
    SystolicBP,
)

# Best response first; the last of each scores 1.
GLASGOW = {
    "gcs_eye": ("Eye opening?", ["Spontaneous", "To voice", "To pain", "None"]),
    "gcs_verbal": (
        "Verbal response?",
        ["Oriented", "Confused", "Inappropriate words", "Incomprehensible", "None"],
    ),
    "gcs_motor": (
        "Motor response?",
        ["Obeys commands", "Localizes", "Withdraws", "Flexion", "Extension", "None"],
    ),
}


class SortFindings(Input):
    gcs_total: GlasgowTotal | None = None
    gcs_eye: Annotated[int, Field(strict=True, ge=1, le=4), WHOLE] | None = None
    gcs_verbal: Annotated[int, Field(strict=True, ge=1, le=5), WHOLE] | None = None
    gcs_motor: Annotated[int, Field(strict=True, ge=1, le=6), WHOLE] | None = None
    respiratory_rate: RespiratoryRate
    systolic_bp: SystolicBP
    age_years: AgeYears | None = None


class ScoreTable(Output):
    finding: str
    label: str
    bands: list[tuple[int, int]]  # (at least, points), highest band first

    def points(self, value: int) -> int:
        return next(points for least, points in self.bands if value >= least)


class Priority(Output):
    least_score: int
    priority: int
    category: Category


class Score(Output):
    score: int
    priority: int
    category: Category
    reasons: list[str]


class Sort(Output):
    name: str
    tables: list[ScoreTable]
    priorities: list[Priority]
    no_signs_of_life: str
    child_under_years: int
    child_caution: str
    questions: dict[str, Question]

    def assess(self, findings: Findings) -> Score:
        values = {**findings, "gcs_total": _glasgow_total(findings)}
        score, reasons = 0, []
        for table in self.tables:
            points = table.points(values[table.finding])
            score += points
            reasons.append(f"{table.label} {values[table.finding]} scores {points}.")
        if score == 0:
            reasons.append(self.no_signs_of_life)
        if (age := findings.get("age_years")) is not None and age < self.child_under_years:
            reasons.append(self.child_caution)
        rank = next(rank for rank in self.priorities if score >= rank.least_score)
        return Score(score=score, priority=rank.priority, category=rank.category, reasons=reasons)


def _glasgow_total(findings: Findings) -> int:
    total: int | None = findings.get("gcs_total")
    if missing := [part for part in GLASGOW if findings.get(part) is None]:
        if total is None:
            raise Contradiction(f"gcs_total is needed, or else {' and '.join(missing)}.")
        return total
    added: int = sum(findings[part] for part in GLASGOW)
    if total not in (None, added):
        raise Contradiction(f"gcs_total contradicts {' + '.join(GLASGOW)}, which make {added}.")
    return added


def _scored(part: str, labels: list[str]) -> list[Choice]:
    return [
        Choice(label=label, findings={part: len(labels) - place})
        for place, label in enumerate(labels)
    ]


SORT = Sort(
    name="SMART sort",
    tables=[
        ScoreTable(
            finding="gcs_total",
            label="Glasgow Coma Scale",
            bands=[(13, 4), (9, 3), (6, 2), (4, 1), (3, 0)],
        ),
        ScoreTable(
            finding="respiratory_rate",
            label="Respiratory rate",
            bands=[(30, 3), (10, 4), (6, 2), (1, 1), (0, 0)],
        ),
        ScoreTable(
            finding="systolic_bp",
            label="Systolic pressure",
            bands=[(90, 4), (76, 3), (50, 2), (1, 1), (0, 0)],
        ),
    ],
    priorities=[
        Priority(least_score=12, priority=3, category=Category.GREEN),
        Priority(least_score=11, priority=2, category=Category.YELLOW),
        Priority(least_score=0, priority=1, category=Category.RED),
    ],
    no_signs_of_life="No signs of life: reassess. A score never declares death.",
    child_under_years=CHILD_UNDER_YEARS,
    child_caution="The table is for adults, and this patient is a child: use your judgment.",
    questions={
        **{
            part: Question(text=text, choices=_scored(part, labels))
            for part, (text, labels) in GLASGOW.items()
        },
        "respiratory_rate": Question(text="Breaths per minute?", most=MOST_BREATHS),
        "systolic_bp": Question(text="Systolic pressure?", most=MOST_SYSTOLIC_BP),
    },
)
