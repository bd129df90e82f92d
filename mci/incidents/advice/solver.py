"""The assignment problem, as a minimum-cost flow.

Patients who cost the same everywhere are one group, so the problem's size follows the number of
hospitals and hardly the number of patients. Its constraints form a network, so the best corner of
the linear program is in whole patients.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple

import highspy
import numpy as np

_COST_BITS = 16


class Cost(NamedTuple):
    """No gain in a later number is worth any loss in an earlier one."""

    unplaced: int = 0  # A last resort, which no harm can make worth taking.
    # Deprecated: the planner leaves these four at zero.
    unfit: int = 0
    red_travel: int = 0
    other_travel: int = 0
    tie: int = 0

    harm: int = 0


@dataclass(frozen=True)
class Pool:
    """Places at one hospital. Each seat costs at least as much as the one before."""

    seats: Sequence[Cost]
    shares: Hashable | None = None  # The key of a limit that it counts toward.
    least: int = 0  # How many of its seats must be taken.


@dataclass(frozen=True)
class Group:
    patients: int
    choices: Mapping[Hashable, Cost]  # By pool.
    waiting: Cost  # For each who is left without a place.


def solve(
    groups: Sequence[Group], pools: Mapping[Hashable, Pool], limits: Mapping[Hashable, int]
) -> list[dict[Hashable, int]]:
    """For each group, how many of its patients go to each pool."""
    rows: dict[Hashable, int] = defaultdict(lambda: len(rows))
    costs: list[Cost] = []
    ranges: list[tuple[int, int]] = []
    entries: list[list[tuple[int, int]]] = []

    def column(cost: Cost, upper: int, *terms: tuple[Hashable, int], lower: int = 0) -> None:
        costs.append(cost)
        ranges.append((lower, upper))
        entries.append([(rows[row], sign) for row, sign in terms])

    choices = [(place, pool) for place, group in enumerate(groups) for pool in group.choices]
    for place, pool in choices:
        group = groups[place]
        column(group.choices[pool], group.patients, (("group", place), 1), (("pool", pool), 1))
    for place, group in enumerate(groups):
        column(group.waiting, group.patients, (("group", place), 1))
    for key, pool_ in pools.items():
        limit = [(("limit", pool_.shares), 1)] if pool_.shares in limits else []
        owed = pool_.least
        for cost, alike in groupby(pool_.seats):
            size = len(list(alike))
            column(cost, size, (("pool", key), -1), *limit, lower=min(owed, size))
            owed = max(0, owed - size)

    bounds: dict[Hashable, tuple[int, int]] = {
        **{("group", place): (g.patients, g.patients) for place, g in enumerate(groups)},
        **{("limit", key): (0, limit) for key, limit in limits.items()},
    }
    counts = _minimize(costs, ranges, entries, [bounds.get(row, (0, 0)) for row in rows])
    placed: list[dict[Hashable, int]] = [{} for _ in groups]
    for (place, pool), count in zip(choices, counts, strict=False):
        if count:
            placed[place][pool] = count
    return placed


def _minimize(
    costs: list[Cost],
    ranges: list[tuple[int, int]],
    entries: list[list[tuple[int, int]]],
    bounds: list[tuple[int, int]],
) -> list[int]:
    if not costs:
        return []
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(costs), len(bounds)
    lp.col_cost_ = np.zeros(len(costs))
    lp.col_lower_, lp.col_upper_ = np.array(ranges, float).T.copy()
    lp.row_lower_, lp.row_upper_ = np.array(bounds, float).T.copy()
    lp.a_matrix_.start_ = list(accumulate(map(len, entries), initial=0))
    lp.a_matrix_.index_ = [row for column in entries for row, _ in column]
    lp.a_matrix_.value_ = [float(sign) for column in entries for _, sign in column]

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")  # It ends on a corner.
    highs.setOptionValue("presolve", "off")  # It costs more than it saves at this size.
    highs.passModel(lp)
    columns = np.arange(len(costs), dtype=np.int32)
    *earlier, last = np.array(costs, float).T
    for goal in [*filter(np.any, earlier), last]:
        # HiGHS fails its own checks on very large costs. A power of two loses no digit.
        scale = 2.0 ** -max(0, int(np.abs(goal).max()).bit_length() - _COST_BITS)
        highs.changeColsCost(len(columns), columns, goal * scale if goal is last else goal.copy())
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"The advice could not be solved: {highs.getModelStatus()}")
        solution = highs.getSolution()
        if goal is not last:
            _keep_optimal(highs, solution)
    return [round(value) for value in solution.col_value]


def _keep_optimal(highs: highspy.Highs, solution: highspy.HighsSolution) -> None:
    """Fix whatever has a price, which leaves exactly the plans that are as good as this one."""
    priced = np.flatnonzero(np.abs(solution.col_dual) > 0.5).astype(np.int32)  # Costs are whole.
    values = np.round(solution.col_value)[priced]
    highs.changeColsBounds(len(priced), priced, values, values)
    for row, (price, value) in enumerate(zip(solution.row_dual, solution.row_value, strict=True)):
        if abs(price) > 0.5:
            highs.changeRowBounds(row, round(value), round(value))
