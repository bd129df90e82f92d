"""START, the primary triage of adults."""

from functools import cache
from typing import Annotated

from pydantic import Field

from triage import breathing
from triage.conditions import no, when, yes
from triage.options import Options
from triage.tree import Ask, Choice, Method, Outcome, Prompt, Question, RedSigns, Sign, yes_or_no
from triage.values import Category, Number, YesNo

FAST_RATE = 30
SLOW_RATE = 10
SLOW_REFILL_SECONDS = 2


class StartFindings(breathing.BreathingFindings):
    cap_refill_seconds: Annotated[Number, Field(ge=0, le=60)] | None = None
    radial_pulse: YesNo | None = None
    follows_commands: YesNo | None = None


@cache
def start(options: Options) -> Method:
    fast = (
        Sign(when=when("respiratory_rate", ">=", FAST_RATE), reason=f"Rate {FAST_RATE} or more.")
        if options.start_red_at_30
        else Sign(when=when("respiratory_rate", ">", FAST_RATE), reason=f"Rate over {FAST_RATE}.")
    )
    slow_refill = Sign(
        when=when("cap_refill_seconds", ">", SLOW_REFILL_SECONDS),
        reason=f"Capillary refill over {SLOW_REFILL_SECONDS} seconds.",
    )
    no_pulse = Sign(when=no("radial_pulse"), reason="No radial pulse.")
    no_commands = Sign(when=no("follows_commands"), reason="Does not obey commands.")

    tree = Ask(
        finding="can_walk",
        if_yes=Outcome(category=Category.GREEN, reason="Walks."),
        if_no=Ask(
            finding="breathing",
            if_no=Ask(
                finding="breathes_after_airway",
                if_yes=Outcome(category=Category.RED, reason="Breathes only with the airway open."),
                if_no=Outcome(category=Category.BLACK, reason="No breathing with the airway open."),
            ),
            if_yes=RedSigns(
                steps=[[fast], [slow_refill, no_pulse], [no_commands]],
                otherwise=Outcome(
                    category=Category.YELLOW,
                    reason="Cannot walk; no red sign in breathing, perfusion or mental status.",
                ),
            ),
        ),
    )
    prompts = [
        Prompt(when=[slow_refill.when], text=breathing.CONTROL_BLEEDING),
        Prompt(when=[no_pulse.when], text=breathing.CONTROL_BLEEDING),
        Prompt(
            when=[when("respiratory_rate", ">", 0), when("respiratory_rate", "<", SLOW_RATE)],
            text=f"Caution: rate under {SLOW_RATE}. START has no rule for it; consider red.",
        ),
    ]
    return Method(
        name="START",
        tree=tree,
        implications=breathing.IMPLICATIONS,
        clashes=[*breathing.CLASHES, breathing.sign_of_life(yes("follows_commands"))],
        prompts=prompts,
        questions=_QUESTIONS,
    )


_QUESTIONS = {
    **yes_or_no("can_walk", "Can the patient walk?"),
    **breathing.QUESTIONS,
    "cap_refill_seconds": Question(
        text="Capillary refill?",
        choices=[
            Choice(label=label, findings={"cap_refill_seconds": seconds})
            for label, seconds in [("1 second", 1), ("2 seconds", 2), ("3 seconds or more", 3)]
        ],
        fallback="radial_pulse",
    ),
    **yes_or_no("radial_pulse", "Radial pulse?"),
    **yes_or_no("follows_commands", "Obeys simple commands?"),
}
