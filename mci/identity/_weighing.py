"""How well one patient fits what was asked, and why."""

from dataclasses import dataclass
from typing import Literal

from django.utils import timezone
from rapidfuzz.distance import OSA

from mci.identity._asking import Asked, Clue
from mci.identity._card import Card
from mci.identity._names import HALF, NameFit, name_fit
from mci.identity._traits import age_fit, age_on
from mci.identity._words import COLORS, words_of
from mci.incidents._spelling import filed_under

Strength = Literal["strong", "likely", "weak"]
STRONG, LIKELY, FLOOR = 0.85, 0.65, 0.25
_SHORT_OF_STRONG = 0.84


@dataclass
class Fit:
    score: float
    reasons: list[str]
    by_name: bool = False
    complete: bool = False  # Little was asked, but all of it fits.

    @property
    def strength(self) -> Strength:
        return "strong" if self.score >= STRONG else "likely" if self.score >= LIKELY else "weak"

    def add(self, factor: float, reason: str) -> None:
        self.score *= factor
        self.reasons.append(reason)
        self.complete &= factor >= 1


def weigh(asked: Asked, card: Card) -> Fit | None:
    fits = (name_fit(asked, name) for name in card["names"])
    name = max(fits, key=lambda fit: (fit.score, fit.differs), default=NameFit())
    code, code_words = _by_code(asked, card)
    rest = [c for c in asked.telling if c not in name.used and c.text not in code_words]
    looks = _by_description(asked, card, rest)
    same_birth = bool(asked.born) and str(asked.born) == card["born"]
    named_otherwise = bool(card["names"]) and not name.score and any(c.name_like for c in rest)

    if code:
        fit = code
        if name.score:
            fit.add(1.2, name.reason)
        elif named_otherwise and not looks:
            fit.add(0.6, "The name on record differs")
    elif name.score:
        complete = name.score == HALF and not rest
        fit = Fit(name.score, [name.reason], by_name=True, complete=complete)
    elif looks:
        fit, looks = looks, None
    elif same_birth and (name.differs or not named_otherwise):
        fit = Fit(0.4, [name.reason]) if name.differs else Fit(0.5, [], complete=not rest)
    elif asked.age and card["age"] and not (rest and (card["details"] or named_otherwise)):
        fit = Fit(0.3 if rest else 0.4, [], complete=not rest and asked.sex in (None, card["sex"]))
    else:
        return None

    sure = bool(code or name.score)  # Then a detail that differs may be a slip.
    capped = fit.score < STRONG
    if looks:
        fit.add(1 + looks.score / 3, looks.reasons[0])
    _weigh_traits(asked, card, fit, name, sure or same_birth)
    if capped:  # Looks, sex and age are shared by many, and cannot make a match strong.
        fit.score = min(fit.score, _SHORT_OF_STRONG - 0.01 + fit.score / 100)
    if same_birth:
        fit.add(1.2, "Same date of birth")
    elif asked.born and card["born"]:
        slip = OSA.distance(str(asked.born), card["born"]) == 1
        fit.add(0.8 if slip else 0.6, "The date of birth differs")
    fit.score = round(fit.score, 3)
    return fit if fit.score >= FLOOR else None


def _by_code(asked: Asked, card: Card) -> tuple[Fit | None, list[str]]:
    """With the words that it accounts for."""
    known = dict.fromkeys(card["tags"], "tag") | {card["record_number"].upper(): "record number"}
    best: tuple[Fit | None, list[str]] = None, []
    for theirs, noun in known.items():
        filed = filed_under(theirs) if theirs else set()
        for code, sought in asked.codes.items():
            if code == theirs:
                return Fit(1, [f"Same {noun}"]), words_of(code)
            if shared := sought & filed:
                spelled = any(key.startswith("=") for key in shared)
                reason = f"A {noun} that looks the same" if spelled else f"Part of the {noun}"
                fit = Fit(0.8 if spelled else 0.6, [reason])
                if not best[0] or fit.score > best[0].score:
                    best = fit, words_of(code)
    return best


def _by_description(asked: Asked, card: Card, clues: list[Clue]) -> Fit | None:
    known = card["details"]
    found = {clue.root for clue in clues if _is_among(clue, known, asked)}
    # A name cannot count against someone who has none.
    unmet = sum(
        0.2 if clue.name_like and not card["names"] else 1
        for clue in clues
        if clue.root not in found
    )
    if not found or (unmet and found <= COLORS):
        return None
    share = len(found) / (len(found) + unmet)
    if share < 0.5 and len(found) < 2:
        return None
    most = min(0.76, 0.62 + 0.03 * len(found)) if len(found) > 1 else 0.5
    reason = "Fits part of the description" if unmet else "Fits the description"
    return Fit(most * (0.3 + 0.7 * share), [reason])


def _is_among(clue: Clue, known: dict[str, list[str]], asked: Asked) -> bool:
    if clue.root not in known:
        return len(clue.root) > 4 and any(
            len(word) > 4 and word.isalpha() and OSA.distance(word, clue.root) == 1
            for word in known
            if not clue.feature  # Short is not shirt.
        )
    # A red beard is not a red jacket and a black beard.
    ours, theirs = asked.details.get(clue.root), known[clue.root]
    return not (ours and theirs) or bool({*ours} & {*theirs})


def _weigh_traits(asked: Asked, card: Card, fit: Fit, name: NameFit, sure: bool) -> None:
    if any(clue.idle and len(clue.text) > 1 for clue in name.used):
        return  # Mary Child is no child, and Son Tran may be a woman.
    if asked.sex and card["sex"]:
        if asked.sex == card["sex"]:
            fit.add(1.04, "Same sex")
        else:
            fit.add(0.6 if sure else 0, "The sex differs")
    by_birth = asked.born and not card["born"] and age_on(timezone.localdate(), asked.born)
    if (age := asked.age or by_birth) and (known := card["age"]):
        if closeness := age_fit(age, (known[0], known[1])):
            fit.add(1 + closeness / 10, "About that age")
        else:
            fit.add(0.6 if sure else 0, "The age differs")
