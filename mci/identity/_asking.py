"""Makes sense of what a relative says: which words may be a name, a description or a number."""

import re
from contextlib import suppress
from datetime import date

from mci.identity._likeness import Word
from mci.identity._traits import TRAIT_WORDS, traits_of
from mci.identity._words import (
    ALSO_SURNAMES,
    COLORS,
    DESCRIBING,
    FILLERS,
    NAMING,
    NEGATING,
    SUFFIXES,
    describes,
    details_of,
    in_spoken_order,
    root,
    run_together,
    words_of,
)
from mci.incidents._spelling import sought_under

MOST_WORDS = 12
_DATES = [
    re.compile(r"\b(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)\b"),
    re.compile(r"\b(?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>\d{4})\b"),
]
_LABEL = re.compile(r"(?i)^.*\b(?:tag|record|mrn|number|no)\b(?: is\b)?[\s:#.]*")


class Clue(Word):
    """A word, and what its place in the sentence suggests."""

    def __init__(self, text: str, *, described: bool, feature: bool, surname: bool) -> None:
        super().__init__(text)
        self.root = root(text)
        # An, Do and Young are also names. These count if they are one, and cost nothing if not.
        self.idle = not surname and (text in FILLERS or text in TRAIT_WORDS or len(text) == 1)
        self.initial = len(text) == 1 and text.isalpha() and text not in "ai" and not described
        self.feature = feature
        self.never_a_name = described and (feature or self.idle)
        numbered = not text.isalpha() and not text[:4].isalpha()
        self.name_like = not (self.idle or described or feature or numbered)

    def as_name(self, other: str) -> float:
        if self.never_a_name:
            return 0
        if self.feature or (self.idle and len(self.text) > 1):
            return float(other == self.text)
        return self.like(other)


class Asked:
    def __init__(self, text: str, born: date | None) -> None:
        dated, undated = _date_in(text)
        self.text, self.born = text, born or dated
        self.sex, self.age, rest = traits_of(undated, kin=True)
        self.clues = _clues(words_of(in_spoken_order(rest)))
        self.telling = [clue for clue in self.clues if not clue.idle]
        self.details = details_of(rest)
        self.suffix = next((SUFFIXES[word] for word in words_of(rest) if word in SUFFIXES), "")
        self.runs = [
            (Word(joined), places)
            for joined, places in run_together([clue.text for clue in self.clues]).items()
            if not any(self.clues[at].never_a_name for at in places)
        ]
        codes = _codes(text, rest)
        # Each that may be a tag or a record number, and the keys of those that look like it.
        self.codes = {code: _look_alikes(code) for code in codes}

        stated = len(words_of(rest)) != len(words_of(undated))  # An age in figures, or a phrase.
        traits = max(
            bool(self.age),
            stated + len({clue.text for clue in self.clues} & TRAIT_WORDS) if self.age else 0,
        )
        # One word alone may fit a great many people.
        self.is_lone = len(self.telling) + traits + bool(self.born) < 2
        self.is_empty = not (self.telling or self.age or self.born or re.search(r"\d", rest))


def _date_in(text: str) -> tuple[date | None, str]:
    for pattern in _DATES:
        if found := pattern.search(text):
            with suppress(ValueError):
                parts = {name: int(part) for name, part in found.groupdict().items()}
                return date(**parts), pattern.sub(" ", text)
    return None, text


def _codes(text: str, rest: str) -> list[str]:
    """A short number amid other words is a bus or a room, unless it is called a tag."""
    parts = [part.strip(",.;:#()") for part in rest.split()]
    numbered = [p for p in parts if re.search(r"\d", p) and (len(p) > 4 or not p.isdigit())]
    labeled = _LABEL.sub("", text)
    first = labeled.split()[:1] if labeled != text else []
    codes = [text, labeled, *(part.strip(",.;") for part in first), *numbered[:MOST_WORDS]]
    return [code.upper() for code in codes if code]


def _look_alikes(code: str) -> set[str]:
    """ "T 17" may be the tag 17, but a sentence that ends in 17 is not."""
    return {key for key in sought_under(code) if key[0] != "#" or " " not in code or len(code) < 6}


def _clues(words: list[str]) -> list[Clue]:
    clues: list[Clue] = []
    described = False
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        described = word not in NAMING and (described or (word in DESCRIBING and bool(before)))
        # Brown and Green are surnames, unless they are the color of something.
        feature = describes(word) and (described or root(word) not in COLORS or describes(after))
        surname = word in ALSO_SURNAMES and not after and bool(clues) and clues[-1].name_like
        if not (feature and before in NEGATING):
            clues.append(Clue(word, described=described, feature=feature, surname=surname))
    # A long story loses its idle words first.
    kept = sorted(clues, key=lambda clue: clue.idle)[:MOST_WORDS]
    return [clue for clue in clues if clue in kept]
