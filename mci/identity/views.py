import re
from typing import Any
from uuid import UUID, uuid4

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from mci.accounts.models import Account
from mci.accounts.views import signed_in
from mci.identity import _inquiries
from mci.identity.search import Match, Query, _look_for
from mci.incidents.inputs import Rejected, parse
from triage.values import Input

_CLOSE_BEHIND = 0.83  # A nickname may be the right person, beside a name that is exact.
# Staff may have typed what the page must not be the one to tell.
_OF_DEATH = re.compile(
    r"(?i)\b(dead|death|die[ds]|deceased|decedent|doa|expired|pronounced|fatal\w*|killed|body"
    r"|remains|morgue|coroner|examiner|black tag\w*)\b"
)


class _Chosen(Input):
    id: UUID


@never_cache
@login_required
def find(request: HttpRequest) -> HttpResponse:
    """By POST, so that a name is in no address, history or proxy log."""
    account = signed_in(request)
    if not account.searches_names:
        raise PermissionDenied
    context: dict[str, Any] = {"asked": _given(request.POST, *Query.model_fields)}
    if request.method == "POST":
        try:
            context |= _act(account, request.POST)
        except Rejected as fault:
            context["fault"] = (fault.detail.partition(": ")[2] or fault.detail).rstrip(".")
    context["inquiries"] = _inquiries.list_inquiries(account)
    return render(request, "find.html", context)


def _given(form: QueryDict, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := form.get(name))}


def _act(account: Account, form: QueryDict) -> dict[str, Any]:
    match form.get("action"):
        case "close" | "reopen" as action:
            id = parse(_Chosen, _given(form, "id")).id
            _inquiries.close_inquiry(account, id, undo=action == "reopen")
            return {"closed": action == "close" and id}
        case "keep":
            given = _given(form, *_inquiries.NewInquiry.model_fields) | {"drill": "drill" in form}
            found = _inquiries.open_inquiry(account, parse(_inquiries.NewInquiry, given))
        case "show":
            found = _inquiries.show_matches(account, parse(_Chosen, _given(form, "id")).id)
        case _:
            query = parse(Query, _given(form, *Query.model_fields))
            new_id = _inquiries.can_be_kept(query) and uuid4()
            return _results(*_look_for(account, query)) | {"new_id": new_id, "vague": not new_id}
    return _results(found.matches, found.more) | {"inquiry": found.inquiry, "asked": {}}


def _results(matches: list[Match], more: bool) -> dict[str, Any]:
    for match in matches:
        for name in ("description", "source"):
            if match.whereabouts.call_first and _OF_DEATH.search(getattr(match.identity, name)):
                setattr(match.identity, name, "")
    good = [match for match in matches if match.strength != "weak"]
    return {
        "searched": True,
        "good": good,
        "weak": [match for match in matches if match.strength == "weak"],
        "rivals": any(
            other.drill == good[0].drill and other.likeness > good[0].likeness * _CLOSE_BEHIND
            for other in good[1:]
        ),
        "more": more,
    }
