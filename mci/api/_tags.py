from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from mci.api.views import answers, respond
from mci.incidents.board._tags import in_open_incidents
from mci.incidents.inputs import Tag, parse
from triage.values import Output


class TagQuery(BaseModel):
    tag: Tag


class TagUses(Output):
    incidents: list[UUID]


class TagUsesView(APIView):
    @extend_schema(
        parameters=[OpenApiParameter("tag", str, required=True)], responses=answers(TagUses)
    )
    def get(self, request: Request) -> Response:
        """The open incidents in which this tag finds a patient."""
        rows = in_open_incidents([parse(TagQuery, request.query_params.dict()).tag])
        return respond(TagUses(incidents=sorted(rows.values_list("incident", flat=True))))
