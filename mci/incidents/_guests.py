"""What a guest may enter: a short list of commands, in its one incident."""

from datetime import timedelta

from django.utils import timezone

from mci.accounts.models import Account
from mci.incidents.clock import Clock
from mci.incidents.commands.base import Command
from mci.incidents.inputs import Rejected
from mci.incidents.models import Incident

# How long after the close a guest's outbox may still drain.
GRACE = timedelta(hours=24)

# A command that is not here is refused, so a new one is closed to guests until it is added.
COMMANDS = frozenset(
    {
        *("join", "triage", "triage_group", "describe_patient", "correct_tag"),
        *("depart", "correct_destination", "arrive", "set_unit"),
        *("send_message", "acknowledge", "strike"),
    }
)


def guard(account: Account, incident: Incident, command: Command, clock: Clock) -> None:
    """Before anything else is done with a command. It has nothing to say to other accounts."""
    if not account.guest_of:
        return
    records = Incident.objects.records_from(account.guest_of)
    if incident not in records:
        raise Rejected("forbidden", "A guest works only in the incident that it joined.")
    if command.type not in COMMANDS:
        raise Rejected("forbidden", "A guest cannot enter this. Tell incident command.")
    if closed_at := records[-1].closed_at:
        made_in_time = command.at and clock.correct(command.at, None).at <= closed_at
        if not made_in_time or timezone.now() > closed_at + GRACE:
            raise Rejected("forbidden", "The incident had closed. Tell incident command of this.")
