"""Computes one person's row from their record."""

from mci.incidents.board._journey import place
from mci.incidents.board.color import Color
from mci.incidents.board.facts import Stamp
from mci.incidents.board.patient_facts import Described, Identified, KeptApart, Retagged, Triaged
from mci.incidents.board.records import Said
from mci.incidents.board.rows import PatientRow, Step


def fold_patient(record: list[Said], other_tags: list[str]) -> PatientRow | None:
    retaggings = [said.stamp for said in record if isinstance(said.what, Retagged)]
    if all(isinstance(said.what, Retagged | KeptApart) for said in record):
        return None
    history = [_step(said, record[:number], retaggings) for number, said in enumerate(record)]
    row = PatientRow(first_seen_at=history[0].at, history=history, other_tags=other_tags)

    color = Color(retaggings)
    injured: dict[str, bool | None] = {}  # By the tag that it was entered under.
    for said in record:
        if isinstance(said.what, Triaged):
            color.weigh(said.what, said.stamp, said.entered_as)
        elif isinstance(said.what, Described):
            for detail, value in said.what:
                if value is not None and detail in PatientRow.model_fields:
                    setattr(row, detail, value)
            if said.what.tourniquet is not None:
                since = row.tourniquet_at or said.stamp.at
                row.tourniquet_at = since if said.what.tourniquet else None
            if said.what.injured is not None:
                injured[said.entered_as] = said.what.injured
        elif isinstance(said.what, Retagged) and said.what.kind == "merged":
            # Where two records of one child disagree, the safer one stands.
            row.injured = any(injured.values()) or row.injured
            injured = {said.tag: row.injured}
    if color.standing:
        row.category, row.triaged_at = color.standing.category, color.standing.stamp.at
        row.conflict, row.disputed = bool(color.disputed), color.other_colors
        row.truncal_penetrating, row.lowered_from = color.truncal_penetrating, color.lowered_from
    place(row)
    return row


def _step(said: Said, earlier: list[Said], retaggings: list[Stamp]) -> Step:
    stamp, unseen = said.stamp, []
    if isinstance(said.what, Triaged | Identified):
        rivals = [other.stamp for other in earlier if other.what.kind == said.what.kind]
        # A color is weighed whatever the order of arrival. A name must have been there to read.
        knew = stamp.had_seen if isinstance(said.what, Triaged) else stamp._knew_of
        unseen = [other.command for other in rivals if not knew(other)]
        unseen += [link.command for link in retaggings if not stamp._knew_of(link)]
    return Step(
        command=stamp.command,
        at=stamp.at,
        by=stamp.organization,
        what=said.what,
        entered_as=said.entered_as,
        unseen=unseen,
    )
