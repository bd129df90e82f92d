"""A socket outlives the check that admitted it, so each process checks all of its own again."""

import asyncio
import logging
from collections.abc import Collection
from typing import Any, NamedTuple
from uuid import UUID

from channels.db import database_sync_to_async
from django.contrib.sessions.models import Session
from django.utils import timezone

from mci.accounts.models import Account, Token
from mci.incidents._guests import reach_of

logger = logging.getLogger(__name__)

CHECK_EVERY_SECONDS = 2
# If any of these changes, the socket closes, and the client is judged afresh when it returns.
STANDING = ("pk", "password", "role", "organization_id")


class Admission(NamedTuple):
    standing: tuple[Any, ...]
    key: str  # A token's digest, or a session's key.
    reach: frozenset[UUID] | None = None  # A guest's records. A close or a fold changes them.

    @classmethod
    def of(cls, account: Account, key: str) -> "Admission":
        return cls(tuple(getattr(account, name) for name in STANDING), key)


# Each open socket's task, which is cancelled when its admission ends.
admitted: dict[asyncio.Task[None], Admission] = {}


async def close_revoked() -> None:
    while True:
        await asyncio.sleep(CHECK_EVERY_SECONDS)
        try:
            ended = await _revoked(set(admitted.values())) if admitted else set()
        except Exception as error:
            # The relays close every socket while the database cannot be read.
            logger.warning("Could not check who is still signed in", exc_info=error)
            continue
        for task in [task for task, admission in admitted.items() if admission in ended]:
            task.cancel()


@database_sync_to_async
def _revoked(admissions: Collection[Admission]) -> set[Admission]:
    accounts = Account.objects.filter(pk__in={a.standing[0] for a in admissions}, is_active=True)
    standings = set(accounts.values_list(*STANDING))
    keys = {admission.key for admission in admissions}
    tokens = Token.objects.filter(digest__in=keys).values_list("digest", flat=True)
    sessions = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    valid = {*tokens, *sessions.values_list("pk", flat=True)}
    guests = accounts.filter(pk__in={a.standing[0] for a in admissions if a.reach is not None})
    by_incident = {guest.guest_of: guest for guest in guests}  # Its guests all reach the same.
    now = {incident: reach_of(guest) for incident, guest in by_incident.items()}
    reaches = {guest.pk: now[guest.guest_of] for guest in guests}
    return {
        a
        for a in admissions
        if a.standing not in standings
        or a.key not in valid
        or a.reach != reaches.get(a.standing[0])
    }
