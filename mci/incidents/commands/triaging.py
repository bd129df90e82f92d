from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from mci.accounts.models import Role
from mci.incidents.board.patient_facts import (
    AgeBand,
    Described,
    Injury,
    MethodName,
    Sex,
    Triaged,
    _Contamination,
)
from mci.incidents.board.rows import PatientRow
from mci.incidents.commands._vitals import vitals_in
from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import Name, Tag, Tags, invalid, parse
from mci.incidents.permissions import Party
from mci.incidents.plan import rulings
from triage.chart import ROWS, ChartFindings, chart
from triage.methods import methods
from triage.values import Category, Contradiction, YesNo


class Triage(Command):
    """A color, or a method with its findings. Both together mean that the color overrides."""

    type: Literal["triage"]
    tag: Tag
    category: Category | None = None
    method: MethodName | None = None
    findings: dict[str, Any] | None = None
    truncal_penetrating: YesNo | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.method and self.findings is None:
            raise ValueError("findings: A method needs its findings")
        if self.findings is not None and not self.method:
            raise ValueError("method: Findings need a method")
        if not (self.category or self.method or self.truncal_penetrating):
            raise ValueError("category: Give one, or else a method with findings")
        return self


@handler(Party.FIELD | Party.ANY_HOSPITAL, late_after_all_clear=True)
def triage(command: Triage, entry: Entry) -> str:
    found = _by_method(command)
    triaged = Triaged(
        category=command.category or found,
        method=command.method,
        overridden=bool(command.category and found and command.category != found),
        truncal_penetrating=command.truncal_penetrating,
        vitals=vitals_in(command.findings),
    )
    entry.note_patient(command.tag, triaged)
    if patient := entry.board.patients_before([command.tag]).get(command.tag):
        _warn(entry, command, triaged, patient)

    name = command.method and methods(rulings())[command.method].rule.name
    notes = [
        triaged.category,
        name and (f"overriding {name}, which gave {found}" if triaged.overridden else f"by {name}"),
        command.truncal_penetrating and "truncal penetrating wound",
    ]
    return f"{command.tag}: {', '.join(str(note) for note in notes if note)}"


def _by_method(command: Triage) -> Category | None:
    if not command.method:
        return None
    method = methods(rulings())[command.method]
    findings = parse(method.findings, command.findings, within="findings")
    try:
        answer = method.rule.assess(dict(findings))
    except Contradiction as contradiction:
        raise invalid("findings", str(contradiction)) from None
    if not (answer.category or command.category or command.truncal_penetrating):
        raise invalid(f"findings.{getattr(answer, 'next', '')}", "Needed to reach a color")
    return answer.category


def _warn(entry: Entry, command: Triage, triaged: Triaged, patient: PatientRow) -> None:
    if entry.event.account.role == Role.FIELD:
        warn_if_gone(entry, command.tag, patient)
    if not (triaged.category and patient.category and patient.category.outranks(triaged.category)):
        return
    lifted = command.truncal_penetrating is False and not command.method
    if patient.truncal_penetrating and not lifted and triaged.category != Category.BLACK:
        entry.warn("stays_red", f"{command.tag} has a truncal penetrating wound, and stays red.")
    elif command.method == "sort" and not command.category:
        entry.warn(
            "lowered_by_sort",
            f"The sort lowers {command.tag} from {patient.category} to {triaged.category}.",
        )


class TriageGroup(Command):
    """Several patients of one color, such as the walking wounded."""

    type: Literal["triage_group"]
    tags: Tags
    category: Category


@handler(Party.FIELD | Party.ANY_HOSPITAL, late_after_all_clear=True)
def triage_group(command: TriageGroup, entry: Entry) -> str:
    for tag, patient in entry.board.patients_before(command.tags).items():
        warn_if_gone(entry, tag, patient)
    for tag in command.tags:
        entry.note_patient(tag, Triaged(category=command.category))
    return f"{', '.join(command.tags)}: {command.category}"


class DescribePatient(Command):
    """Changes the details that it gives. `chart` holds findings for the trauma chart."""

    type: Literal["describe_patient"]
    tag: Tag
    age_band: AgeBand | None = None
    sex: Sex | None = None
    injuries: Annotated[list[Injury], Field(max_length=20)] | None = None
    pregnant: YesNo | None = None
    family: Tag | Literal[""] | None = None  # The same tag for each member. Empty clears it.
    chart: ChartFindings | None = None
    sector: Name | Literal[""] | None = None  # Where they lie. Empty clears it.
    tourniquet: YesNo | None = None  # Its time is this entry's.
    airway: YesNo | None = None
    needle_decompression: YesNo | None = None
    contamination: _Contamination | None = None


@handler(Party.FIELD | Party.ANY_HOSPITAL, late_after_all_clear=True)
def describe_patient(command: DescribePatient, entry: Entry) -> str:
    given = command.model_dump(include=set(Described.model_fields), exclude_none=True)
    described = Described(**(_from_chart(command.chart) if command.chart else {}) | given)
    if described.injuries and command.injuries is None:  # The chart adds one, and knows no others.
        before = entry.board.patients_before([command.tag]).get(command.tag)
        known = before.injuries if before else []
        described.injuries = [*dict.fromkeys([*known, *described.injuries])]
    entry.note_patient(command.tag, described)
    level = described.chart_level
    said = ", ".join([*([ROWS[level].label] if level else []), *_care_words(command)])
    return f"{command.tag}: {said or 'details noted'}"


def _care_words(command: DescribePatient) -> list[str]:
    marks = {
        "tourniquet": command.tourniquet,
        "airway support": command.airway,  # "No airway" would be the chart's line.
        "needle decompression": command.needle_decompression,
    }
    words = [name if done else f"no {name}" for name, done in marks.items() if done is not None]
    if command.contamination:
        words.append(command.contamination.replace("none", "not contaminated"))
    return words


def _from_chart(findings: ChartFindings) -> dict[str, Any]:
    """The chart's row, and the needs that it shows."""
    lines = chart(rulings()).matches(dict(findings))
    prefers = {line.prefers for line in lines}
    return {
        "chart_level": lines[0].level,
        "vitals": vitals_in(dict(findings)),
        "chart_lines": [line.text for line in lines],
        "age_band": "child" if "pediatric" in prefers else None,
        "pregnant": "obstetric" in prefers or None,
        "injuries": ["burn"] if "burns" in (findings.criteria or []) else None,
    }


def warn_if_gone(entry: Entry, tag: str, patient: PatientRow) -> None:
    """For a tag that is used on scene."""
    left_at = patient.from_scene.departed_at or patient.from_scene.arrived_at
    if left_at and left_at <= entry.at:
        entry.warn("tag_reused", f"{tag} has already left the scene. This may be a second person.")
