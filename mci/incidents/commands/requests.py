"""Asking for help, tracked until it is filled."""

from typing import Annotated, Literal
from uuid import UUID

from mci.incidents.alerting import alert, settle
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import REQUESTS, RequestRow, RequestStatus
from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import Count, HospitalSlug, Line, in_plan, invalid
from mci.incidents.permissions import Party
from mci.incidents.plan import plan

EXTRA_PATIENTS = "extra_patients"  # Answered by `approve_extra`.


class MakeRequest(Command):
    type: Literal["request"]
    kind: Annotated[str, in_plan("requests")]
    detail: Line = ""
    quantity: Count | None = None
    hospital: HospitalSlug | None = None


@handler(Party.FIELD | Party.ANY_HOSPITAL | Party.INCIDENT_COMMAND)
def request(command: MakeRequest, entry: Entry) -> str:
    if command.kind == EXTRA_PATIENTS and not (command.hospital and command.quantity):
        raise invalid("quantity" if command.hospital else "hospital", "Needed for an approval")
    kind, incident = plan().requests[command.kind], entry.board.incident
    if kind.handled_by == "rhcc":  # Appendix IX: such requests go through the Resource Hospital.
        entry.require(Party.LEAD_HOSPITAL | Party.RESOURCE_HOSPITAL | Party.RHCC)
    handlers = {"lead_hospital": incident.lead_hospital, "rhcc": entry.directory.rhcc}
    text = f"{entry.directory.label(entry.by)} requests: {kind.label}."
    for reader in (handlers.get(kind.handled_by), command.hospital):
        alert(entry, reader, "request", text)
    entry.note(
        Key(REQUESTS, str(command.id)),
        **command.model_dump(include={"kind", "detail", "quantity", "hospital"}),
        asked=entry.source(),
    )
    where = command.hospital and f"at {entry.hospital_name(command.hospital)}"
    parts = [kind.label, command.quantity, where, command.detail]
    return f"Requested: {', '.join(str(part) for part in parts if part)}"


class UpdateRequest(Command):
    type: Literal["update_request"]
    request: UUID
    status: RequestStatus
    answer: Line = ""


@handler(Party.FIELD | Party.ANY_HOSPITAL | Party.INCIDENT_COMMAND)
def update_request(command: UpdateRequest, entry: Entry) -> str:
    key = Key(REQUESTS, str(command.request))
    asked = entry.board.row_before(key, RequestRow)
    if asked is None:
        raise invalid("request", "This incident has no such request")
    entry.note(key, status=command.status, answer=command.answer, updated=entry.source())
    if command.status != "asked":
        # While it is under way, whoever else was asked may still have a part in it.
        whose = entry.by if command.status == "under_way" else None
        settle(entry, reasons={"request"}, of=whose, raised_by=key.key)
    status = command.status.replace("_", " ")
    return f"{plan().requests[asked.kind].label}: {status}. {command.answer}".strip(". ")
