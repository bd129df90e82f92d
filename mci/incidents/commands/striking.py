from typing import Literal
from uuid import UUID

from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import Rejected, Text, invalid
from mci.incidents.permissions import Party, parties


class Strike(Command):
    """Leaves the board as if a command had not been entered. Striking a strike restores it."""

    type: Literal["strike"]
    command: UUID
    reason: Text


@handler(Party.ANYONE)  # Narrowed below, once the author is known.
def strike(command: Strike, entry: Entry) -> str:
    target = entry.event.incident.events.filter(command=command.command).first()
    if target is None:
        raise invalid("command", "This incident has no such entry")
    in_command = Party.INCIDENT_COMMAND in parties(entry.event.account, entry.board.incident)
    if not in_command and target.organization_id != entry.event.organization_id:
        raise Rejected("forbidden", "Only its author's organization or incident command may.")
    if target.type == "declare":
        raise invalid("command", "A declaration cannot be struck. Close the incident instead")
    if target.is_struck():
        entry.warn("already_struck", "That entry had already been struck.")

    entry.strike(target)
    return f"Struck entry {target.seq}{f': {command.reason}' if command.reason else ''}"
