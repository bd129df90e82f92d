"""Whose wrong passwords django-axes counts together.

They are counted by account and address, so a guesser holds up only their own address. A browser
that has signed in before is counted alone, so even a guesser on the hospital's network cannot
hold it up. Sessions and tokens are never affected.
"""

import secrets
from datetime import timedelta
from ipaddress import ip_address, ip_network
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib.auth.signals import user_login_failed
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

COOKIE = "known_browser"
KNOWN_FOR = timedelta(days=400)  # The longest that browsers keep a cookie.


def remember_browser(response: HttpResponse, username: str) -> None:
    response.set_signed_cookie(
        COOKIE,
        secrets.token_hex(8),
        salt=username,
        max_age=KNOWN_FOR,
        httponly=True,
        samesite="Lax",
        secure=settings.SESSION_COOKIE_SECURE,
    )


def who(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    username = str((credentials or {}).get("username", ""))[:150]
    browser = request.get_signed_cookie(COOKIE, None, salt=username)
    return f"{username} on {browser}" if browser else username


def where(request: HttpRequest) -> str | None:
    try:
        address = ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return None
    if address.version == 4 or address.ipv4_mapped:
        return str(address)
    # One IPv6 subscriber has a whole /64 to choose from.
    return str(ip_network((int(address), 64), strict=False).network_address)


def confirm_password(request: HttpRequest, password: str) -> None:
    """For someone who is signed in. Wrong tries count as they do at sign-in."""
    account = request.user
    if not _may_try(request, account.get_username()):
        raise ValidationError(_held_up())
    if not account.check_password(password):
        _count_wrong_try(request, account.get_username())
        raise ValidationError("That is not this account's password.")


def _may_try(request: HttpRequest, username: str) -> bool:
    return bool(AxesProxyHandler.is_allowed(request, {"username": username}))


def _count_wrong_try(request: HttpRequest, username: str) -> None:
    user_login_failed.send(__name__, credentials={"username": username}, request=request)


def forget_wrong_tries(request: HttpRequest, username: str) -> None:
    AxesProxyHandler.reset_attempts(
        ip_address=where(request), username=who(request, {"username": username})
    )


def _held_up() -> str:
    minutes = settings.AXES_COOLOFF_TIME.seconds // 60
    return f"Too many wrong tries from here. Try again in {minutes} minutes."


def why_refused(request: HttpRequest) -> tuple[str, str]:
    """The code and the words for a failed `authenticate`."""
    if getattr(request, "axes_locked_out", False):
        return "throttled", _held_up()
    if getattr(request, "needs_code", False):
        return "code_needed", "Enter the current code from this account's authenticator app."
    return "authentication_failed", "That username and password do not match an active account."
