"""Tests on findings, written as data so that a tablet can run them offline."""

import operator
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, Literal

from triage.values import Output

Findings = Mapping[str, Any]
Comparison = Literal["is", "<", "<=", ">", ">=", "includes", "twice<=", "last<="]

_COMPARE: dict[Comparison, Callable[[Any, Any], bool]] = {
    "is": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "includes": operator.contains,
    "twice<=": lambda readings, limit: any(max(pair) <= limit for pair in pairwise(readings)),
    "last<=": lambda readings, limit: bool(readings) and readings[-1] <= limit,
}


class Condition(Output):
    finding: str
    comparison: Comparison
    value: bool | int | str

    def holds(self, findings: Findings) -> bool:
        """A finding that was not taken satisfies no condition."""
        found = findings.get(self.finding)
        return found is not None and _COMPARE[self.comparison](found, self.value)


def when(finding: str, comparison: Comparison, value: bool | int | str) -> Condition:
    return Condition(finding=finding, comparison=comparison, value=value)


def yes(finding: str) -> Condition:
    return when(finding, "is", True)


def no(finding: str) -> Condition:
    return when(finding, "is", False)


def applies(all_of: Iterable[Condition], none_of: Iterable[Condition], findings: Findings) -> bool:
    return all(c.holds(findings) for c in all_of) and not any(c.holds(findings) for c in none_of)
