from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.views import APIView

from forms_app.have import hospital_status
from forms_app.logs import Log
from forms_app.printing import clock, date, print_form
from hospitals.directory import Directory
from mci.accounts.models import Account
from mci.api.views import Failure, readable
from mci.incidents.board.rows import Board
from mci.incidents.models import Incident
from mci.incidents.plan import plan
from mci.incidents.reading import IncidentListing, Snapshot, snapshot

FORMS = {"field-log": "Field Provider Log", "ed-log": "Emergency Department Log"}


class FileView(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A caller that accepts only the file's type still gets its errors as JSON.
        return super().perform_content_negotiation(request, force=True)

    def board(self, incident: UUID) -> Board:
        return Snapshot.model_validate(snapshot(readable(self.request, incident))).board


class HaveView(FileView):
    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.STR, "4XX": Failure})
    def get(self, request: Request, incident: UUID) -> HttpResponse:
        """The hospitals' capability as EDXL-HAVE 1.0."""
        return HttpResponse(hospital_status(self.board(incident)), "application/xml")


class FormView(FileView):
    @extend_schema(
        parameters=[OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(FORMS))],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, "4XX": Failure},
    )
    def get(self, request: Request, incident: UUID, name: str) -> HttpResponse:
        """One of the plan's forms, filled from the incident."""
        if name not in FORMS:
            raise NotFound(f"There is no form {name!r}. There are: {', '.join(FORMS)}.")
        return HttpResponse(
            print_form(name, Log(incident, self.board(incident)).data()),
            content_type="application/pdf",
            headers={
                "Content-Disposition": f'inline; filename="{name}-{str(incident)[:8]}.pdf"',
                "Cache-Control": "no-store",
            },
        )


@login_required
def records(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, Account)
    incidents = Incident.objects.visible_to(request.user)
    page = Paginator(incidents, 50).get_page(request.GET.get("page"))
    directory = Directory()
    rows = [
        {
            "listing": listing,
            "declared": f"{date(listing.declared_at)} {clock(listing.declared_at)}",
            "scale": plan().scales[listing.scale].label,
            "department": directory.label(listing.department) if listing.department else "",
            "lead": directory.label(listing.lead_hospital),
        }
        for listing in (IncidentListing.model_validate(incident.listing) for incident in page)
    ]
    return render(request, "records.html", {"page": page, "rows": rows, "forms": FORMS})
