"""Seeded incidents, in each of which one device goes offline and keeps working."""

import random
import uuid
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from mci.incidents.models import Incident
from tests.support.api import FIELD, LEAD, MUTUAL_AID, RECEIVING, Scene

USERS = [FIELD, FIELD, FIELD, MUTUAL_AID, LEAD, LEAD, RECEIVING, "rhcc"]
# Few of each, so that entries collide.
TAGS = ["T07", "T7", "7", "B"]
HOSPITALS = [RECEIVING, LEAD, "vista-east", "glenbrook"]
UNITS = ["Medic 1", "medic-01", "Squad 9"]
COLORS = ["red", "yellow", "green", "black"]
SCALES = ["small", "small", "small", "routine", "medium", "large", "evacuation"]
FINDINGS = [
    ("start", {"can_walk": True}),
    ("jumpstart", {"can_walk": False, "breathing": True, "respiratory_rate": 50}),
    (
        "sort",
        {"gcs_eye": 3, "gcs_verbal": 4, "gcs_motor": 5, "respiratory_rate": 16, "systolic_bp": 90},
    ),
]
CHARTS = [{"criteria": ["burns"]}, {"age_years": 4}, {"pregnancy_weeks": 30}, {"kind": "medical"}]
# These may carry an earlier time, as when paper notes are copied in.
FROM_PAPER = {"triage", "depart", "arrive", "release", "report_capacity", "open_poll", "set_unit"}
COMMON = ["triage", "depart", "depart", "arrive", "release", "strike", "merge_patients"]
JOURNEYS = ["depart", "strike", *["arrive", "transfer_patient", "set_disposition"] * 2]
BUS = ["enroll", "enroll", "release", "release_children", "revise", "approve_discharge"]
REQUESTS = ["request", "update_request", "approve_extra", "all_clear", "depart"]


@dataclass
class Case:
    """`after` is the server's board once it has all that waited on top of `before`."""

    name: str
    author: dict
    before: dict | None
    waiting: list[dict]
    after: dict
    previous: dict | None  # The server's board before the last of them.
    warnings: list[str]

    @property
    def last(self):
        return self.waiting[-1]["command"]


class Dealer(random.Random):
    """Makes up commands. The server refuses some, and those are dropped."""

    def some(self, *values):
        return self.choice(values)

    def maybe(self, **fields):
        return {name: value for name, value in fields.items() if self.random() < 0.5}

    def details(self):
        return self.maybe(
            description="Pile-up",
            estimated={"red": 2},
            estimated_trauma={"special": 1},
            location=self.some({"address": "Grand Ave"}, {"lat": 42.2, "lon": -87.9}),
            closest_hospitals=self.sample(HOSPITALS, self.some(0, 2)),
            callback="Battalion 13",
            mass_violence=self.some(True, False),
            medical=True,
            school_bus=True,
            bus_category=self.choice("ABC"),
            bus_riders=3,
            facility="Bus 4",
            sectors=["North"],
        )

    def declaration(self):
        where = self.some(*[{"department": FIELD}] * 3, {"lead_hospital": self.choice(HOSPITALS)})
        size = {"estimated_patients": self.some(3, 7, 7, 12), **self.maybe(scale="small")}
        return {"type": "declare", **where, **size, **self.details()}

    def commands(self, board, strikable):
        tag, other = self.sample(TAGS, 2)
        tags, hospital = self.sample(TAGS, self.some(1, 1, 2, 3)), self.choice(HOSPITALS)
        color, yes_no, unit = self.choice(COLORS), self.some(True, False), self.choice(UNITS)
        method, findings = self.choice(FINDINGS)
        to = self.some(*[{"hospital": hospital}] * 5, {"other_destination": "Clinic"})
        move = to | {
            "patients": [{"tag": t, **self.maybe(category=self.choice(COLORS))} for t in tags]
        }
        steps = board["patients"].get(tag, {}).get("history", [])
        return {
            "triage": self.some(
                *[{"category": color}] * 3,
                {"category": color, "truncal_penetrating": yes_no},
                {"truncal_penetrating": True},
                {"method": method, "findings": findings, **self.maybe(category=color)},
            )
            | {"tag": tag},
            "triage_group": {"tags": tags, "category": color},
            "describe_patient": {"tag": tag}
            | self.maybe(age_band="adult", sex="male", injuries=["head"], family=other)
            | self.maybe(chart={"kind": "trauma"} | self.choice(CHARTS), pregnant=yes_no)
            | self.maybe(tourniquet=yes_no, airway=yes_no, needle_decompression=True)
            | self.maybe(sector=self.some("", "North"), contamination="contaminated"),
            "identify": {"tag": tag, "name": "Sam Drill"},
            "depart": move | {"unit": unit} | self.maybe(eta_minutes=7),
            "correct_destination": move | self.maybe(eta_minutes=3),
            "arrive": move | self.maybe(mode=self.some("ems", "walk_in", "police", None)),
            "release": {"tags": tags, "reason": self.some("refused", "treated")},
            "set_disposition": {
                "tag": tag,
                "disposition": self.some("admitted", "discharged", "transferred", "died"),
            },
            "enroll": {"tag": tag, "roll": self.some("bus", "bus", "census")}
            | self.maybe(name="Pat Drill", injured=yes_no, move_order="walking"),
            "mark_roll": {"tags": tags, "injured": yes_no} | self.maybe(family_told=True),
            "release_children": {"tags": tags, "to": "parent", "released_to": "Drill Parent"},
            "approve_discharge": {"physician": "Drill Physician"},
            "transfer_patient": {"tag": tag, **to} | self.maybe(unit=unit, eta_minutes=9),
            "keep_apart": {"tag": tag, "other": other},
            "correct_tag": {"tag": tag, "new_tag": self.some(other, "E")},
            "merge_patients": {"tag": tag, "into": other},
            "split_patient": {"tag": tag, "new_tag": self.some(other, "F")}
            | {"entries": [step["command"] for step in steps[1::2]]},
            "strike": {"command": self.choice(strikable or [None]), "reason": ""},
            "set_unit": {"unit": unit, "status": self.some("staged", "loading", "back")}
            | self.maybe(kind=self.some("police", "police", "als")),
            "revise": self.details() | self.maybe(estimated_patients=self.some(4, 25)),
            "set_scale": {"scale": self.choice(SCALES)},
            "transfer_command": {"hospital": hospital},
            "open_poll": {"hospitals": self.sample(HOSPITALS, 2)},
            "report_capacity": {"hospital": hospital}
            | {name: self.randrange(3) for name in COLORS[:3]},
            "approve_extra": {"hospital": hospital, "patients": self.randrange(5)},
            "assign_position": {"position": "incident_commander", "holder": self.some("", "B13")}
            | self.maybe(organization=MUTUAL_AID),
            "tick_duty": {"duty": "call_resource", "done": yes_no},
            "tick_call": {"organization": hospital, "news": "incident", "done": yes_no},
            "staff_desk": {"ecrn": "Pat Drill"} | self.maybe(since="2020-07-04T15:00:00Z"),
            "acknowledge": self.maybe(hospital=hospital),
            "send_message": {"text": "Hello"}
            | self.maybe(to=self.some("field", hospital), urgent=True),
            "request": {"kind": "extra_patients", "hospital": hospital, "quantity": 3},
            "update_request": {"status": self.some("declined", "under_way"), "answer": "No"}
            | {"request": self.choice([*board["requests"]] or [None])},
            **{type: {} for type in ("all_clear", "close", "reopen")},
        }


PREVIEWED = {"declare", *Dealer().commands({"patients": {}, "requests": {}}, [])}


class Story:
    def __init__(self, api, seed):
        self.api, self.seed, self.dealer = api, seed, Dealer(seed)
        self.scene, self.seq, self.board = Scene(api), 0, None
        self.now = datetime.now(UTC).replace(microsecond=0) - timedelta(days=1)
        self.made = 0
        Incident.objects.update(closed=True, closed_at=None)  # Each story has the beds to itself.
        # A story keeps to a few kinds of entry, so that they meet each other.
        self.types = COMMON + self.dealer.sample(sorted(PREVIEWED - {"declare"}), 6)
        self.types += ["request"] * self.types.count("update_request")
        if seed % 4 == 1:
            self.types = [*JOURNEYS, *self.types[-2:]]
        self.types = {2: BUS, 6: REQUESTS}.get(seed % 12, self.types)

    def enter(self, by, fields, seen, at=None):
        """Returns the command and its warnings, if the server took it."""
        self.now += timedelta(minutes=5)
        self.made += 1
        command = {"id": str(uuid.UUID(int=self.made)), "seen": seen, **fields}
        timed = command | {"at": (at or self.now).isoformat()}
        (result,) = self.scene.post([timed], by, device=f"{by} tablet")
        if result["error"]:
            assert result["error"]["code"] in ("invalid", "forbidden"), result
            return None
        self.seq, self.board = result["seq"], self.scene.board
        return command, [warning["code"] for warning in result["warnings"]]

    def deal(self, strikable):
        type = self.dealer.choice(self.types)
        return {"type": type, **self.dealer.commands(self.board, strikable)[type]}

    def begin(self):
        """Everyone's entries, some made without having seen the latest."""
        self.enter(FIELD, self.dealer.declaration(), None)
        self.enter(
            FIELD, {"type": "set_unit", "unit": UNITS[-1], "status": "staged", "kind": "police"}, 1
        )
        for _ in range(self.dealer.randrange(12)):
            seen = max(1, self.seq - self.dealer.some(0, 0, 2, 5))
            self.enter(self.dealer.choice(USERS), self.deal([]), seen)

    def cases(self):
        """One for each entry that is made offline."""
        by = LEAD if self.seed % 4 == 1 else self.dealer.choice(USERS)
        author, waiting = self.api.get("me/", user=by).json(), []
        if self.seed % 5:
            self.begin()
        before, seen = self.board, self.seq
        rows = before["patients"].values() if before else []
        sent = sorted({step["command"] for row in rows for step in row["history"]})
        for _ in range(12):
            own = [entry["command"]["id"] for entry in waiting[-1:]]
            fields = (
                self.deal(self.dealer.some(own, sent)) if self.seq else self.dealer.declaration()
            )
            paper = fields["type"] in FROM_PAPER and self.dealer.random() < 0.15
            earlier = timedelta(minutes=5 * self.dealer.randrange(6), seconds=120 + self.made)
            previous, at = self.board, self.now - earlier if paper else None
            if entered := self.enter(by, fields, seen, at):
                command, warnings = entered
                times = {"entered": {"device": self.now.timestamp() * 1000, "offset": 0}}
                times |= {"observed": at.timestamp() * 1000} if at else {}
                waiting = [*waiting, {"command": command, **times}]
                name = f"seed {self.seed}, {by}: {[one['command']['type'] for one in waiting]}"
                yield Case(name, author, before, waiting, self.board, previous, warnings)


def cases_for(api, seeds):
    """These stories' cases, and more for any command that they happened to leave out."""
    cases = [case for seed in seeds for case in Story(api, seed).cases()]
    for seed in range(10**6 + seeds.start, 10**6 + seeds.stop):
        if lacking := PREVIEWED - {case.last["type"] for case in cases}:
            story = Story(api, seed)
            story.types = ["triage", "request", *sorted(lacking)]
            cases += story.cases()
    return cases
