"""The trauma destination chart, line by line. The first line that matches decides."""

from enum import StrEnum
from functools import cache
from typing import Annotated, Literal, get_args

from pydantic import Field

from triage.conditions import Condition, Findings, applies, when, yes
from triage.options import Options
from triage.values import (
    CHILD_UNDER_YEARS,
    INFANT_UNDER_YEARS,
    AgeYears,
    GlasgowTotal,
    Input,
    Number,
    Output,
    RespiratoryRate,
    SystolicBP,
    YesNo,
)

HYPOTENSION_BP = 90
HEAD_TRAUMA_GCS = 13
SLOW_RATE = 10
SLOW_INFANT_RATE = 20
FAST_RATE = 29
OLDER_ADULT_YEARS = 55
SHOCK_RISK_OVER_YEARS = 65
SHOCK_RISK_UNDER_BP = 110
PREGNANCY_WEEKS = 20
REACH_MINUTES = 25


class Level(StrEnum):
    TRAUMATIC_ARREST = "traumatic_arrest"
    NO_AIRWAY = "no_airway"
    HYPOTENSION = "hypotension"
    CATEGORY_1 = "category_1"
    CATEGORY_2 = "category_2"
    SPECIAL = "special"
    SIMPLE = "simple"
    MEDICAL = "medical"


Specialty = Literal["pediatric", "obstetric"]


class Preference(Output):
    """One try at a destination: the closest comprehensive ER that fits, if any does."""

    reason: str
    trauma_level: int | None = None  # This level or higher.
    within_minutes: int | None = None
    specialty: Specialty | None = None  # Tried only for a patient whose line prefers it.
    contact_medical_control: bool = False


_REACH = f"within {REACH_MINUTES} minutes"
_NO_TRAUMA_CENTER = Preference(
    reason="No trauma center: closest comprehensive ER.", contact_medical_control=True
)
CLOSEST_ER = [Preference(reason="Closest comprehensive ER.")]
CLOSEST_TRAUMA_CENTER = [
    *(
        Preference(
            reason=f"Closest trauma center with {specialty} capability {_REACH}.",
            trauma_level=2,
            within_minutes=REACH_MINUTES,
            specialty=specialty,
        )
        for specialty in get_args(Specialty)
    ),
    Preference(reason="Closest trauma center.", trauma_level=2),
    _NO_TRAUMA_CENTER,
]
HIGHEST_LEVEL = [
    Preference(reason=f"Closest Level I {_REACH}.", trauma_level=1, within_minutes=REACH_MINUTES),
    Preference(
        reason=f"No Level I {_REACH}: closest Level II.",
        trauma_level=2,
        within_minutes=REACH_MINUTES,
    ),
    Preference(
        reason=f"No trauma center {_REACH}: the closest one.",
        trauma_level=2,
        contact_medical_control=True,
    ),
    _NO_TRAUMA_CENTER,
]


class Row(Output):
    label: str
    goes_to: list[Preference]


ROWS = {
    Level.TRAUMATIC_ARREST: Row(label="Traumatic arrest", goes_to=CLOSEST_TRAUMA_CENTER),
    Level.NO_AIRWAY: Row(label="No airway", goes_to=CLOSEST_ER),
    Level.HYPOTENSION: Row(label="Hypotension", goes_to=HIGHEST_LEVEL),
    Level.CATEGORY_1: Row(label="Category I", goes_to=HIGHEST_LEVEL),
    Level.CATEGORY_2: Row(label="Category II", goes_to=CLOSEST_TRAUMA_CENTER),
    Level.SPECIAL: Row(label="Special considerations", goes_to=CLOSEST_TRAUMA_CENTER),
    Level.SIMPLE: Row(label="Simple trauma", goes_to=CLOSEST_ER),
    Level.MEDICAL: Row(label="Medical", goes_to=CLOSEST_ER),
}

# The lines that a responder ticks, by the code that `criteria` takes.
CRITERIA = {
    Level.CATEGORY_1: {
        "ventilatory_support": "Needs ventilatory support",
        "penetrating": "Penetrating injury: head, neck, torso, or limb above elbow or knee",
        "long_bone_fractures": "Two or more proximal long bones fractured",
        "unstable_pelvis": "Unstable pelvis",
        "chest_wall": "Unstable or deformed chest wall, such as flail chest",
        "mangled_extremity": "Limb crushed, degloved, mangled or pulseless",
        "skull_fracture": "Skull fracture, open or depressed",
        "amputation": "Amputation above wrist or ankle",
        "paralysis": "Paralysis",
    },
    Level.CATEGORY_2: {
        "ejection": "Ejected from a vehicle, partly or wholly",
        "death_in_compartment": "A death in the same passenger compartment",
        "intrusion": "Intrusion, roof included: over 12 in at the occupant, or 18 in anywhere",
        "telemetry": "Vehicle telemetry shows a high risk of injury",
        "motorcycle": "Motorcycle crash over 20 mph",
        "rollover": "Unrestrained in a rollover",
        "adult_fall": "Adult fell 20 ft or more (a story is 10 ft)",
        "child_fall": "Child fell 10 ft or more, or twice their height",
        "pedestrian": "Pedestrian thrown, run over, or hit at over 20 mph",
        "bicyclist": "Bicyclist thrown, run over, or hit at over 20 mph",
    },
    Level.SPECIAL: {
        "low_impact_older_adult": "Older adult with a low-impact mechanism or standing fall",
        "anticoagulation": "Anticoagulant or bleeding disorder: a head injury can worsen fast",
        "burns": "Burns, with or without other trauma",
        "provider_judgment": "EMS provider's judgment",
    },
}

Criterion = StrEnum("Criterion", [code for codes in CRITERIA.values() for code in codes])  # type: ignore[misc]


class ChartFindings(Input):
    kind: Literal["trauma", "medical"]
    age_years: AgeYears | None = None
    traumatic_arrest: YesNo | None = None
    no_airway: YesNo | None = None
    systolic_bp: Annotated[list[SystolicBP], Field(max_length=50)] | None = None
    gcs_total: GlasgowTotal | None = None
    head_trauma: YesNo | None = None
    respiratory_rate: RespiratoryRate | None = None
    pregnancy_weeks: Annotated[Number, Field(ge=0, le=45)] | None = None
    criteria: Annotated[list[Criterion], Field(max_length=50)] | None = None


class Line(Output):
    level: Level
    text: str
    when: list[Condition]
    unless: list[Condition] = []
    contact_medical_control: bool = False
    prefers: Specialty | None = None


class Chart(Output):
    rows: dict[Level, Row]
    criteria: dict[Level, dict[str, str]]
    medical: Line
    lines: list[Line]
    simple: Line
    nowhere: Preference
    cautions: list[Line]  # Each names the row that one more finding would lead to.

    def matches(self, findings: Findings) -> list[Line]:
        """Every line that holds, the deciding one first."""
        if findings["kind"] == "medical":
            return [self.medical]
        found = [line for line in self.lines if applies(line.when, line.unless, findings)]
        return found or [self.simple]


_CHILD = when("age_years", "<", CHILD_UNDER_YEARS)
_INFANT = when("age_years", "<", INFANT_UNDER_YEARS)


@cache
def chart(options: Options) -> Chart:
    lines = [
        Line(
            level=Level.NO_AIRWAY,
            text="In arrest with no airway; the airway decides",
            when=[yes("traumatic_arrest"), yes("no_airway")],
            contact_medical_control=True,
        ),
        Line(level=Level.TRAUMATIC_ARREST, text="In arrest", when=[yes("traumatic_arrest")]),
        Line(
            level=Level.NO_AIRWAY,
            text="The airway cannot be secured",
            when=[yes("no_airway")],
            unless=[yes("traumatic_arrest")],
        ),
        *_hypotension(HYPOTENSION_BP, only=[], unless=[_CHILD]),
        *_hypotension(options.child_hypotension_bp, only=[_CHILD], unless=[]),
        *_UNSTABLE_VITAL_SIGNS,
        *_ticked(Level.CATEGORY_1),
        *_ticked(Level.CATEGORY_2),
        *_AGE_AND_PREGNANCY,
        *_ticked(Level.SPECIAL),
    ]
    return Chart(
        rows=ROWS,
        criteria=CRITERIA,
        medical=Line(level=Level.MEDICAL, text="Stable or not", when=[]),
        lines=lines,
        simple=Line(level=Level.SIMPLE, text="No other line of the chart applies", when=[]),
        cautions=[
            Line(
                level=Level.CATEGORY_1,
                text="Caution: with any head trauma, this Glasgow score is Category I.",
                when=[when("kind", "is", "trauma"), when("gcs_total", "<=", HEAD_TRAUMA_GCS)],
                unless=[yes("head_trauma")],
            )
        ],
        nowhere=Preference(
            reason="No comprehensive ER to choose from.", contact_medical_control=True
        ),
    )


def _hypotension(limit: int, only: list[Condition], unless: list[Condition]) -> list[Line]:
    twice = when("systolic_bp", "twice<=", limit)
    return [
        Line(
            level=Level.HYPOTENSION,
            text=f"Systolic pressure {limit} or less, twice in a row",
            when=[*only, twice],
            unless=unless,
        ),
        Line(
            level=Level.HYPOTENSION,
            text=f"Latest systolic pressure {limit} or less. Provisional: take a second reading",
            when=[*only, when("systolic_bp", "last<=", limit)],
            unless=[*unless, twice],
        ),
    ]


def _ticked(level: Level) -> list[Line]:
    return [
        Line(level=level, text=text, when=[when("criteria", "includes", code)])
        for code, text in CRITERIA[level].items()
    ]


_UNSTABLE_VITAL_SIGNS = [
    Line(
        level=Level.CATEGORY_1,
        text=f"Glasgow Coma Scale {HEAD_TRAUMA_GCS} or less with head trauma",
        when=[when("gcs_total", "<=", HEAD_TRAUMA_GCS), yes("head_trauma")],
    ),
    Line(
        level=Level.CATEGORY_1,
        text=f"Respiratory rate under {SLOW_RATE}",
        when=[when("respiratory_rate", "<", SLOW_RATE)],
        unless=[_INFANT],
    ),
    Line(
        level=Level.CATEGORY_1,
        text=f"Respiratory rate under {SLOW_INFANT_RATE} in an infant",
        when=[when("respiratory_rate", "<", SLOW_INFANT_RATE), _INFANT],
    ),
    Line(
        level=Level.CATEGORY_1,
        text=f"Respiratory rate over {FAST_RATE}",
        when=[when("respiratory_rate", ">", FAST_RATE)],
    ),
]

_AGE_AND_PREGNANCY = [
    Line(
        level=Level.SPECIAL,
        text=f"Age {OLDER_ADULT_YEARS} or more",
        when=[when("age_years", ">=", OLDER_ADULT_YEARS)],
    ),
    Line(
        level=Level.SPECIAL,
        text=(
            f"Systolic pressure under {SHOCK_RISK_UNDER_BP} "
            f"over age {SHOCK_RISK_OVER_YEARS}: consider shock"
        ),
        when=[
            when("age_years", ">", SHOCK_RISK_OVER_YEARS),
            when("systolic_bp", "last<=", SHOCK_RISK_UNDER_BP - 1),
        ],
    ),
    Line(
        level=Level.SPECIAL,
        text="A child: prefer a trauma center with pediatric capability",
        when=[_CHILD],
        prefers="pediatric",
    ),
    Line(
        level=Level.SPECIAL,
        text=f"Over {PREGNANCY_WEEKS} weeks pregnant: prefer emergency obstetric capability",
        when=[when("pregnancy_weeks", ">", PREGNANCY_WEEKS)],
        prefers="obstetric",
    ),
]
