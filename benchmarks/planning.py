"""Advice for 1,000 patients, against a bare highspy solve of an assignment of the same size."""

from collections.abc import Callable
from random import Random
from statistics import median
from typing import Any
from uuid import uuid4

import highspy
import numpy as np

from benchmarks.setup import seconds, verdict
from hospitals.directory import Directory
from mci.accounts.models import Account
from mci.incidents.advice.answer import advise
from mci.incidents.door import Envelope, submit
from mci.incidents.reading import Snapshot, snapshot

PATIENTS, RUNS = 1000, 9
ROOM = {"red": 12, "yellow": 22, "green": 35}


def board(directory: Directory, ers: list[str]) -> Snapshot:
    """Mixed needs, so that the planner cannot treat all of one color alike."""
    random = Random(1)
    commands: list[dict[str, Any]] = [
        {"type": "declare", "department": "gurnee-fd", "estimated_patients": PATIENTS}
    ]
    commands += [{"type": "report_capacity", "hospital": slug, **ROOM} for slug in ers]
    asked = [slug for slug, hospital in directory.hospitals.items() if hospital.active]
    commands += [
        {"type": "report_capacity", "hospital": slug, **dict.fromkeys(ROOM, 0)}
        for slug in asked
        if slug not in ers  # Or greens would wait for them before a long ride.
    ]
    kinds = ["als"] * 30 + ["bls"] * 15 + ["bus"] * 5
    commands += [
        {"type": "set_unit", "unit": str(number), "kind": kind, "status": "staged"}
        for number, kind in enumerate(kinds)
    ]
    for number in range(PATIENTS):
        (color,) = random.choices(list(ROOM), [2, 3, 5])
        commands.append({"type": "triage", "tag": str(number), "category": color})
        details: list[dict[str, Any]] = [
            {"age_band": "child"},
            {"injuries": ["burn"]},
            {"pregnant": True},
        ]
        details += [
            {"chart": {"kind": "trauma", "criteria": [c]}} for c in ("paralysis", "ejection")
        ]
        if random.random() < 0.3:
            commands.append(
                {"type": "describe_patient", "tag": str(number), **random.choice(details)}
            )
    incident, crew = uuid4(), Account.objects.simulated(directory.organizations["gurnee-fd"])
    for command in commands:
        submit(
            incident=incident,
            account=crew,
            envelope=Envelope(commands=[command | {"id": str(uuid4())}]),
        )
    return Snapshot.model_validate(snapshot(incident))


def bare_solve(hospitals: int) -> Callable[[], None]:
    """One variable for each patient and hospital, one goal, and the model built beforehand."""
    size = PATIENTS * hospitals
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = size, PATIENTS + hospitals
    lp.col_cost_ = np.random.default_rng(1).uniform(5, 60, size)
    lp.col_lower_, lp.col_upper_ = np.zeros(size), np.ones(size)
    lp.row_lower_ = np.array([1.0] * PATIENTS + [0.0] * hospitals)
    lp.row_upper_ = np.array([1.0] * PATIENTS + [float(sum(ROOM.values()))] * hospitals)
    lp.a_matrix_.start_ = list(range(0, 2 * size + 1, 2))
    lp.a_matrix_.index_ = [
        row for p in range(PATIENTS) for h in range(hospitals) for row in (p, PATIENTS + h)
    ]
    lp.a_matrix_.value_ = [1.0] * 2 * size

    def solve() -> None:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.passModel(lp)
        highs.run()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    return solve


def main() -> bool:
    directory = Directory()
    ers = [slug for slug, hospital in directory.hospitals.items() if hospital.is_comprehensive]
    now, bare = board(directory, ers), bare_solve(len(ers))
    assert len(advise(now, directory).assignments) == PATIENTS
    pairs = [(seconds(lambda: advise(now, directory)), seconds(bare)) for _ in range(RUNS)]
    ours, floor = (median(times) for times in zip(*pairs, strict=True))
    print(
        f"\n{PATIENTS} patients, {len(ers)} hospitals: "
        f"advice {ours * 1000:.0f} ms, bare solve {floor * 1000:.0f} ms"
    )
    return verdict(
        f"planning takes {ours / floor:.2f} times a bare solve (at most 3)", ours <= 3 * floor
    )
