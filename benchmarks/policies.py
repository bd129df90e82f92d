"""Expected survivors under the advice, two baselines and a hindsight bound, on the same worlds.

The weights were tuned on seeds under 50. `MCI_BENCH_FIRST_SEED=0` plays those.
"""

import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from math import sqrt
from multiprocessing import get_context
from statistics import NormalDist, mean, stdev

from benchmarks.setup import in_fresh_installation, verdict
from benchmarks.survival import choosing
from benchmarks.survival.bound import hindsight
from benchmarks.survival.play import Outcome, play
from benchmarks.survival.world import CURVES, FAMILIES, World, world_of
from hospitals.directory import Directory

FIRST_SEED = int(os.environ.get("MCI_BENCH_FIRST_SEED", 1000))
INCIDENTS = int(os.environ.get("MCI_BENCH_INCIDENTS", 200))
LONG_RIDE = 35
POLICIES = {"Advice": choosing.advice(), "Nearest": choosing.nearest, "Myopic": choosing.myopic}
BASELINES = ["Nearest", "Myopic"]


@dataclass(frozen=True)
class Trial:
    outcomes: dict[str, Outcome]
    bound: dict[str, float]

    def survivors(self, name: str, curves: list[str]) -> float:
        each = self.bound.__getitem__ if name == "Bound" else self.outcomes[name].survivors
        return mean(map(each, curves))


def trial(world: World) -> Trial:
    return Trial({name: play(world, one) for name, one in POLICIES.items()}, hindsight(world))


def gain(trials: list[Trial], over: str, curves: list[str]) -> tuple[float, float]:
    """The advice's mean gain on the same worlds, and half the width of its 95% interval."""
    gains = [one.survivors("Advice", curves) - one.survivors(over, curves) for one in trials]
    return mean(gains), NormalDist().inv_cdf(0.975) * stdev(gains) / sqrt(len(gains))


def long_rides(trials: list[Trial], name: str) -> float:
    return mean(ride > LONG_RIDE for one in trials for ride in one.outcomes[name].red_rides)


def print_survivors(rows: dict[str, tuple[list[Trial], list[str]]]) -> None:
    heads = ["Advice", "Bound", *(f"Gain over {name.lower()}" for name in BASELINES)]
    print(f"\n| | {' | '.join(heads)} | Gap closed |\n|{' --- |' * 6}")
    for label, (trials, curves) in rows.items():
        ours, bound = (mean(one.survivors(n, curves) for one in trials) for n in heads[:2])
        gains = [gain(trials, name, curves) for name in BASELINES]
        cells = [label, f"{ours:.2f}", f"{bound:.2f}", *(f"{g:+.3f} ± {h:.3f}" for g, h in gains)]
        closed = ", ".join(f"{g / (bound - ours + g):.0%}" for g, _ in gains)
        print(f"| {' | '.join(cells)} | {closed} |")


def print_reds(families: dict[str, list[Trial]]) -> None:
    print(f"\n| Reds riding over {LONG_RIDE} minutes | {' | '.join(POLICIES)} |\n|{' --- |' * 4}")
    for label, trials in families.items():
        print(f"| {label} | {' | '.join(f'{long_rides(trials, n):.1%}' for n in POLICIES)} |")


def print_by_color(trials: list[Trial]) -> None:
    for color in ("red", "yellow"):
        ours, *theirs = (
            mean(one.outcomes[name].survivors(c, (color,)) for one in trials for c in CURVES)
            for name in POLICIES
        )
        gains = (f"{ours - one:+.3f} over {n}" for n, one in zip(BASELINES, theirs, strict=True))
        print(f"Among {color}s: {ours:.2f} survivors, {', '.join(gains)}")


def main() -> bool:
    directory, seeds = Directory(), range(FIRST_SEED, FIRST_SEED + INCIDENTS)
    with ProcessPoolExecutor(
        mp_context=get_context("spawn"), initializer=in_fresh_installation
    ) as pool:
        families = {
            label: list(pool.map(trial, (world_of(family, seed, directory) for seed in seeds)))
            for family, label in FAMILIES.items()
        }
    every, all_curves = [one for trials in families.values() for one in trials], list(CURVES)

    print_survivors(
        {"All": (every, all_curves)}
        | {f"{curves} curves": (every, [curves]) for curves in CURVES}
        | {label: (trials, all_curves) for label, trials in families.items()}
    )
    print_survivors({f"{f}, {c.lower()}": (t, [c]) for f, t in families.items() for c in CURVES})
    print_reds({"All": every} | families)
    print()
    print_by_color(every)

    held = [
        verdict(
            "the bound is at least every policy, on every seed",
            all(
                one.bound[curves] >= outcome.survivors(curves) - 1e-6
                for one in every
                for outcome in one.outcomes.values()
                for curves in CURVES
            ),
        ),
        verdict(
            f"no more reds ride over {LONG_RIDE} minutes than under myopic, in any family",
            all(long_rides(t, "Advice") <= long_rides(t, "Myopic") for t in families.values()),
        ),
    ]
    for name in BASELINES:
        for curves in CURVES:
            gained, half = gain(every, name, [curves])
            held.append(verdict(f"it beats {name} under the {curves} curves", gained > half))
        cells = (gain(trials, name, [curves]) for trials in families.values() for curves in CURVES)
        claim = f"it is clearly worse than {name} in no family, under any curves"
        held.append(verdict(claim, all(gained + half >= 0 for gained, half in cells)))
    return all(held)
