"""Proof, made with no network, of who made an entry, on which device and when."""

import hmac
from typing import Annotated, Any
from uuid import UUID

from django.utils.crypto import salted_hmac
from pydantic import Field, Json

from mci.accounts.models import Account
from mci.incidents.inputs import Name, Seq
from triage.values import Input

SIGNATURE_DIGITS = 24  # 96 bits. Only the server can tell whether a guess is right.
_MOST_OFFSET_MS = 100 * 365 * 86_400_000


class Statement(Input):
    """What an author signs."""

    incident: UUID
    by: Seq  # The account's number. A username is often a person's name.
    device: Name
    offset: Annotated[int, Field(ge=-_MOST_OFFSET_MS, le=_MOST_OFFSET_MS)]  # Server less device.
    paper: bool = False
    command: dict[str, Any]


class Carried(Input):
    # A `Statement` as JSON. It is signed as text, so two languages need not write JSON alike.
    text: Annotated[str, Field(min_length=1)]
    # With none, it only asks whether the server has the entry.
    signature: Annotated[str, Field(max_length=64)] = ""


class Opened(Input):
    text: Json[Statement]


def device_key(account: Account, device: str) -> str:
    """Derived, so nothing is stored. A new password ends it, as it ends a session."""
    owner = f"{account.pk}:{account.get_session_auth_hash()}:{device}"
    return salted_hmac("mci.hand-off", owner, algorithm="sha256").hexdigest()


def is_signed_by(account: Account, device: str, entry: Carried) -> bool:
    key = device_key(account, device).encode()
    expected = hmac.digest(key, entry.text.encode(), "sha256").hex()[:SIGNATURE_DIGITS]
    return hmac.compare_digest(expected.encode(), entry.signature.encode())
