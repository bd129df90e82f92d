"""What a guest may enter: a short list of commands, in its one incident."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from mci.accounts._models import Guest
from mci.accounts.models import Account
from mci.incidents.clock import Clock
from mci.incidents.commands.base import Command
from mci.incidents.commands.organizing import AssignPosition
from mci.incidents.inputs import Rejected, invalid
from mci.incidents.models import Event, Incident

# How long after the close a guest's outbox may still drain.
GRACE = timedelta(hours=24)

# A command that is not here is refused, so a new one is closed to guests until it is added.
COMMANDS = frozenset(
    {
        *("join", "triage", "triage_group", "describe_patient"),
        *("depart", "correct_destination", "arrive", "release", "set_unit"),
        *("send_message", "acknowledge", "strike"),
    }
)


def guard(account: Account, incident: Incident, command: Command, clock: Clock) -> None:
    """Before anything else is done with a command, whoever gives it."""
    if not account.guest_of:
        return _refuse_to_promote(command)
    records = Incident.objects.records_from(account.guest_of)
    if incident not in records:
        raise Rejected("forbidden", "A guest works only in the incident that it joined.")
    for_a_hospital = command.type == "acknowledge" and getattr(command, "hospital", None)
    if command.type not in COMMANDS or for_a_hospital:
        raise Rejected("forbidden", "A guest cannot enter this. Tell incident command.")
    if closed_at := records[-1].closed_at:
        made_in_time = clock.correct(command.at, None).at <= closed_at
        if not made_in_time or timezone.now() > closed_at + GRACE:
            _refuse_unless_repeated(account, records, command)
    return None


def _refuse_to_promote(command: Command) -> None:
    if isinstance(command, AssignPosition) and command.organization:
        guests = Guest.objects.filter(account__organization__slug=command.organization)
        if guests.exists():
            raise invalid("organization", "A guest cannot join incident command")


def _refuse_unless_repeated(account: Account, records: list[Incident], command: Command) -> None:
    """A device whose answer was lost must not be told that its entry is not on record."""
    if not Event.objects.filter(incident__in=records, command=command.id, account=account).exists():
        raise Rejected("forbidden", "The incident had closed. Tell incident command of this.")


def reach_of(account: Account) -> frozenset[UUID]:
    """The records that a guest may read now. There are none while its incident is closed."""
    return frozenset(Incident.objects.visible_to(account).values_list("pk", flat=True))


def note_heard_from(account: Account) -> None:
    if not account.guest.heard_from:
        Guest.objects.filter(account=account).update(heard_from=True)
