"""The shape of a primary triage method, and the walk that turns findings into a color."""

from typing import Literal

from triage.conditions import Condition, Findings, applies
from triage.values import Category, Contradiction, Output


class Outcome(Output):
    node: Literal["outcome"] = "outcome"
    category: Category
    reason: str


class Ask(Output):
    """A fork on one yes-or-no finding."""

    node: Literal["ask"] = "ask"
    finding: str
    if_yes: "Outcome | Ask | RedSigns"
    if_no: "Outcome | Ask | RedSigns"
    only_if_told: bool = False  # Never asked; "no" unless the responder says otherwise.


class Sign(Output):
    when: Condition
    reason: str


class RedSigns(Output):
    """Red for any known sign. Otherwise each step needs one of its findings taken."""

    node: Literal["red_signs"] = "red_signs"
    steps: list[list[Sign]]
    otherwise: Outcome | Ask


class Implication(Output):
    when: Condition
    finding: str
    value: bool


class Clash(Output):
    """Two findings that cannot both be true."""

    between: tuple[Condition, Condition]
    unless: list[Condition] = []
    reason: str


class Prompt(Output):
    """Advice that goes with a finding and does not decide the color."""

    when: list[Condition]
    text: str


class Choice(Output):
    label: str
    findings: dict[str, bool | int | str]


class Question(Output):
    """How a screen asks for a finding: by choices, or else as a number."""

    text: str
    choices: list[Choice] = []
    most: int | None = None
    fallback: str | None = None  # The finding to take when this one cannot be had.


class Assessment(Output):
    category: Category | None
    reasons: list[str] = []
    next: str | None = None


class Method(Output):
    name: str
    tree: Ask
    implications: list[Implication]
    clashes: list[Clash]
    prompts: list[Prompt]
    questions: dict[str, Question]

    def assess(self, findings: Findings) -> Assessment:
        """The color, or else the finding to take next. A missing finding is never normal."""
        for clash in self.clashes:
            if applies(clash.between, clash.unless, findings):
                first, second = (condition.finding for condition in clash.between)
                raise Contradiction(f"{first} contradicts {second}: {clash.reason}")

        known = {i.finding: i.value for i in self.implications if i.when.holds(findings)}
        known |= {finding: value for finding, value in findings.items() if value is not None}
        assessment = _walk(self.tree, known)
        assessment.reasons += dict.fromkeys(
            p.text for p in self.prompts if applies(p.when, [], known)
        )
        return assessment


def _walk(node: Outcome | Ask | RedSigns, known: Findings) -> Assessment:
    match node:
        case Outcome():
            return Assessment(category=node.category, reasons=[node.reason])
        case Ask():
            if node.finding not in known and not node.only_if_told:
                return Assessment(category=None, next=node.finding)
            return _walk(node.if_yes if known.get(node.finding) else node.if_no, known)
        case RedSigns():
            if found := [s.reason for step in node.steps for s in step if s.when.holds(known)]:
                return Assessment(category=Category.RED, reasons=found)
            for step in node.steps:
                if not any(sign.when.finding in known for sign in step):
                    return Assessment(category=None, next=step[0].when.finding)
            return _walk(node.otherwise, known)


def yes_or_no(finding: str, text: str, yes: str = "Yes", no: str = "No") -> dict[str, Question]:
    choices = [
        Choice(label=yes, findings={finding: True}),
        Choice(label=no, findings={finding: False}),
    ]
    return {finding: Question(text=text, choices=choices)}
