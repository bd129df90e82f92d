"""A plan's response to one call: its table's row, then its rules in order."""

from collections.abc import Mapping
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from dispatch.codes import Code, as_written, nearest, read
from dispatch.plans import AtLeast, Declaration, Plan, Question, Reason, When
from mci.incidents.inputs import Rejected, invalid
from mci.incidents.plan import Scale
from mci.incidents.plan import plan as region_plan
from triage.values import Output

Facts = dict[str, Any]
_yes_no = TypeAdapter(bool)


class UnknownCode(Rejected):
    def __init__(self, code: Code, known: list[Code], hint: str) -> None:
        offered = ", ".join(map(str, nearest(code, known)))
        super().__init__(
            "unknown_code", f"This plan has no code {code}. Nearest: {offered}. {hint}".strip()
        )


class ResponseLine(Output):
    label: str
    text: str
    inferred: bool


class Asked(Output):
    name: str
    label: str
    kind: str
    options: dict[str, str]
    default: bool | str | None
    required: bool
    rare: bool
    about_the_code: bool
    lasting: bool


class DispatchResponse(Output):
    """With the plan's own fields beside these."""

    model_config = ConfigDict(extra="allow")

    code: str
    complaint: str
    lines: list[ResponseLine]  # The plan's own fields, in words.
    inferred: list[str]
    steps: list[str]
    clocks: dict[str, int]
    declare: Declaration | None  # Set if the call should become an incident.
    rules: list[Reason]
    questions: list[Asked]
    answers: dict[str, Any]
    unanswered: list[str]  # Until these are answered, the response rests on their defaults.


def respond(plan: Plan, typed: str, victims: int, given: Mapping[str, str]) -> DispatchResponse:
    facts = {"victims": victims, **_answers(plan, given)}
    code, reasons = _standing_code(plan, typed, facts)
    facts |= _parts(code) | {name: field.default for name, field in plan.fields.items()}

    inferred: list[str] = []
    for table, rows in zip(plan.tables, plan.rows, strict=True):
        row = rows.get(code) or rows.get(code._replace(suffix=""))
        if row and _holds(table.when, facts):
            facts |= row[0]
            inferred += row[1]
            reasons.append(table)

    applied = []
    for rule in plan.rules:
        if _holds(rule.when, facts) and not (rule.unless and _holds(rule.unless, facts)):
            facts |= rule.set
            inferred = [name for name in inferred if name not in rule.set]
            applied.append(rule)

    asked = {name: one for name, one in plan.questions.items() if _holds(one.when, facts)}
    return DispatchResponse(
        **{name: facts[name] for name in plan.fields},
        code=str(code),
        complaint=plan.card(code).name,
        lines=_lines(plan, facts, inferred),
        inferred=inferred,
        steps=[*dict.fromkeys(step for rule in applied for step in rule.steps)],
        clocks={what: seconds for rule in applied for what, seconds in rule.clocks.items()},
        declare=_declaration([rule.declare for rule in applied if rule.declare], victims),
        rules=[Reason(cite=one.cite, says=one.says) for one in [*reasons, *applied]],
        questions=[_asked(name, one, facts) for name, one in asked.items()],
        answers={name: facts[name] for name in asked},
        unanswered=[name for name, one in asked.items() if one.required and not given.get(name)],
    )


def unserved_code(plan: Plan) -> Code | None:
    """One that the rules have left with nothing to show. Each level is tried, not each number."""
    tried = [code for code in plan.unlisted_codes if code.determinant == 1]
    return next((code for code in tried if not respond(plan, str(code), 1, {}).lines), None)


def _asked(name: str, question: Question, facts: Facts) -> Asked:
    asked = Asked(name=name, **question.model_dump(include=set(Asked.model_fields)))
    asked.rare &= not (question.except_when and _holds(question.except_when, facts))
    return asked


def _answers(plan: Plan, given: Mapping[str, str]) -> Facts:
    if unknown := given.keys() - plan.questions.keys():
        raise invalid(
            min(unknown), f"This plan takes only {', '.join(['victims', *plan.questions])}"
        )
    return {name: _answer(name, one, given.get(name, "")) for name, one in plan.questions.items()}


def _answer(name: str, question: Question, text: str) -> Any:
    if question.kind == "yes_no":
        try:
            return _yes_no.validate_python(text) if text else bool(question.default)
        except ValidationError:
            raise invalid(name, "Expected true or false") from None
    chosen = text.split(",") if text else [question.default] if question.default else []
    if question.kind == "code":
        return text or None
    if set(chosen) - question.options.keys() or (question.kind == "choice" and len(chosen) > 1):
        raise invalid(name, f"Expected one of {', '.join(question.options)}")
    return chosen if question.kind == "several" else next(iter(chosen), None)


def _known_code(plan: Plan, typed: str, facts: Facts) -> Code:
    code = read(typed, plan.grammar)
    plain = code._replace(suffix="")
    tables = zip(plan.tables, plan.rows, strict=True)
    listed = [
        one for table, rows in tables if _holds(table.when, facts | _parts(code)) for one in rows
    ]
    if code in listed or plain in plan.unlisted_codes:
        return code
    if plain in listed and code.suffix in plan.card(code).suffixes:
        return code
    raise UnknownCode(code, listed + plan.unlisted_codes, plan.hint)


def _standing_code(plan: Plan, typed: str, facts: Facts) -> tuple[Code, list[Reason]]:
    """Of two centers' codes for one call: the closer caller's, or else the higher."""
    ours, both = _known_code(plan, typed, facts), plan.two_callers
    if not (both and facts[both.other_code]):
        return ours, []
    theirs = _known_code(plan, facts[both.other_code], facts)

    def rank(code: Code, caller: str) -> tuple[int, int]:
        closest_first, levels = list(plan.questions[caller].options), both.highest_first
        # Until both callers are known, neither is closer.
        known = facts[both.caller] and facts[both.other_caller]
        level = levels.index(code.level) if code.level in levels else len(levels)
        return closest_first.index(facts[caller]) if known else 0, level

    return theirs if rank(theirs, both.other_caller) < rank(ours, both.caller) else ours, [both]


def _parts(code: Code) -> Facts:
    # A sub-descriptor may come before the suffix.
    return code._asdict() | {"card": as_written(code.card), "suffix": code.suffix[-1:]}


def _holds(when: When, facts: Facts) -> bool:
    def one(wanted: Any, found: Any) -> bool:
        if isinstance(wanted, AtLeast):
            return isinstance(found, int) and found >= wanted.at_least
        return any(value in _several(wanted) for value in _several(found))

    return all(one(wanted, facts.get(name)) for name, wanted in when.items())


def _several(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _declaration(called_for: list[Declaration], victims: int) -> Declaration | None:
    if not called_for and region_plan().scale_for(victims) == Scale.ROUTINE:
        return None
    flags = {
        name: any(getattr(one, name) for one in called_for) for name in Declaration.model_fields
    }
    return Declaration(**flags)


def _lines(plan: Plan, facts: Facts, inferred: list[str]) -> list[ResponseLine]:
    lines = []
    for name, field in plan.fields.items():
        values = [value for value in _several(facts[name]) if value is not None]
        plain = [("Yes" if one else "No") if isinstance(one, bool) else str(one) for one in values]
        # By text for a number, since Python takes 1 for True.
        keys = [one if isinstance(one, bool) else str(one) for one in values]
        if text := ", ".join(map(field.words.get, keys, plain)):
            lines.append(ResponseLine(label=field.label, text=text, inferred=name in inferred))
    return lines
