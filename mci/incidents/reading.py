"""Reading an incident: its board now, its events, and the list of open incidents."""

import json
from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from django.db.models import TextField
from django.db.models.functions import Cast

from hospitals.travel import Position
from mci.incidents.board.draft import Json, shaped
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import INCIDENT, Board
from mci.incidents.models import Event, Incident, Row
from mci.incidents.plan import Scale
from triage.values import Output

PAGE = 500


class Notice(Output):
    """A warning or an error. The code is for programs and the detail for people."""

    code: str
    detail: str


class Snapshot(Output):
    seq: int
    board: Board


class LogEntry(Output):
    seq: int
    command: UUID
    type: str
    at: datetime
    device_at: datetime | None
    received_at: datetime
    time_uncertain: bool
    by: str
    organization: str
    summary: str
    warnings: list[Notice]
    strikes: UUID | None
    changes: dict[str, Any]


class LogPage(Output):
    events: list[LogEntry]
    more: bool


class IncidentListing(Output):
    """Enough to tell incidents apart. It leaves out the counts, so it seldom changes."""

    id: UUID
    declared_at: datetime
    department: str | None
    description: str
    address: str
    position: Position | None
    scale: Scale
    status: Literal["active", "all_clear", "closed"]
    drill: bool
    simulated: list[str]
    lead_hospital: str
    participants: list[str]


def snapshot_text(incident: UUID) -> str:
    """As JSON. Rows are stored as JSON, and parsing them only to print them again is slow."""
    # One statement, so the rows and their seq are of the same moment.
    columns = ("table", "key", Cast("data", TextField()), "incident__seq")
    # Sorted here, so that the order is the same on any database.
    rows = sorted(Row.objects.filter(incident=incident).values_list(*columns))
    board = shaped(((Key(table, key), data) for table, key, data, _ in rows), every_table=True)
    tables = {name: held if name == INCIDENT else _joined(held) for name, held in board.items()}
    return _joined({"seq": str(rows[0][3]), "board": _joined(tables)})


def _joined(members: dict[str, str]) -> str:
    return "{" + ",".join(f"{json.dumps(name)}:{text}" for name, text in members.items()) + "}"


def snapshot(incident: UUID) -> Json:
    parsed: Json = json.loads(snapshot_text(incident))
    return parsed


def read_board(incident: UUID) -> Board:
    return Board.model_validate(snapshot(incident)["board"])


def events_after(incident: UUID, seq: int) -> LogPage:
    events = list(
        Event.objects.filter(incident=incident, seq__gt=seq).values(
            *(LogEntry.model_fields.keys() - {"by", "organization", "strikes"}),
            "account__username",
            "organization__slug",
            "strikes__command",
        )[: PAGE + 1]
    )
    entries = [
        LogEntry(
            by=event.pop("account__username"),
            organization=event.pop("organization__slug"),
            strikes=event.pop("strikes__command"),
            **event,
        )
        for event in events[:PAGE]
    ]
    return LogPage(events=entries, more=len(events) > PAGE)


def whole_log(incident: UUID) -> list[LogEntry]:
    log: list[LogEntry] = []
    while (page := events_after(incident, len(log))).more:
        log += page.events
    return log + page.events


def open_incidents() -> list[IncidentListing]:
    listings = Incident.objects.filter(closed=False).values_list("listing", flat=True)
    return [IncidentListing.model_validate(listing) for listing in listings]
