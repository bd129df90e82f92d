"""JumpSTART (Lou Romig MD, 2002), the primary triage of patients who look like children."""

from typing import Literal

from triage import breathing
from triage.conditions import no, when, yes
from triage.tree import (
    Ask,
    Choice,
    Clash,
    Implication,
    Method,
    Outcome,
    Prompt,
    Question,
    RedSigns,
    Sign,
    yes_or_no,
)
from triage.values import Category, YesNo

SLOW_RATE = 15
FAST_RATE = 45


class JumpStartFindings(breathing.BreathingFindings):
    pulse: YesNo | None = None
    breathes_after_rescue_breaths: YesNo | None = None
    avpu: Literal["A", "V", "P_appropriate", "P_inappropriate", "U"] | None = None
    never_walks: YesNo | None = None
    significant_injury: YesNo | None = None


_NOT_BREATHING = Ask(
    finding="breathes_after_airway",
    if_yes=Outcome(category=Category.RED, reason="Breathes only with the airway positioned."),
    if_no=Ask(
        finding="pulse",
        if_no=Outcome(category=Category.BLACK, reason="No breathing and no pulse."),
        if_yes=Ask(
            finding="breathes_after_rescue_breaths",
            if_yes=Outcome(category=Category.RED, reason="Breathes after 5 rescue breaths."),
            if_no=Outcome(category=Category.BLACK, reason="No breathing after 5 rescue breaths."),
        ),
    ),
)

_BREATHING = RedSigns(
    steps=[
        [
            Sign(when=when("respiratory_rate", "<", SLOW_RATE), reason=f"Rate under {SLOW_RATE}."),
            Sign(when=when("respiratory_rate", ">", FAST_RATE), reason=f"Rate over {FAST_RATE}."),
        ],
        [Sign(when=no("pulse"), reason="No palpable pulse.")],
        [
            Sign(when=when("avpu", "is", "P_inappropriate"), reason="Inappropriate pain response."),
            Sign(when=when("avpu", "is", "U"), reason="Unresponsive."),
        ],
    ],
    otherwise=Ask(
        finding="never_walks",
        only_if_told=True,
        if_no=Outcome(
            category=Category.YELLOW,
            reason="Cannot walk; no red sign in breathing, pulse or response.",
        ),
        if_yes=Ask(
            finding="significant_injury",
            if_yes=Outcome(
                category=Category.YELLOW, reason="Never walks; has a significant external injury."
            ),
            if_no=Outcome(
                category=Category.GREEN, reason="Never walks; no significant external injury."
            ),
        ),
    ),
)

_QUESTIONS = {
    "can_walk": Question(
        text="Can the child walk?",
        choices=[
            Choice(label="Yes", findings={"can_walk": True}),
            Choice(label="No", findings={"can_walk": False}),
            Choice(label="Never walks (an infant, say)", findings={"never_walks": True}),
        ],
    ),
    **breathing.QUESTIONS,
    **yes_or_no("pulse", "Palpable pulse?"),
    **yes_or_no("breathes_after_rescue_breaths", "Give 5 rescue breaths. Breathing now?"),
    "avpu": Question(
        text="Response?",
        choices=[
            Choice(label="Alert", findings={"avpu": "A"}),
            Choice(label="To voice", findings={"avpu": "V"}),
            Choice(label="To pain, appropriate", findings={"avpu": "P_appropriate"}),
            Choice(label="To pain, inappropriate", findings={"avpu": "P_inappropriate"}),
            Choice(label="Unresponsive", findings={"avpu": "U"}),
        ],
    ),
    **yes_or_no("significant_injury", "Significant external injury?"),
}

JUMPSTART = Method(
    name="JumpSTART",
    tree=Ask(
        finding="can_walk",
        if_yes=Outcome(category=Category.GREEN, reason="Walks."),
        if_no=Ask(finding="breathing", if_no=_NOT_BREATHING, if_yes=_BREATHING),
    ),
    implications=[
        *breathing.IMPLICATIONS,
        Implication(when=yes("never_walks"), finding="can_walk", value=False),
    ],
    clashes=[
        *breathing.CLASHES,
        breathing.sign_of_life(when("avpu", "is", "A")),
        breathing.sign_of_life(when("avpu", "is", "V")),
        Clash(
            between=(no("pulse"), yes("breathes_after_rescue_breaths")),
            reason="a child who breathes again has a pulse.",
        ),
        Clash(between=(yes("can_walk"), yes("never_walks")), reason="the child walks."),
        Clash(
            between=(yes("can_walk"), when("avpu", "is", "U")),
            reason="a child who walks is not unresponsive.",
        ),
    ],
    prompts=[Prompt(when=[yes("breathing"), no("pulse")], text=breathing.CONTROL_BLEEDING)],
    questions=_QUESTIONS,
)
