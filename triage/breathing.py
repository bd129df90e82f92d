"""What START and JumpSTART share: how walking, breathing and the rate bear on each other."""

from triage.conditions import Condition, no, when, yes
from triage.tree import Clash, Implication, Question, yes_or_no
from triage.values import MOST_BREATHS, Input, RespiratoryRate, YesNo


class BreathingFindings(Input):
    can_walk: YesNo | None = None
    breathing: YesNo | None = None
    breathes_after_airway: YesNo | None = None
    respiratory_rate: RespiratoryRate | None = None


_RATE_IS_ZERO = when("respiratory_rate", "is", 0)
_HAS_A_RATE = when("respiratory_rate", ">", 0)

IMPLICATIONS = [
    Implication(when=_RATE_IS_ZERO, finding="breathing", value=False),
    Implication(when=_HAS_A_RATE, finding="breathing", value=True),
    # Last, so that it wins: a rate counted once the airway is open is not breathing unaided.
    Implication(when=yes("breathes_after_airway"), finding="breathing", value=False),
    Implication(when=yes("breathes_after_rescue_breaths"), finding="breathing", value=False),
]

CLASHES = [
    Clash(between=(yes("can_walk"), no("breathing")), reason="a patient who walks is breathing."),
    Clash(between=(yes("can_walk"), _RATE_IS_ZERO), reason="a patient who walks is breathing."),
    Clash(between=(yes("breathing"), _RATE_IS_ZERO), reason="a rate of 0 means not breathing."),
    Clash(
        between=(no("breathing"), _HAS_A_RATE),
        unless=[yes("breathes_after_airway"), yes("breathes_after_rescue_breaths")],
        reason="a patient who is not breathing has a rate of 0.",
    ),
    Clash(
        between=(yes("breathing"), no("breathes_after_airway")),
        reason="a patient who is breathing still breathes with the airway open.",
    ),
]


def sign_of_life(sign: Condition) -> Clash:
    """So that nobody who responds is tagged black."""
    return Clash(
        between=(no("breathes_after_airway"), sign),
        unless=[yes("breathes_after_rescue_breaths")],
        reason="a patient who responds is breathing.",
    )


QUESTIONS = {
    **yes_or_no("breathing", "Breathing?"),
    **yes_or_no("breathes_after_airway", "Open the airway. Breathing now?"),
    "respiratory_rate": Question(text="Breaths per minute?", most=MOST_BREATHS),
}

CONTROL_BLEEDING = "Poor perfusion: control bleeding."
