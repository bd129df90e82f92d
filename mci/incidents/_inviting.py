"""How guests come and go: command shows a code, a crew gives it back, and command cuts one off."""

import re
import secrets
from typing import Annotated
from unicodedata import normalize
from uuid import NAMESPACE_OID, UUID, uuid5

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from pydantic import Field

from hospitals.models import Kind, Organization
from mci.accounts._models import Guest, GuestCode
from mci.accounts.guessing import _count_wrong_try, _held_up, _may_try
from mci.accounts.models import Account, Role
from mci.incidents._guests import GRACE
from mci.incidents.board.draft import Draft
from mci.incidents.door import Envelope, submit
from mci.incidents.inputs import Name, Rejected
from mci.incidents.models import Incident
from mci.incidents.permissions import Party, parties
from triage.values import Input

MOST_FOR_ONE_CODE = 200
_GUESSER = "(guest code)"  # Wrong codes are counted as wrong passwords are, under this name.


class Crew(Input):
    agency: Annotated[Name, Field(max_length=60)]
    unit: Annotated[Name, Field(max_length=40)]


class Hosting:
    """What incident command does about guests, over this record and all that were folded in."""

    def __init__(self, account: Account, incident: UUID) -> None:
        self.account, self.incident = account, Incident.objects.get(pk=incident)
        if Party.INCIDENT_COMMAND not in parties(account, Draft(self.incident).incident):
            raise Rejected("forbidden", "Only incident command lets guests in.")
        self._records, folded = [incident], [incident]
        while folded := [one.pk for one in Incident.objects.filter(folded_into__in=folded)]:
            self._records += folded

    def guests(self) -> QuerySet[Guest]:
        found = Guest.objects.filter(account__guest_of__in=self._records)
        return found.select_related("account__organization").order_by("joined_at")

    def codes(self) -> QuerySet[GuestCode]:
        return GuestCode.objects.working().filter(incident__in=self._records).order_by("made_at")

    def code(self) -> GuestCode:
        """The one that others in command are showing, unless it has too little time left."""
        if self.incident.closed:
            raise Rejected("forbidden", "A closed incident cannot be joined.")
        fresh = self.codes().filter(made_at__gt=timezone.now() - GuestCode.LASTS / 2)
        return fresh.last() or GuestCode.objects.create(
            incident=self.incident.pk, made_by=self.account
        )

    def withdraw(self) -> None:
        self.codes().update(withdrawn=True)

    @transaction.atomic
    def cut_off(self, slug: str, *, cut: bool) -> None:
        guest = self.guests().filter(account__organization__slug=slug).first()
        if guest is None:
            raise Rejected("not_found", "This incident has no such guest.")
        if cut and guest.account.is_active:
            self.withdraw()  # Or it would only scan the code again.
        Account.objects.filter(pk=guest.pk).update(is_active=not cut)


def working_code(request: HttpRequest, typed: str) -> GuestCode:
    if not _may_try(request, _GUESSER):
        raise Rejected("throttled", _held_up())
    code = GuestCode.objects.typed_as(typed).first()
    if code is None:
        _count_wrong_try(request, _GUESSER)
        raise Rejected("authentication_failed", "That is not the code. Check it, and try again.")
    works = GuestCode.objects.working().filter(pk=code.pk).exists()
    if not works or Incident.objects.records_from(code.incident)[-1].closed:
        raise Rejected("authentication_failed", "That code has ended. Ask command for a new one.")
    return code


def admit(code: GuestCode, crew: Crew) -> Account:
    with transaction.atomic():
        GuestCode.objects.select_for_update().get(pk=code.pk)  # A double tap takes turns.
        namesakes = Guest.objects.filter(account__guest_of=code.incident, **dict(crew))
        retried = namesakes.filter(heard_from=False, account__is_active=True).first()
        account = retried.account if retried else _new_guest(code, crew)
    # In the log, and so among those who are alerted, before it has entered anything.
    join = {"id": str(uuid5(NAMESPACE_OID, account.username)), "type": "join"}
    submit(incident=code.incident, account=account, envelope=Envelope(commands=[join]))
    return account


def _new_guest(code: GuestCode, crew: Crew) -> Account:
    if code.guests.count() >= MOST_FOR_ONE_CODE:
        raise Rejected("forbidden", "That code is used up. Ask command to replace it.")
    # The prefix keeps what was typed from passing for anyone in the directory.
    name = typed = " ".join(f"Guest: {crew.agency} {crew.unit}".split())
    others = Account.objects.filter(guest_of=code.incident)
    taken = {one.casefold() for one in others.values_list("organization__name", flat=True)}
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{typed} ({number})"
    mark = secrets.token_hex(4)
    organization = Organization.objects.create(slug=_slug(name, mark), name=name, kind=Kind.GUEST)
    account = Account(
        username=f"({name}, {mark})",  # The bracket keeps it out of `people()`.
        organization=organization,
        role=Role.FIELD,
        guest_of=code.incident,
    )
    account.set_unusable_password()
    account.save()
    Guest.objects.create(account=account, code=code, **dict(crew))
    return account


def _slug(name: str, mark: str) -> str:
    """It spells the name, for a device that meets the guest's entries with no signal."""
    plain = normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z0-9]+", plain)[1:]
    # Whole words, and from the middle, so that no unit is given another's number.
    while len("-".join(words)) > 35:
        del words[(len(words) - 1) // 2]
    return "-".join(["guest", *words, mark])


def end_old_guests() -> None:
    """So that reopening an old incident, to correct its record, lets nobody back in."""
    active = Account.objects.filter(guest_of__isnull=False, is_active=True)
    for incident in set(active.values_list("guest_of", flat=True)):
        assert incident is not None
        closed_at = Incident.objects.records_from(incident)[-1].closed_at
        if closed_at and timezone.now() > closed_at + GRACE:
            active.filter(guest_of=incident).update(is_active=False)
