from uuid import UUID

from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from mci.api.views import answers, caller, readable, respond
from mci.identity import _inquiries
from mci.identity.reading import Identity, read_names
from mci.identity.search import Match, Query, _look_for
from mci.incidents.inputs import parse
from mci.incidents.reading import read_board
from triage.values import Output


class Identities(Output):
    identities: dict[str, Identity]


@method_decorator(never_cache, "get")
class IdentitiesView(APIView):
    @extend_schema(
        parameters=[OpenApiParameter("tag", str, many=True)], responses=answers(Identities)
    )
    def get(self, request: Request, incident: UUID) -> Response:
        """Who these patients are, or all of them. The read is logged."""
        board, tags = read_board(readable(request, incident)), request.query_params.getlist("tag")
        found = read_names(caller(request), incident, board, what="screen", tags=tags or None)
        return respond(Identities(identities=found))


class Matches(Output):
    matches: list[Match]
    more: bool = False  # More people fit than are given. One common word gives none of them.


class SearchView(APIView):
    @extend_schema(request=Query, responses=answers(Matches))
    def post(self, request: Request) -> Response:
        """Find a person in any incident. The search is logged."""
        matches, more = _look_for(caller(request), parse(Query, request.data))
        return respond(Matches(matches=matches, more=more))


@method_decorator(never_cache, "get")
class _InquiriesView(APIView):
    @extend_schema(responses=answers(_inquiries.OpenInquiries))
    def get(self, request: Request) -> Response:
        """The open inquiries that the caller's organization took. The read is logged."""
        inquiries = _inquiries.list_inquiries(caller(request))
        return respond(_inquiries.OpenInquiries(inquiries=inquiries))

    @extend_schema(request=_inquiries.NewInquiry, responses=answers(_inquiries.InquiryMatches))
    def post(self, request: Request) -> Response:
        """Keep looking for someone who was not found."""
        new = parse(_inquiries.NewInquiry, request.data)
        return respond(_inquiries.open_inquiry(caller(request), new))


@method_decorator(never_cache, "get")
class _InquiryNewsView(APIView):
    @extend_schema(responses=answers(_inquiries.InquiryNews))
    def get(self, request: Request) -> Response:
        """How many of those open inquiries have a match that nobody has seen. It has no names."""
        return respond(_inquiries.news_for(caller(request)))


class _InquiryMatchesView(APIView):
    @extend_schema(request=None, responses=answers(_inquiries.InquiryMatches))
    def post(self, request: Request, inquiry: UUID) -> Response:
        """An inquiry's matches, which then count as seen. The read is logged."""
        return respond(_inquiries.show_matches(caller(request), inquiry))


class _CloseInquiryView(APIView):
    @extend_schema(request=None, responses=answers(_inquiries.InquiryNews))
    def post(self, request: Request, inquiry: UUID) -> Response:
        """Stop looking. It answers with the count for the inquiries that are still open."""
        _inquiries.close_inquiry(caller(request), inquiry)
        return respond(_inquiries.news_for(caller(request)))
