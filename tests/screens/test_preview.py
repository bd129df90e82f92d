"""What a device works out offline is what the server works out from the same entries.

MCI_TEST_EXAMPLES=10 runs ten times as many.
"""

import os
import re
from collections import Counter
from datetime import datetime

import pytest

from forms_app.review import _moves
from mci.incidents.board.rows import Board
from mci.incidents.bus_policy import release_faults
from mci.incidents.commands import HANDLERS
from mci.incidents.permissions import Party
from tests.screens.corpus import PREVIEWED, cases_for

SEEDS = 60
ROUNDS = int(os.environ.get("MCI_TEST_EXAMPLES", "1"))
# These show once the server has them.
NOT_PREVIEWED = {
    "admit",
    "call_for_status",
    "fold_into",
    "join",
    "report_resources",
    "report_status",
}
FAULTS = {
    "though not found uninjured": "not found uninjured",
    "outside category B or C": "not category B or C",
    "without the ED physician's approval": "no physician's approval",
    "to no parent or school official": "to no parent or official",
}


def plain(value):
    """With times in one spelling, and without what no screen shows."""
    if isinstance(value, dict):
        left_out = [name for name in value if value[name] is None and "kind" in value]
        return {k: plain(v) for k, v in value.items() if k not in ("unseen", *left_out)}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\dT", value):
        return datetime.fromisoformat(value).timestamp()
    return value


def knowable(board, case):
    """Less what a device cannot know."""
    board = plain(board)
    # Only the server raises an alert, and withdraws one about a hospital's room.
    known = case.before["alerts"] if case.before else {}
    board["alerts"] = {
        key: row
        for key, row in board["alerts"].items()
        if key in known and row["reason"] not in ("over", "no_room")
    }
    # Nor does a device ask a hospital again when it goes over.
    for slug, row in case.after["hospitals"].items():
        asked_before = case.before and case.before["hospitals"].get(slug, {}).get("over_at")
        if row["over_at"] != (asked_before or None) and slug in board["hospitals"]:
            del board["hospitals"][slug]["over_at"], board["hospitals"][slug]["poll"]
    for row in board["hospitals"].values():
        del row["full_at"]  # It goes with an alert.
    # Only patients have a history on the board, so the rest of a sent entry cannot be taken back.
    ids = {entry["command"]["id"] for entry in case.waiting}
    if {entry["command"].get("command") for entry in case.waiting} - {None, *ids}:
        del board["units"], board["alerts"], board["incident"]["school_bus"]
    return board


def differences(ours, theirs, path=""):
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        ours, theirs = dict(enumerate(ours)), dict(enumerate(theirs))
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in {*ours, *theirs}:
            yield from differences(ours.get(key, "-"), theirs.get(key, "-"), f"{path}.{key}")
    elif ours != theirs:
        yield f"{path}: {ours!r:.200}, and on the server {theirs!r:.200}"


def check_rows(cases, in_node):
    previews = in_node("preview", [[case.author, case.before, case.waiting] for case in cases])
    wrong = {}
    for case, preview in zip(cases, previews, strict=True):
        if found := sorted(differences(knowable(preview, case), knowable(case.after, case))):
            wrong.setdefault(case.name.split(",")[0], "\n  ".join([case.name, *found[:6]]))
    assert not wrong, "\n".join(wrong.values())


def check_the_limit(cases, in_node):
    """The caution before the tap, against the warning after it."""

    def from_the_scene(case):
        rows = [case.previous["patients"].get(one["tag"]) for one in case.last["patients"]]
        merged = any(one["tag"] in case.previous["aliases"] for one in case.last["patients"])
        return not merged and not any(row and row["arrived_at"] for row in rows)

    trips = [c for c in cases if c.last["type"] == "depart" and "observed" not in c.waiting[-1]]
    trips = list(filter(from_the_scene, trips))
    cautions = in_node("overLimit", [[case.previous, case.last] for case in trips])
    for case, cautioned in zip(trips, cautions, strict=True):
        assert cautioned == ("over_two_patient_limit" in case.warnings), case.name
    return Counter(cautions)


def check_the_bus_policy(boards, in_node):
    expected = [
        [[FAULTS[one] for one in release_faults(row, b.incident)] for row in b.patients.values()]
        for b in map(Board.model_validate, boards)
    ]
    assert in_node("releaseFaults", boards) == expected
    return {fault for board in expected for child in board for fault in child}


def check_the_progress_chart(boards, in_node):
    for board, drawn in zip(boards, in_node("progress", boards), strict=True):
        for stage, moves in _moves(Board.model_validate(board)).items():
            moves = [(at.timestamp() * 1000, by) for at, by in moves]
            for time in {at for at, _ in [*moves, *drawn[stage]]}:
                shown = [0, *(count for at, count in drawn[stage] if at <= time)][-1]
                assert shown == sum(by for at, by in moves if at <= time), board["patients"]
            assert sum(by for _, by in moves) == board["incident"]["progress"][stage]


def test_every_command_is_in_the_corpus_or_is_not_previewed():
    by_people = {name for name, handler in HANDLERS.items() if handler.who != Party.TIMER}
    assert by_people - NOT_PREVIEWED == PREVIEWED


@pytest.mark.slow
@pytest.mark.parametrize("round", range(ROUNDS))
def test_the_screens_agree_with_the_server(api, in_node, round):
    cases = cases_for(api, range(round * SEEDS, (round + 1) * SEEDS))
    boards = [case.after for case in cases]

    check_rows(cases, in_node)
    cautions = check_the_limit(cases, in_node)
    faults = check_the_bus_policy(boards, in_node)
    check_the_progress_chart(boards, in_node)

    # Or the corpus would have nothing to say of them.
    assert {case.last["type"] for case in cases} == PREVIEWED
    assert (set(cautions), faults) == ({True, False}, set(FAULTS.values()))
