from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from hospitals.directory import Directory
from mci.accounts.views import signed_in
from mci.identity.search import Query, search
from mci.incidents.inputs import Rejected, parse
from mci.incidents.words import whereabouts


@never_cache
@login_required
def find(request: HttpRequest) -> HttpResponse:
    """By POST, so that a name is in no address, history or proxy log."""
    account = signed_in(request)
    if not account.searches_names:
        raise PermissionDenied
    asked = {name: value for name in Query.model_fields if (value := request.POST.get(name))}
    context: dict[str, object] = {"asked": asked}
    if request.method == "POST":
        try:
            matches, directory = search(account, parse(Query, asked)), Directory()
            context["matches"] = [
                (match, whereabouts(match.patient, directory)) for match in matches
            ]
            context["searched"] = True
        except Rejected as fault:
            context["fault"] = fault.detail.partition(": ")[2]
    return render(request, "find.html", context)
