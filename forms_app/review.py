"""An incident looked back on: intervals, deviations, and the board at any moment."""

from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate
from typing import Any

from forms_app.papers.subject import Subject
from forms_app.printing import clock
from mci.incidents.board.rows import Board
from mci.incidents.bus_policy import released_at
from mci.incidents.deviations import DEVIATIONS
from mci.incidents.reading import LogEntry
from triage.values import Category

WIDTH, HEIGHT = 900, 160


def board_at(log: list[LogEntry], seq: int) -> Board:
    board: dict[str, Any] = {}
    for entry in log[:seq]:
        for table, rows in entry.changes.items():
            board[table] = rows if table == "incident" else {**board.get(table, {}), **rows}
    tables = {
        t: {key: row for key, row in rows.items() if row}
        for t, rows in board.items()
        if t != "incident"
    }
    return Board.model_validate(board | tables)


def intervals(subject: Subject) -> list[tuple[str, str, str]]:
    """Each milestone that was reached, its time, and the minutes since the declaration."""
    incident, patients = subject.board.incident, subject.board.patients.values()
    standing = [entry for entry in subject.log if entry.command not in subject.struck]

    def first(*types: str) -> datetime | None:
        return min((entry.at for entry in standing if entry.type in types), default=None)

    def all_done(times: list[datetime | None]) -> datetime | None:
        return max(filter(None, times)) if times and all(times) else None

    by_ems = [
        p
        for p in patients
        if p.mode in (None, "ems") and p.status != "released" and p.category != Category.BLACK
    ]
    milestones = {
        "A hospital first acted": min(
            (e.at for e in standing if e.organization in subject.directory.hospitals), default=None
        ),
        "First poll": first("open_poll"),
        "First answer": first("report_capacity", "approve_extra"),
        "First triage": first("triage", "triage_group"),
        "First departure": first("depart"),
        "Last red left": all_done(
            [p.departed_at or p.arrived_at for p in by_ems if p.category == Category.RED]
        ),
        "Last patient left": all_done([p.departed_at or p.arrived_at for p in by_ems]),
        "All Clear": incident.all_clear_at,
        "Last arrival by EMS": all_done([p.arrived_at for p in by_ems]),
    }
    reached = sorted((at, name) for name, at in milestones.items() if at)
    return [
        (name, clock(at), f"{(at - incident.declared_at).total_seconds() / 60:.0f}")
        for at, name in reached
    ]


def deviations(subject: Subject) -> list[tuple[LogEntry, str]]:
    return [
        (entry, warning.detail)
        for entry in subject.log
        if entry.command not in subject.struck
        and entry.type != "arrive"  # A walk-in breaks no rule.
        for warning in entry.warnings
        if warning.code in DEVIATIONS
    ]


@dataclass(frozen=True)
class Chart:
    paths: dict[str, str]
    most: int
    start: str
    end: str


def _moves(board: Board) -> dict[str, list[tuple[datetime, int]]]:
    """For each stage, when someone entered it (1) or left it (-1)."""
    moves: dict[str, list[tuple[datetime, int]]] = {"on_scene": [], "en_route": [], "arrived": []}
    for patient in board.patients.values():
        if patient.category == Category.BLACK:
            continue
        left = patient.departed_at
        stages = [
            ("on_scene", patient.first_seen_at),
            # A departure that was entered after its arrival took no time.
            ("en_route", left and min(left, patient.arrived_at or left)),
            ("arrived", patient.arrived_at),
        ]
        entered = [(stage, at) for stage, at in stages if at]
        ends = [*(at for _, at in entered[1:]), released_at(patient)]
        for (stage, at), until in zip(entered, ends, strict=True):
            if until is None or until > at:
                moves[stage] += [(at, 1), *([(until, -1)] if until else [])]
    return moves


def progress_chart(subject: Subject) -> Chart | None:
    """Living patients on scene, en route and arrived, by when each was observed."""
    moves = _moves(subject.board)
    times = [at for steps in moves.values() for at, _ in steps]
    if not times:
        return None
    start, end = min(subject.board.incident.declared_at, *times), max(times)
    counts = {
        stage: list(accumulate(by for _, by in sorted(steps))) for stage, steps in moves.items()
    }
    most, seconds = (
        max(max(series, default=1) for series in counts.values()),
        max(1, (end - start).total_seconds()),
    )
    paths = {
        stage: f"M0 {HEIGHT}"
        + "".join(
            f"H{(at - start).total_seconds() / seconds * WIDTH * 0.98:.1f}"
            f"V{HEIGHT - count / most * HEIGHT:.1f}"
            for (at, _), count in zip(sorted(steps), counts[stage], strict=True)
        )
        + f"H{WIDTH}"
        for stage, steps in moves.items()
    }
    return Chart(paths, most, clock(start), clock(end))
