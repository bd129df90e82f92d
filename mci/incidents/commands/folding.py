"""Two records were opened for one event: the duplicate's entries join the other's log."""

from bisect import bisect_right
from typing import Literal
from uuid import UUID

from mci.incidents.appending import append
from mci.incidents.board.draft import Draft
from mci.incidents.board.facts import Key
from mci.incidents.commands.base import HANDLERS, Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import invalid
from mci.incidents.models import Event, Incident
from mci.incidents.permissions import Party
from mci.incidents.plan import plan


class FoldInto(Command):
    """Closes this record for good. Entries that reach it later go to the other incident."""

    type: Literal["fold_into"]
    incident: UUID


@handler(Party.INCIDENT_COMMAND, of_this_record=True)
def fold_into(command: FoldInto, entry: Entry) -> str:
    duplicate = entry.event.incident
    others = Incident.objects.exclude(pk=duplicate.pk).filter(closed=False)
    survivor = others.select_for_update().filter(pk=command.incident).first()
    if survivor is None:
        raise invalid("incident", "Name another incident that is open")
    if survivor.listing["drill"] != entry.board.incident.drill:
        raise invalid("incident", "A drill and a real incident cannot be folded together")

    ours, theirs = entry.board.incident, Draft(survivor).incident
    if ours.scale != theirs.scale or ours.mass_violence > theirs.mass_violence:
        scale = plan().scales[theirs.scale].label.lower()
        violence = "on" if theirs.mass_violence else "off"
        entry.warn(
            "fold_differs", f"The other record stays {scale}, with mass violence {violence}."
        )
    carried = _carry_over(duplicate, survivor, entry)
    entry.note_incident(folded_into=survivor.pk, closed_at=entry.at)
    return f"Folded into another record of this incident. Entries carried over: {carried}"


def _carry_over(duplicate: Incident, survivor: Incident, entry: Entry) -> int:
    """Each entry keeps its id, author and time, and each strike stays a strike."""
    base = survivor.seq
    there = set(survivor.events.values_list("command", flat=True))
    copies: dict[int, Event] = {}  # By the original's primary key.
    old_seqs: list[int] = []
    for event in duplicate.events.select_related("account", "organization").prefetch_related(
        "facts"
    ):
        stays = HANDLERS[event.type].of_this_record or event.command in there
        if stays or (event.strikes_id and event.strikes_id not in copies):
            continue
        facts = list(event.facts.all())
        copies[event.pk] = event
        old_seqs.append(event.seq)
        event.pk, event._state.adding = None, True
        event.incident, event.seq = survivor, survivor.seq + 1
        event.strikes = copies.get(event.strikes_id or 0)
        if event.seen is not None:
            event.seen = base + bisect_right(old_seqs, event.seen)
        event.seen_after = base + bisect_right(old_seqs, event.seen_after)

        copy = Entry(event, Draft(survivor), entry.directory)
        for fact in facts:
            copy.note(Key(fact.table, fact.key), **fact.data)
        if event.strikes:
            copy.strike(event.strikes)
        append(copy)
    duplicate.private_facts.update(incident=survivor)
    return len(copies)
