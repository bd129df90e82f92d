from base64 import b64decode, b64encode
from collections.abc import Callable
from functools import partial
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from mci.accounts.views import signed_in
from mci.imports.base import Import
from mci.imports.decoding import ENCODINGS, FaultyFile
from mci.imports.rolls import RollImport
from mci.imports.tables import MOST_BYTES
from mci.imports.values import DATE_ORDERS
from mci.incidents.commands.rolls import KEEPERS
from mci.incidents.models import Incident
from mci.incidents.permissions import parties
from mci.incidents.reading import read_board

WORK_IT_OUT = [("", "Work it out")]


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        allow_empty_file=True,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )
    # The previewed file rides in the page, so that no list of names is left on the server's disk.
    held = forms.RegexField(r"^([A-Za-z0-9+/=]{4})*$", required=False)
    encoding = forms.ChoiceField(choices=[*WORK_IT_OUT, *ENCODINGS.items()], required=False)
    dates = forms.ChoiceField(choices=[*WORK_IT_OUT, *DATE_ORDERS.items()], required=False)


@never_cache
@login_required
def import_roll(request: HttpRequest, incident: UUID, kind: type[RollImport]) -> HttpResponse:
    account = signed_in(request)
    record = get_object_or_404(Incident.objects.visible_to(account), pk=incident)
    if not KEEPERS & parties(account, read_board(incident).incident):
        raise PermissionDenied
    return _upload(request, kind, partial(kind, record, account), back=f"/?incident={incident}")


@never_cache
@login_required
def import_for_region(request: HttpRequest, kind: type[Import]) -> HttpResponse:
    if not signed_in(request).is_staff:
        raise PermissionDenied
    return _upload(request, kind, kind, back="/")


def _upload(
    request: HttpRequest, kind: type[Import], make: Callable[..., Import], back: str
) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    columns = [name.replace("_", " ") for name in kind.columns]
    context = {"title": kind.title, "columns": columns, "form": form, "back": back}
    if form.is_valid():
        given = form.cleaned_data
        content = (
            given["file"].read(MOST_BYTES + 1)
            if given["file"] is not None
            else b64decode(given["held"])
        )
        # Only what has been previewed is imported.
        apply = "apply" in request.POST and given["file"] is None
        try:
            preview = make(encoding=given["encoding"], dates=given["dates"]).run(
                content, apply=apply
            )
            context |= {"preview": preview, "applied": apply}
        except FaultyFile as fault:
            context["faults"] = fault.args
        if len(content) <= MOST_BYTES:
            context["held"] = b64encode(content).decode()
    return render(request, "import.html", context)
