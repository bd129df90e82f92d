"""The three triage methods, by the names that callers use."""

from dataclasses import dataclass

from triage.jumpstart import JUMPSTART, JumpStartFindings
from triage.options import Options
from triage.sort import SORT, Sort, SortFindings
from triage.start import StartFindings, start
from triage.tree import Method
from triage.values import Input


@dataclass(frozen=True)
class Procedure:
    findings: type[Input]
    rule: Method | Sort


def methods(options: Options) -> dict[str, Procedure]:
    return {
        "start": Procedure(StartFindings, start(options)),
        "jumpstart": Procedure(JumpStartFindings, JUMPSTART),
        "sort": Procedure(SortFindings, SORT),
    }
