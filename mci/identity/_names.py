"""Lines up the words that were asked for with one name on record."""

from dataclasses import dataclass, field

from mci.identity._asking import Asked, Clue
from mci.identity._card import Name
from mci.identity._likeness import INITIAL, NICKNAME, SAME
from mci.identity._words import run_together

HALF = 0.55  # One word of a name is never more than a weak match.
_RUN_ALIKE = 0.8  # Run together, one slip is forgiven and no more.

_Pair = tuple[float, tuple[int, ...], tuple[int, ...]]  # Likeness, places asked, places on record.


@dataclass
class NameFit:
    score: float = 0
    reason: str = ""
    used: set[Clue] = field(default_factory=set)
    differs: bool = False  # One word agrees and another does not.


def name_fit(asked: Asked, name: Name) -> NameFit:
    pairs = _paired(asked, name["words"])
    whole = [pair for pair in pairs if _shortest(pair, asked, name["words"]) > 1]
    used = {asked.clues[at] for _, places, _ in pairs for at in places}
    taken = {at for *_, places in pairs for at in places}
    plain = any(not (clue.idle or clue.feature) for clue in used)
    # Beard or Do is taken for a name only beside another, or when nothing else was asked.
    all_of_it = used.issuperset(asked.telling or asked.clues) or len(whole) > 1
    if not whole or not (plain or all_of_it):
        return NameFit()

    parts = [clue for clue in asked.clues if clue.name_like or clue in used]
    missing = [clue for clue in parts if clue not in used]
    spare = [at for at in range(len(name["words"])) if at not in taken]
    score = 1.0
    for likeness, *_ in pairs:
        score *= likeness
    # Mary Ann for Maryann is two words on one side, and still only a first name.
    if len(pairs) == 1 and (spare or missing or len(taken) == len(used) == 1):
        if spare and (missing or any(clue.initial for clue in asked.clues if clue not in used)):
            return NameFit(0, "Only part of the name is the same", used, differs=True)
        reason = "Part of the name" if score == SAME else "Part of the name is similar"
        return NameFit(score * HALF * (0.85 if missing else 1), reason, used)

    end_missing = parts[0] in missing or parts[-1] in missing
    end_spare = 0 in spare or len(name["words"]) - 1 in spare
    reason = _reason([likeness for likeness, *_ in pairs])
    if missing and spare:
        score *= 0.55 if end_missing else 0.78
        reason = "Part of the name differs"
    elif end_missing or end_spare:
        score *= 0.8 if end_missing else 0.83
        reason = "Most of the name" if reason == "Same name" else reason
    elif missing or spare:
        score *= 0.97
    if asked.suffix and name["suffix"] and asked.suffix != name["suffix"]:
        score, reason = score * 0.6, "The suffix differs, as a father's and a son's do"
    if not name["current"]:
        score, reason = score * 0.8, "Another name that was entered for them"
    return NameFit(score, reason, used)


def _reason(likenesses: list[float]) -> str:
    if set(likenesses) <= {SAME, NICKNAME}:
        return "Nickname" if NICKNAME in likenesses else "Same name"
    return "Similar name"


def _paired(asked: Asked, words: list[str]) -> list[_Pair]:
    """Each word is used once, and the closest pairs are taken first."""
    offers: list[_Pair] = []
    runs = run_together(words)
    for at, clue in enumerate(asked.clues):
        offers += [(clue.as_name(word), (at,), (place,)) for place, word in enumerate(words)]
        offers += [
            (likeness, (at,), places)
            for run, places in runs.items()
            if abs(len(run) - len(clue.text)) < 2 or run in clue.nicknames
            if (likeness := clue.as_name(run)) >= _RUN_ALIKE
        ]
    offers += [
        (likeness, places, (place,))
        for run, places in asked.runs
        for place, word in enumerate(words)
        if abs(len(run.text) - len(word)) < 2 and (likeness := run.like(word)) >= _RUN_ALIKE
    ]
    pairs: list[_Pair] = []
    for likeness, ours, theirs in sorted(offers, key=lambda o: (-o[0], len(o[1] + o[2]))):
        if likeness and not any({*ours} & {*p[1]} or {*theirs} & {*p[2]} for p in pairs):
            pairs.append((likeness, ours, theirs))
    # Beside a first and a last name, a middle initial that agrees is no cause for doubt.
    sure = sum(likeness > INITIAL for likeness, *_ in pairs) > 1
    return [
        (SAME, *pair[1:]) if sure and _shortest(pair, asked, words) == 1 else pair for pair in pairs
    ]


def _shortest(pair: _Pair, asked: Asked, words: list[str]) -> int:
    """The letters on the shorter side."""
    _, ours, theirs = pair
    return min(sum(len(asked.clues[at].text) for at in ours), sum(len(words[at]) for at in theirs))
