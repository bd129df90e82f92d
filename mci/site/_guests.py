"""The page where a guest joins, and the guard that keeps it off the other pages."""

import re
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.views.decorators.cache import never_cache

from mci.accounts.models import Account
from mci.api._guest_routes import PUBLIC, refusal
from mci.incidents._guests import reach_of
from mci.incidents._inviting import Crew, admit, working_code
from mci.incidents.inputs import Rejected, parse
from mci.incidents.models import Incident


class GuestGuard(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> None:
        assert request.resolver_match is not None
        # The API asks for itself, once it knows whose token it has.
        if hasattr(view, "cls") or request.resolver_match.route in PUBLIC:
            return
        if isinstance(request.user, Account) and (why := refusal(request.user, request)):
            raise PermissionDenied(why)


@never_cache
def join(request: HttpRequest) -> HttpResponse:
    account = request.user if isinstance(request.user, Account) else None
    context = {
        "code": request.POST.get("code", ""),
        "crew": request.POST.get(
            "crew", str(account.guest) if account and account.guest_of else ""
        ),
    }
    if request.method == "POST":
        try:
            return _join(request, account, **context)
        except Rejected as error:
            context["error"] = error.detail
    return render(request, "join.html", context)


def _join(request: HttpRequest, account: Account | None, code: str, crew: str) -> HttpResponse:
    working = working_code(request, code)
    incident = Incident.objects.records_from(working.incident)[-1].pk
    # Whoever can already work there stays who they are, and keeps their outbox.
    if not account or (account.guest_of and incident not in reach_of(account)):
        guest = admit(working, _crew_in(crew))
        login(request, guest, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return redirect(reverse("home", query={"incident": incident}))


def _crew_in(line: str) -> Crew:
    """The unit follows a comma, or is the last word, with the one before it if it is a number."""
    line = " ".join(line.split())
    parts = re.fullmatch(r"(.+), ?(.+)", line[:200]) or re.fullmatch(
        r"(.+?) (\S+(?: \d\S*)?)", line[:200]
    )
    if not parts:
        raise Rejected("invalid", "Give both your agency and your unit, as in Kenosha Medic 5.")
    return parse(Crew, {"agency": parts[1], "unit": parts[2]})
