"""Several devices on bad links: entries are held back, reordered, repeated, struck and restored.

`Scene.batch` checks each write: no gap in seq, snapshot + events = later snapshot, totals add up.
MCI_TEST_EXAMPLES=10 runs ten times as many, from another seed.
"""

import os
import uuid
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.api import FIELD, LEAD, MUTUAL_AID, RECEIVING, Scene

TIMES = int(os.environ.get("MCI_TEST_EXAMPLES", "1"))
PLACE = ["status", "hospital", "other_destination", "unit", "mode", "departed_at", "arrived_at"]
# Alerts are left out: each says what was true when it was raised.
FROM_FACTS = ["incident", "patients", "aliases", "hospitals", "units"]


def one_of(*values):
    return st.sampled_from(values)


def entry(type, by, **fields):
    return st.tuples(by, st.fixed_dictionaries({"type": st.just(type), **fields}))


# Few of each, so that entries collide.
tag = one_of("A", "B", "C")
tags = st.lists(tag, min_size=1, max_size=2)
hospital = one_of(RECEIVING, LEAD, "lovell")
color = one_of("red", "yellow", "green", "black")
count = st.integers(0, 2)
patients = st.lists(
    st.fixed_dictionaries({"tag": tag, "category": st.none() | color}), min_size=1, max_size=2
)
crew, anyone = one_of(FIELD, MUTUAL_AID), one_of(FIELD, MUTUAL_AID, LEAD, RECEIVING)
chief = one_of(FIELD, "rhcc", LEAD)

ON_PATIENTS = st.one_of(
    entry("triage", anyone, tag=tag, category=color, truncal_penetrating=one_of(None, True, False)),
    entry("triage_group", crew, tags=tags, category=color),
    entry("depart", crew, unit=one_of("M1", "M2"), hospital=hospital, patients=patients),
    entry("depart", crew, unit=one_of("M3"), other_destination=one_of("Clinic"), patients=patients),
    entry("arrive", anyone, hospital=hospital, patients=patients, mode=one_of(None, "walk_in")),
    entry("correct_destination", crew, hospital=hospital, patients=patients),
    entry("release", crew, tags=tags, reason=one_of("refused", "treated")),
    entry("enroll", crew, tag=tag, roll=one_of("bus"), injured=one_of(None, True, False)),
)
ON_TAGS = st.one_of(
    entry("merge_patients", anyone, tag=one_of("B", "C"), into=one_of("A")),
    entry("merge_patients", anyone, tag=tag, into=tag),
    entry("correct_tag", anyone, tag=tag, new_tag=tag | one_of("D")),
    entry("split_patient", anyone, tag=tag, new_tag=tag | one_of("D")),
)
ON_THE_INCIDENT = st.one_of(
    entry("report_capacity", anyone, hospital=hospital, red=count, yellow=count, green=count),
    entry("approve_extra", anyone, hospital=hospital, patients=count),
    entry("open_poll", one_of(LEAD, "rhcc"), hospitals=st.lists(hospital, min_size=1, max_size=2)),
    entry("set_scale", chief, scale=one_of("small", "medium", "large", "evacuation")),
    entry("revise", chief, mass_violence=st.booleans()),
    *(entry(type, chief) for type in ("all_clear", "close", "reopen")),
)
# With how many events its author is behind, if the device says, and what the link does with it.
ENTRIES = st.tuples(
    one_of(ON_PATIENTS, ON_TAGS, ON_PATIENTS, ON_THE_INCIDENT).flatmap(lambda kind: kind),
    one_of(0, 1, 4, None),
    one_of("sent", "held", "sent"),
)
# Hypothesis draws the choice, and the machine applies it to whatever there is by then.
pick = st.integers(0, 99)


@dataclass
class Entered:
    by: str
    command: dict
    seq: int = 0

    @property
    def type(self):
        return self.command["type"]

    def deliver(self, send, **changed):
        (result,) = send([self.command | changed], self.by, device=f"{self.by} tablet")
        assert not result["error"] or result["error"]["code"] in ("invalid", "forbidden"), result
        return result


def places(board):
    return {tag: [row[name] for name in PLACE] for tag, row in board["patients"].items()}


class Devices(RuleBasedStateMachine):
    def __init__(self, api, checked):
        super().__init__()
        self.api, self.checked = api, checked
        self.held, self.log, self.made = [], [], 0
        self.start = datetime.now(UTC) - timedelta(days=1)
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def declared(self):
        return Scene(self.api).declared(
            id=str(uuid.UUID(int=0)), at=self.start.isoformat(), scale=self.scale
        )

    def make(self, by, fields, seen):
        """No two are observed at once, since only then does the order of arrival decide."""
        self.made += 1
        at = (self.start + timedelta(seconds=25 * self.made)).isoformat()
        return Entered(by, {"id": str(uuid.UUID(int=self.made)), "at": at, "seen": seen, **fields})

    def deliver(self, entered):
        result = entered.deliver(self.scene.batch)
        assert result["status"] != "duplicate"
        if result["status"] == "applied":
            entered.seq = result["seq"]
            self.log.append(entered)
            assert entered.seq == len(self.log) + 1
            self.checked[entered.type] += 1
        return result["status"] == "applied"

    def strike(self, target):
        strike = self.make("rhcc", {"type": "strike", "command": target.command["id"]}, None)
        strike.command["reason"] = ""
        assert self.deliver(strike)
        return strike

    def standing(self):
        struck = set()
        for entered in reversed(self.log):
            if entered.type == "strike" and entered.command["id"] not in struck:
                struck.add(entered.command["command"])
        return [e for e in self.log if e.type != "strike" and e.command["id"] not in struck]

    @initialize(
        scale=one_of("medium", "small"),
        first=one_of("ABC", "AB"),
        entries=st.lists(ENTRIES, min_size=10, max_size=10),
    )
    def declare(self, scale, first, entries):
        """Hypothesis leaves some rules out of each run, so none starts with an empty log."""
        self.scale = scale
        self.scene = self.declared()
        group = {"type": "triage_group", "tags": list(first), "category": "yellow"}
        self.deliver(self.make(FIELD, group, 1))
        self.enter(entries)

    @rule(entries=st.lists(ENTRIES, min_size=2, max_size=4))
    def enter(self, entries):
        for (by, fields), behind, fate in entries:
            if fields["type"] == "split_patient":
                history = self.scene.board["patients"].get(fields["tag"], {}).get("history", [])
                fields = fields | {"entries": [step["command"] for step in history[1::2]]}
            seen = None if behind is None else max(1, len(self.log) + 1 - behind)
            entered = self.make(by, fields, seen)
            if fate == "held":
                self.held.append(entered)
            else:
                self.deliver(entered)

    @precondition(lambda self: self.held)
    @rule(which=pick, regretted=one_of(True, True, False))
    def deliver_late(self, which, regretted):
        before = self.apart_from_asking(self.scene.board)
        entered = self.held.pop(which % len(self.held))
        if self.deliver(entered) and regretted:
            after = self.apart_from_asking(self.scene.board)
            strike = self.strike(entered)
            assert self.apart_from_asking(self.scene.board) == before
            self.strike(strike)
            assert self.apart_from_asking(self.scene.board) == after
            self.checked["undone"] += 1

    @rule(which=pick)
    def repeat(self, which):
        entered, before = self.log[which % len(self.log)], self.scene.snapshot()
        result = entered.deliver(self.scene.post, at=None)
        assert (result["status"], result["seq"]) == ("duplicate", entered.seq)
        assert self.scene.snapshot() == before
        self.checked["repeated"] += 1

    @rule(which=pick)
    def strike_or_restore(self, which):
        self.strike(self.log[which % len(self.log)])
        self.struck_entries_might_never_have_been_entered()

    def apart_from_asking(self, board):
        """A strike can itself overfill a hospital, and whoever was told of that stays told."""
        strikes = {entered.command["id"] for entered in self.log if entered.type == "strike"}
        board["alerts"] = {k: row for k, row in board["alerts"].items() if k[:36] not in strikes}
        for row in board["hospitals"].values():
            del row["over_at"], row["served_at"], row["full_at"], row["poll"]
        return board

    def struck_entries_might_never_have_been_entered(self):
        twin, standing = self.declared(), self.standing()
        for entered in standing:
            seen = entered.command["seen"]
            seen = seen and 1 + sum(other.seq <= seen for other in standing)
            if entered.deliver(twin.post, seen=seen)["error"]:
                return  # It needed a struck entry: for its patient, or for its author's authority.
        ours, theirs = map(self.apart_from_asking, (self.scene.board, twin.board))
        for table in FROM_FACTS:
            assert ours[table] == theirs[table]
        self.checked["never entered"] += 1

    @rule(random=st.randoms(use_true_random=True))
    def order_of_arrival_moves_nobody(self, random):
        standing = self.standing()
        # These move what was on the board when they arrived, so their order counts by design.
        if any(entered.type in ("correct_tag", "split_patient") for entered in standing):
            return
        merges = [entered for entered in standing if entered.type == "merge_patients"]
        others = [entered for entered in standing if entered.type != "merge_patients"]
        twin = self.declared()
        for entered in random.sample(others, len(others)):
            entered.deliver(twin.post)
        if not any(merge.deliver(twin.post)["error"] for merge in merges):
            assert places(twin.board) == places(self.scene.board)
            self.checked["reordered"] += 1

    @invariant()
    def the_board_holds_together(self):
        board = self.scene.board
        self.the_other_totals_equal_a_recount(board)
        self.a_merged_tag_finds_its_patient(board)

    def the_other_totals_equal_a_recount(self, board):
        everyone = board["patients"].values()
        living = Counter(p["status"] for p in everyone if p["category"] != "black")
        assert Counter(board["incident"]["progress"]) == living
        for slug, row in board["hospitals"].items():
            here = [p for p in everyone if p["hospital"] == slug]
            by_ems = Counter(p["category"] or "untriaged" for p in here if p["mode"] == "ems")
            assert Counter(row["transported"]) == by_ems
            assert row["self_presented"] == len(here) - by_ems.total()
            assert row["en_route"] == sum(p["status"] == "en_route" for p in here)

    def a_merged_tag_finds_its_patient(self, board):
        # Either can take every entry out of a record, and leave its merge standing.
        emptied = any(entered.type in ("strike", "split_patient") for entered in self.log)
        for alias, row in board["aliases"].items():
            assert alias not in board["patients"]
            if row["tag"] in board["patients"] or not emptied:
                assert alias in board["patients"][row["tag"]]["other_tags"]


@pytest.mark.slow
@pytest.mark.no_cover
def test_any_delivery_of_any_entries(api):
    checked = Counter()
    for user in (FIELD, MUTUAL_AID, LEAD, RECEIVING, "rhcc"):
        api.token(user)  # Outside the savepoints, which would take the tokens with them.
    run_state_machine_as_test(
        seed(TIMES)(lambda: Devices(api, checked)),
        settings=settings(
            max_examples=20 * TIMES,
            stateful_step_count=12,
            database=None,
            deadline=None,
            phases=[Phase.generate],  # Shrinking a failure would take many minutes.
            suppress_health_check=list(HealthCheck),
        ),
    )
    print(dict(checked))
    rarest = ["undone", "repeated", "never entered", "reordered", "merge_patients", "correct_tag"]
    assert all(checked[name] for name in rarest), checked
