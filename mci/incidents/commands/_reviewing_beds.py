"""What the timer enters when another incident, or the clock, changes what a hospital must say."""

from datetime import timedelta
from typing import Literal
from uuid import UUID

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from hospitals.directory import Directory
from mci.accounts.models import Role
from mci.incidents._beds import Beds, asking, beds_for
from mci.incidents._beds.parts import read_parts, real_incidents
from mci.incidents._beds.room import beds_of
from mci.incidents._urgent import room_again, tell_of_no_room
from mci.incidents.board.rows import HospitalRow
from mci.incidents.commands.alerts import moot_unless
from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import HospitalSlug
from mci.incidents.models import Event
from mci.incidents.permissions import Party


class ReviewBeds(Command):
    type: Literal["review_beds"]
    hospital: HospitalSlug


@handler(Party.TIMER, of_this_record=True)
def review_beds(command: ReviewBeds, entry: Entry) -> str:
    slug, incident = command.hospital, entry.board.incident
    beds = beds_for(entry.event.incident.pk, incident, entry.directory).get(slug, Beds())
    due = asking.due(incident, entry.board.hospitals.get(slug, HospitalRow()), beds)
    moot_unless(due)
    name = entry.directory.label(slug)
    if due == "served":
        asking.serve(entry, slug)
        return f"{name} answered in another incident, and that answer serves this one"
    if due == "over":
        asking.tell_of_overload(entry, slug, beds, entry.at)
        return f"{name} is over its capability by {asking.over_words(beds)}; asked again"
    if due == "no_room":
        what = "can take nobody" if beds.takes_nobody else "has no more room"
        tell_of_no_room(entry, slug, what)
        return f"{name} {what}; the scene was told"
    if due == "room_again":
        room_again(entry, slug)
        return f"{name} has room again"
    asking.ask_again(entry, slug)
    return f"{name}'s answer is stale; asked again"


def reviews_due() -> list[tuple[UUID, str]]:
    """Each incident and hospital. It also finds an overload that two entries made at one moment."""
    parts = read_parts(real_incidents())
    beds = beds_of(parts, Directory())
    return [
        (part.id, slug)
        for part in parts
        for slug, row in part.hospitals.items()
        if (due := asking.due(part.incident, row, beds[slug]))
        and (due != "stale" or _is_being_worked(part.id))
    ]


def _is_being_worked(incident: UUID) -> bool:
    """An incident that nobody remembered to end must not ring a hospital for ever."""
    lately = timezone.now() - timedelta(minutes=settings.MCI_STALE_MINUTES)
    events = Event.objects.filter(incident=incident, received_at__gte=lately)
    return events.filter(Q(account__role=Role.FIELD) | Q(type="depart")).exists()
