"""The routes of a hand-off between devices."""

from functools import cache
from typing import Annotated, Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from pydantic import Field
from pydantic.json_schema import models_json_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from mci.api.incidents import Results
from mci.api.views import _respond_to, answers, caller, respond
from mci.incidents._hand_off.delivering import deliver
from mci.incidents._hand_off.signing import Carried, device_key
from mci.incidents._hand_off.withheld import withheld_fields
from mci.incidents.commands import HANDLERS
from mci.incidents.door import MOST_COMMANDS
from mci.incidents.inputs import parse
from mci.incidents.permissions import Party
from mci.incidents.reading import Snapshot
from triage.values import Input, Output


class HandOffKit(Output):
    account: int
    key: str  # It signs this account's entries on this device.
    shapes: dict[str, Any]  # JSON Schemas, by which a device checks what it films.
    withheld: dict[str, list[str]]  # By command: the fields that are never in a code.


@cache
def _rules() -> dict[str, Any]:
    inputs = {name: one.input for name, one in HANDLERS.items() if one.who != Party.TIMER}
    models = inputs | {"snapshot": Snapshot}
    refs, whole = models_json_schema([(model, "validation") for model in models.values()])
    shapes = whole["$defs"] | {name: refs[model, "validation"] for name, model in models.items()}
    withheld = {name: sorted(withheld_fields(model)) for name, model in inputs.items()}
    return {"shapes": _without_prose(shapes), "withheld": withheld}


def _without_prose(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_without_prose(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    return {
        name: part if name == "default" else _without_prose(part)
        for name, part in schema.items()
        if name != "discriminator" and not (name in ("title", "description") and type(part) is str)
    }


class KitView(APIView):
    @extend_schema(responses=answers(HandOffKit))
    def get(self, request: Request, device: UUID) -> Response:
        """What this account needs on this device to hand off with no network."""
        account = caller(request)
        key = device_key(account, str(device))
        answer = respond(HandOffKit(account=account.pk, key=key, **_rules()))
        answer["Cache-Control"] = "no-store"
        return answer


class CarriedEntries(Input):
    entries: Annotated[list[Carried], Field(max_length=MOST_COMMANDS)]


class CarriedView(APIView):
    @extend_schema(request=CarriedEntries, responses=answers(Results))
    def post(self, request: Request, incident: UUID) -> Response:
        """Deliver entries that other devices made and signed."""
        entries = parse(CarriedEntries, request.data).entries
        results = deliver(incident=incident, carrier=caller(request), entries=entries)
        return _respond_to(request, Results(results=results))
