"""Computes one person's row from their record."""

from mci.incidents.board.color import Color
from mci.incidents.board.facts import Stamp
from mci.incidents.board.patient_facts import (
    Arrived,
    Departed,
    Described,
    Redirected,
    Released,
    Retagged,
    Triaged,
)
from mci.incidents.board.records import Said
from mci.incidents.board.rows import PatientRow, Step


def fold_patient(record: list[Said], other_tags: list[str]) -> PatientRow | None:
    retaggings = [said.stamp for said in record if isinstance(said.what, Retagged)]
    if len(retaggings) == len(record):
        return None
    history = [_step(said, record[:place], retaggings) for place, said in enumerate(record)]
    row = PatientRow(first_seen_at=history[0].at, history=history, other_tags=other_tags)

    color = Color(retaggings)
    injured: dict[str, bool | None] = {}  # By the tag that it was entered under.
    for said in record:
        if isinstance(said.what, Triaged):
            color.weigh(said.what, said.stamp, said.entered_as)
        elif isinstance(said.what, Described):
            for detail, value in said.what.model_dump(exclude={"kind"}, exclude_none=True).items():
                setattr(row, detail, value)
            if said.what.injured is not None:
                injured[said.entered_as] = said.what.injured
        elif isinstance(said.what, Retagged) and said.what.kind == "merged":
            # Where two records of one child disagree, the safer one stands.
            row.injured = any(injured.values()) or row.injured
            injured = {said.tag: row.injured}
    if color.standing:
        row.category, row.triaged_at = color.standing.category, color.standing.stamp.at
        row.conflict, row.disputed = bool(color.disputed), color.other_colors
        row.truncal_penetrating = color.truncal_penetrating
    _place(row)
    return row


def _step(said: Said, earlier: list[Said], retaggings: list[Stamp]) -> Step:
    stamp, unseen = said.stamp, []
    if isinstance(said.what, Triaged):
        colors = [other.stamp for other in earlier if isinstance(other.what, Triaged)]
        unseen = [other.command for other in colors if not stamp.had_seen(other)]
        unseen += [link.command for link in retaggings if not stamp._knew_of(link)]
    return Step(
        command=stamp.command,
        at=stamp.at,
        by=stamp.organization,
        what=said.what,
        entered_as=said.entered_as,
        unseen=unseen,
    )


def _place(row: PatientRow) -> None:
    for step in row.history:
        match what := step.what:
            case Departed():
                row.status, row.transport, row.departed_at = "en_route", step.command, step.at
                row.hospital, row.other_destination = what.hospital, what.other_destination
                row.unit, row.eta, row.mode = what.unit, what.eta, what.mode
            case Redirected() if row.transport:
                row.hospital, row.other_destination = what.hospital, what.other_destination
                row.eta = what.eta
            case Triaged(category="red" | "yellow") | Triaged(truncal_penetrating=True) if (
                row.status == "released"
            ):
                row.status = "on_scene"  # They have worsened, and need transport after all.
            case Released():
                row.status, row.release_reason = "released", what.reason
                row.hospital = row.other_destination = row.unit = row.mode = None
                row.transport = row.departed_at = row.eta = None
    # Second, because an arrival outranks any departure.
    for step in row.history:
        if isinstance(came := step.what, Arrived):
            row.mode = came.mode or row.mode or ("walk_in" if row.status == "released" else "ems")
            row.status, row.arrived_at = "arrived", step.at
            row.hospital, row.other_destination = came.hospital, came.other_destination
    if row.status != "released":
        row.release_reason = None
