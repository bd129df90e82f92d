from uuid import UUID

from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from mci.api.views import answers, caller, readable, respond
from mci.identity.reading import Identity, read_names
from mci.identity.search import Match, Query, search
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


class SearchView(APIView):
    @extend_schema(request=Query, responses=answers(Matches))
    def post(self, request: Request) -> Response:
        """Find a person in any incident. The search is logged."""
        return respond(Matches(matches=search(caller(request), parse(Query, request.data))))
