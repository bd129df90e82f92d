"""The only way to names. Each function that hands them over logs that it did."""

from collections.abc import Collection
from datetime import date
from typing import Any
from uuid import UUID

from mci.accounts.models import Account, Role
from mci.identity.models import Access
from mci.incidents._particulars import who_is
from mci.incidents.board.rows import Board, Step
from mci.incidents.inputs import Rejected
from mci.incidents.models import PrivateFact
from triage.values import Output


class Identity(Output):
    name: str = ""
    other_names: list[str] = []  # Given earlier, or under a tag that was merged.
    date_of_birth: date | None = None
    description: str = ""
    source: str = ""
    confirmed: bool = False
    do_not_disclose: bool = False
    record_number: str = ""
    room: str = ""
    procedures: str = ""
    released_to: str = ""


def may_read_names(account: Account, incident: UUID) -> bool:
    took_part = (
        account.role == Role.RHCC or account.organization.incidents.filter(pk=incident).exists()
    )
    return account.reads_names and took_part


def read_names(
    account: Account,
    incident: UUID,
    board: Board,
    *,
    what: str,
    tags: Collection[str] | None = None,
) -> dict[str, Identity]:
    if not may_read_names(account, incident):
        raise Rejected("forbidden", "Names are for permitted accounts of those who took part.")
    found = {
        tag: one
        for tag, one in fold_identities(incident, board).items()
        if tags is None or tag in tags
    }
    if found:
        Access.objects.create(account=account, what=what, incident_id=incident, tags=sorted(found))
    return found


def fold_identities(incident: UUID, board: Board) -> dict[str, Identity]:
    """Unlogged, so none of it may be shown. Each history has followed strikes and merges."""
    said = dict(PrivateFact.objects.filter(incident=incident).values_list("command", "data"))
    identities = {}
    for tag, patient in board.patients.items():
        if identity := _identity(patient.history, said):
            identities[tag] = identity
    return identities


def _identity(history: list[Step], said: dict[UUID, dict[str, Any]]) -> Identity | None:
    if (who := who_is(history, said)) is None:
        return None
    identity = Identity(
        **who.values,
        other_names=[*dict.fromkeys(name for name, _ in who.names if name != who.name)],
        procedures="; ".join(text for text, _ in who.treatments),
    )
    if earlier := who.takers - {identity.released_to}:
        identity.released_to += f" (earlier: {', '.join(sorted(earlier))})"
    return identity
