"""Folds what was said about a tag into that patient's row."""

from pydantic import TypeAdapter

from mci.incidents.board.color import Color
from mci.incidents.board.facts import Noted, in_order
from mci.incidents.board.rows import Arrived, Departed, PatientFact, PatientRow, Step, Triaged

_FACT: TypeAdapter[PatientFact] = TypeAdapter(PatientFact)


def fold_patient(facts: list[Noted]) -> PatientRow | None:
    if not facts:
        return None
    color = Color()
    history = []
    for fact in in_order(facts):
        stamp, what = fact.stamp, _FACT.validate_python(fact.data)
        history.append(Step(command=stamp.command, at=stamp.at, by=stamp.organization, what=what))
        if isinstance(what, Triaged):
            color.weigh(what, stamp)

    row = PatientRow(first_seen_at=history[0].at, history=history)
    if color.standing:
        row.category, row.triaged_at = color.standing.category, color.standing.stamp.at
        row.conflict, row.disputed = bool(color.disputed), color.other_colors
        row.truncal_penetrating = color.truncal_penetrating
    _place(row)
    return row


def _place(row: PatientRow) -> None:
    for step in row.history:
        if isinstance(left := step.what, Departed):
            row.status, row.transport, row.departed_at = "en_route", step.command, step.at
            row.hospital, row.other_destination = left.hospital, left.other_destination
            row.unit, row.eta, row.mode = left.unit, left.eta, left.mode
    # Second, because an arrival outranks any departure.
    for step in row.history:
        if isinstance(came := step.what, Arrived):
            row.status, row.arrived_at = "arrived", step.at
            row.hospital, row.other_destination = came.hospital, came.other_destination
            row.mode = came.mode or row.mode or "ems"
