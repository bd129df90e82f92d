"""Messages follow the plan's routing: everything passes through the lead hospital."""

from typing import Annotated, Literal

from pydantic import Field

from mci.incidents.alerting import alert
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import MESSAGES
from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import Name, Rejected, Text, invalid
from mci.incidents.permissions import Party, parties

GROUPS = {
    "lead": "the lead hospital",
    "field": "the field",
    "hospitals": "all hospitals",
    "rhcc": "the RHCC",
}


class SendMessage(Command):
    """`to` is `lead`, `field`, `hospitals`, `rhcc`, or a hospital's slug."""

    type: Literal["send_message"]
    to: Name = "lead"
    text: Annotated[Text, Field(min_length=1)]


@handler(Party.FIELD | Party.ANY_HOSPITAL | Party.INCIDENT_COMMAND)
def send_message(command: SendMessage, entry: Entry) -> str:
    lead = entry.board.incident.lead_hospital
    # To the role, so that whoever takes command finds it.
    to = "lead" if command.to == lead else command.to
    if to not in GROUPS and to not in entry.directory.hospitals:
        raise invalid("to", f"Expected {', '.join(GROUPS)} or a hospital in the directory")

    author = parties(entry.event.account, entry.board.incident)
    may = to == "lead" or Party.LEAD_HOSPITAL in author or (Party.RHCC in author and to != "field")
    if not may:
        through = entry.directory.label(lead)
        raise Rejected("forbidden", f"All communication goes through the lead hospital, {through}.")

    from_field = not author & (Party.ANY_HOSPITAL | Party.RHCC)
    entry.note(
        Key(MESSAGES, str(command.id)),
        text=command.text,
        to=to,
        from_field=from_field,
        sent=entry.source(),
    )
    readers: dict[str, list[str | None]] = {
        "lead": [lead],
        "field": [],  # A tablet shows a badge; the radio gets attention.
        "hospitals": [*entry.board.hospitals, lead],
        "rhcc": [entry.directory.rhcc],
    }
    for reader in readers.get(to, [to]):
        alert(entry, reader, "message", f"New message from {entry.directory.label(entry.by)}.")
    return f"To {GROUPS.get(to) or entry.directory.label(to)}: {command.text}"
