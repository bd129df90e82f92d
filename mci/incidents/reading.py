"""Reading an incident: its board now, its events, and the list of open incidents."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from hospitals.travel import Position
from mci.incidents.board.draft import Json, shaped
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import Board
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


def snapshot(incident: UUID) -> Json:
    # One statement, so the rows and their seq are of the same moment.
    rows = list(
        Row.objects.filter(incident=incident).values_list("table", "key", "data", "incident__seq")
    )
    board = shaped(((Key(table, key), data) for table, key, data, _ in rows), every_table=True)
    return {"seq": rows[0][3], "board": board}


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
