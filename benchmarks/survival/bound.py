"""The most survivors that any way of choosing could have, knowing the whole world beforehand.

It is a linear program in steps of time, and relaxes the world only in a policy's favor: times are
rounded down, patients and units may be split, yellows may go before reds, no floor applies, nobody
is delayed at the door, greens vanish, and all the far hospitals are one with endless beds.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import accumulate

import highspy
import numpy as np

from benchmarks.survival.world import CURVES, GRADED, LOADING, TURNAROUND, World, survival
from mci.incidents.advice._loads import SEATS
from mci.incidents.advice.situation import Color

STEP, STEPS = 2, 120  # Whoever is untreated after the last step is counted as treated then.
NEAR = 7
FAR = "far"

_Stock = tuple[Hashable, ...]


class _Program:
    """Stocks, such as staged units or free beds, that carry over from each step to the next."""

    def __init__(self) -> None:
        self.supply: dict[tuple[_Stock, int], float] = defaultdict(float)
        self.columns: list[list[tuple[_Stock, int, float]]] = []
        self.treats: dict[int, tuple[Color, float]] = {}  # By column: whom, and at what minute.

    def add(self, stock: _Stock, minute: float, amount: float = 1) -> None:
        self.supply[stock, min(_steps(minute), STEPS - 1)] += amount

    def solver(self) -> highspy.Highs:
        stocks = dict.fromkeys(stock for column in self.columns for stock, _, _ in column)
        kept = [[(s, t, 1.0), (s, t + 1, -1.0)] for s in stocks for t in range(STEPS)]
        rows = {key: n for n, key in enumerate((s, t) for s in stocks for t in range(STEPS))}
        columns = [
            [(rows[stock, step], takes) for stock, step, takes in column if step < STEPS]
            for column in self.columns + kept
        ]
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(columns), len(rows)
        lp.col_cost_ = lp.col_lower_ = np.zeros(len(columns))
        lp.col_upper_ = np.full(len(columns), highspy.kHighsInf)
        lp.row_lower_ = lp.row_upper_ = np.array([self.supply.get(key, 0) for key in rows], float)
        lp.a_matrix_.start_ = list(accumulate(map(len, columns), initial=0))
        lp.a_matrix_.index_ = [row for column in columns for row, _ in column]
        lp.a_matrix_.value_ = [takes for column in columns for _, takes in column]
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.passModel(lp)
        return highs


def _steps(minutes: float) -> int:
    return int(minutes // STEP)


def hindsight(world: World) -> dict[str, float]:
    """By set of curves."""
    program = _program(world)
    highs, columns = program.solver(), np.array(list(program.treats), np.int32)
    patients = [color for scene in world.scenes for _, color in scene.found]
    patients += [color for _, _, color in world.walk_ins]
    bounds = {}
    for curves in CURVES:
        late = {color: survival(curves, color, STEP * STEPS) for color in GRADED}
        gains = [survival(curves, c, minute) - late[c] for c, minute in program.treats.values()]
        highs.changeColsCost(len(columns), columns, -np.array(gains))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"The bound could not be solved: {highs.getModelStatus()}")
        bounds[curves] = sum(late.get(color, 0) for color in patients) - highs.getObjectiveValue()
    return bounds


def _program(world: World) -> _Program:
    program = _Program()
    near = {slug for s in world.scenes for slug in sorted(s.true, key=s.true.__getitem__)[:NEAR]}
    near |= {slug for _, slug, _ in world.walk_ins}
    for minute, slug, color in world.walk_ins:
        program.add(("queue", slug, color), minute)

    for number, scene in enumerate(world.scenes):
        units = ("units", number)
        for minute in scene.units:
            program.add(units, minute)
        for minute, color in scene.found:
            program.add(("scene", number, color), minute)
        rides = {slug: scene.true[slug] for slug in sorted(near)}
        if far := [ride for slug, ride in scene.true.items() if slug not in near]:
            rides[FAR] = min(far)
        for slug, ride in rides.items():
            there, back = _steps(LOADING + ride), _steps(LOADING + 2 * ride + TURNAROUND)
            for color in GRADED:
                share = 1 / SEATS[color]["als"]
                program.columns += [
                    [
                        (("scene", number, color), step, 1),
                        (("queue", slug, color), step + there, -1),
                        (units, step, share),
                        (units, step + back, -share),
                    ]
                    for step in range(STEPS - there)
                ]

    for slug in [*sorted(near), FAR]:
        hospital = world.hospitals.get(slug)
        for color in GRADED:
            beds = ("beds", slug, color)
            program.add(beds, 0, hospital.beds[color] if hospital else 0)
            for step in range(STEPS):
                column: list[tuple[_Stock, int, float]] = [(("queue", slug, color), step, 1)]
                if hospital:
                    column += [(beds, step, 1), (beds, step + _steps(hospital.stay[color]), -1)]
                lost = hospital.lost(color) if hospital else 0
                program.treats[len(program.columns)] = color, step * STEP + lost
                program.columns.append(column)
    return program
