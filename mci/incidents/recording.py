"""One command, under the incident's lock: check it, handle it, append its event."""

from dataclasses import dataclass
from uuid import UUID

from hospitals.directory import Directory
from mci.accounts.models import Account
from mci.incidents.appending import append
from mci.incidents.board.draft import Draft
from mci.incidents.clock import Clock
from mci.incidents.commands import HANDLERS
from mci.incidents.commands.base import Command
from mci.incidents.commands.declaring import Declare
from mci.incidents.entry import Entry
from mci.incidents.inputs import Rejected
from mci.incidents.models import Event, Incident


@dataclass(frozen=True)
class Author:
    account: Account
    device: str
    clock: Clock


def record(
    incident: Incident, command: Command, author: Author, directory: Directory
) -> tuple[Event, bool]:
    """The command's event, and whether it is new."""
    # Before the permission check: a retry must not fail because command has since changed hands.
    if known := incident.events.filter(command=command.id).defer("changes", "payload").first():
        if known.digest != command.digest():
            raise Rejected("id_reused", "id: This id already belongs to a different command.")
        return known, False

    if incident.folded_into_id:
        return _forward(incident.folded_into_id, command, author, directory)

    entry = Entry(_new_event(incident, command, author), Draft(incident), directory)
    _admit(entry, command)
    entry.event.summary = HANDLERS[command.type].handle(command, entry)
    append(entry)
    return entry.event, True


def _forward(
    survivor: UUID, command: Command, author: Author, directory: Directory
) -> tuple[Event, bool]:
    """A late entry for a folded duplicate belongs to the record that went on."""
    if HANDLERS[command.type].of_this_record:
        raise Rejected("folded", "This record was folded into another. Enter this there.")
    # Its `seen` counts the duplicate's events, and none of the survivor's.
    unseen = command if command.seen is None else command.model_copy(update={"seen": 0})
    return record(Incident.objects.select_for_update().get(pk=survivor), unseen, author, directory)


def _new_event(incident: Incident, command: Command, author: Author) -> Event:
    previous = None
    if author.device and command.at:
        previous = incident.events.filter(device=author.device).only("incident", "at", "device_at")
    reading = author.clock.correct(command.at, None if previous is None else previous.last())
    return Event(
        incident=incident,
        seq=incident.seq + 1,
        command=command.id,
        type=command.type,
        payload=command.content(),
        digest=command.digest(),
        account=author.account,
        organization=author.account.organization,
        device=author.device,
        # Nobody has seen what was not yet written.
        seen=None if command.seen is None else min(command.seen, incident.seq),
        at=reading.at,
        device_at=command.at,
        received_at=author.clock.received_at,
        time_uncertain=reading.uncertain or command.time_uncertain,
    )


def _admit(entry: Entry, command: Command) -> None:
    declared = entry.event.seq > 1
    if isinstance(command, Declare):
        if declared:
            raise Rejected("already_declared", "This incident has already been declared.")
        return
    if not declared:
        raise Rejected("unknown_incident", "This incident has not been declared.")

    handler, incident = HANDLERS[command.type], entry.board.incident
    entry.require(handler.who, hospital=getattr(command, "hospital", None))
    if handler.late_after_all_clear and incident.status != "active":
        since = "the incident was closed" if incident.status == "closed" else "All Clear"
        entry.warn("after_all_clear", f"Recorded after {since}.")
