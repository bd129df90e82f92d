"""The same seeded incidents, played through the command door under three ways of choosing."""

import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from random import Random
from statistics import mean, quantiles

from benchmarks.setup import in_fresh_installation, verdict
from hospitals.directory import Directory
from mci.drills.actors import Cast
from mci.drills.engine import Player, Policy, create_drill
from mci.drills.scenarios import Scenario
from mci.incidents.advice.answer import Advice, Assignment, advise, next_to_poll
from mci.incidents.advice.costs import room_at
from mci.incidents.advice.situation import situation_of
from mci.incidents.board.rows import Board
from mci.incidents.board.totals import total
from mci.incidents.inputs import parse
from mci.incidents.models import Event
from mci.incidents.reading import Snapshot

INCIDENTS = int(os.environ.get("MCI_BENCH_INCIDENTS", 200))
TICK_SECONDS = 120
DOWN = {"can_walk": False, "cap_refill_seconds": 1, "follows_commands": True}
FINDINGS = {
    "red": DOWN | {"respiratory_rate": 36},
    "yellow": DOWN | {"respiratory_rate": 20},
    "green": {"can_walk": True},
}


def incident(seed: int, directory: Directory) -> Scenario:
    """20 to 150 injured, near a town: 10-25% red, 20-35% yellow, and 5-40% who walk in."""
    random = Random(seed)
    size = random.randint(20, 150)
    slug, town = random.choice(
        [(s, p) for s, d in sorted(directory.departments.items()) if (p := d.position)]
    )
    red, yellow, walking = (
        random.uniform(0.1, 0.25),
        random.uniform(0.2, 0.35),
        random.uniform(0.05, 0.4),
    )
    colors = random.choices(list(FINDINGS), [red, yellow, 1 - red - yellow], k=size)
    # The less hurt are likelier to make their own way.
    weight = {"red": 0.25, "yellow": 0.6, "green": 1.4}
    groups = Counter((color, random.random() < walking * weight[color]) for color in colors)
    scenario = {
        "title": f"Incident {seed}",
        "description": "Benchmark",
        "department": slug,
        "location": {
            "lat": town.lat + random.uniform(-0.02, 0.02),
            "lon": town.lon + random.uniform(-0.03, 0.01),
        },
        "triage_teams": 2 + size // 40,
        "ambulances": 6 + size // 6,
        "greens_per_unit": 6,
        "patients": [
            {"count": count, "card": color, "findings": FINDINGS[color], "walk_in": walk_in}
            for (color, walk_in), count in sorted(groups.items())
        ],
    }
    return parse(Scenario, scenario, directory)


def greedy(*, minds_room: bool) -> Policy:
    """Each in turn takes the closest ER. A red with no known room takes the closest regardless."""

    def policy(now: Snapshot, directory: Directory) -> Advice:
        situation = situation_of(now.board, directory)
        ers = [site for site in situation.sites if site.comprehensive]
        taken: Counter[tuple[str, str]] = Counter()
        lines, short = [], set()
        for patient in situation.waiting:
            color = patient.need.color
            site = next(
                (
                    s
                    for s in ers
                    if not minds_room or room_at(s, color, 10**6) > taken[s.slug, color]
                ),
                None,
            )
            if site is None:
                short.add(color)
            if chosen := site or (ers[0] if color == "red" else None):
                taken[chosen.slug, color] += 1
                lines.append(
                    Assignment(
                        tag=patient.tag,
                        hospital=chosen.slug,
                        minutes=chosen.minutes,
                        reason="",
                        beyond_room=site is None,
                    )
                )
        poll_next = next_to_poll(situation, reds="red" in short) if short else []
        return Advice(seq=now.seq, assignments=lines, unplaced=[], poll_next=poll_next)

    return policy


POLICIES = {
    "Advice": advise,
    "Nearest": greedy(minds_room=False),
    "Nearest with room": greedy(minds_room=True),
}


@dataclass(frozen=True)
class Outcome:
    over_capability: int
    needlessly_over: int
    busiest: int
    reds_in_centers: int
    minutes: dict[str, list[float]]  # Of each trip, by color.
    cleared_minutes: float


def play(seed: int, name: str) -> Outcome:
    directory = Directory()
    drill = create_drill(scenario=incident(seed, directory), seed=seed, cast=Cast(), speed=1)
    player = Player(drill, POLICIES[name])
    while not drill.finished:
        player.tick(TICK_SECONDS)
    board = player.look().board
    sent = [
        (str(p.category), p.hospital) for p in board.patients.values() if p.transport and p.hospital
    ]
    return Outcome(
        over_capability=sum(player.memory.worst_overload.values()),
        needlessly_over=needlessly_over(player, board),
        busiest=max(total(row.load) for row in board.hospitals.values()),
        reds_in_centers=sum(
            color == "red" and bool(directory.hospitals[to].trauma_level) for color, to in sent
        ),
        minutes={
            c: [player.world.minutes[to] for color, to in sent if color == c] for c in FINDINGS
        },
        cleared_minutes=max(player.memory.left.values()) / 60,
    )


def needlessly_over(player: Player, board: Board) -> int:
    """From the log: patients sent past an ER's known room while another ER had room for them."""
    remaining: dict[str, dict[str, int] | None] = {}
    count = 0
    for event in Event.objects.filter(incident=player.drill.pk).only("type", "payload", "changes"):
        if event.type == "depart" and (here := remaining.get(event.payload["hospital"])):
            color = str(board.patients[event.payload["patients"][0]["tag"]].category)
            elsewhere = sum(
                max(0, room[color]) for room in remaining.values() if room and room is not here
            )
            count += min(elsewhere, max(0, len(event.payload["patients"]) - max(0, here[color])))
        remaining |= {
            slug: row["remaining"] for slug, row in event.changes.get("hospitals", {}).items()
        }
    return count


def main() -> bool:
    # Each process has a database of its own.
    with ProcessPoolExecutor(
        mp_context=get_context("spawn"), initializer=in_fresh_installation
    ) as pool:
        runs = {name: pool.map(play, range(INCIDENTS), [name] * INCIDENTS) for name in POLICIES}
        results = {name: list(outcomes) for name, outcomes in runs.items()}

    def trips(outcomes: list[Outcome], color: str) -> list[float]:
        return [minutes for outcome in outcomes for minutes in outcome.minutes[color]]

    figures = {
        name: {
            "Patients over capability, per incident": mean(o.over_capability for o in outcomes),
            "Sent over known room with room elsewhere, in all": sum(
                o.needlessly_over for o in outcomes
            ),
            "Reds in trauma centers, %": 100
            * sum(o.reds_in_centers for o in outcomes)
            / len(trips(outcomes, "red")),
            "Busiest hospital's patients, mean": mean(o.busiest for o in outcomes),
            "Red travel minutes, mean": mean(trips(outcomes, "red")),
            "Red travel minutes, 90th percentile": quantiles(trips(outcomes, "red"), n=10)[-1],
            "Yellow travel minutes, mean": mean(trips(outcomes, "yellow")),
            "Green travel minutes, mean": mean(trips(outcomes, "green")),
            "Minutes until the last departure, mean": mean(o.cleared_minutes for o in outcomes),
        }
        for name, outcomes in results.items()
    }
    print(f"\n| {INCIDENTS} incidents | {' | '.join(figures)} |\n|{' --- |' * (len(figures) + 1)}")
    for row in figures["Advice"]:
        print(
            f"| {row} | {' | '.join(f'{round(column[row], 1):g}' for column in figures.values())} |"
        )

    _, over, centers, busiest, *_ = figures["Advice"]
    ours, theirs = figures["Advice"], figures["Nearest with room"]
    return all(
        [
            verdict("nobody is sent over known room while there is room elsewhere", not ours[over]),
            verdict("more reds reach trauma centers", ours[centers] > theirs[centers]),
            verdict("the busiest hospital has fewer patients", ours[busiest] < theirs[busiest]),
        ]
    )
