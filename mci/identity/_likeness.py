"""How alike two words of a name are, and which words may be like a given one."""

import re
from functools import cache
from string import ascii_lowercase

from nicknames import NickNamer
from rapidfuzz.distance import OSA, JaroWinkler

ALIKE = 0.82  # Jaro-Winkler similarity, for words that sound the same.
SAME, NICKNAME, INITIAL = 1.0, 0.84, 0.6
SHORTEST_PART = 3
_RESPELLINGS = [
    (re.compile(pattern), letters)
    for pattern, letters in [
        *(("ph", "f"), ("c(?=[eiy])|z", "s"), ("[cq]", "k"), ("x", "ks"), ("w", "v")),
        *(("y|ee|ie$", "i"), ("ou|oo", "u"), (r"(?<=.)h|(?<=...)e$", ""), (r"(.)\1+", r"\1")),
    ]
]
_MISLISTED = [{"robert", "bill"}, {"robert", "billy"}, {"bill", "fred"}]
_CONSONANTS = "bdfhjklmnprstv"  # Those that `sound` leaves.


@cache
def _nicknamer() -> NickNamer:
    return NickNamer()


def _other_forms(name: str) -> set[str]:
    forms = _nicknamer().canonicals_of(name) | _nicknamer().nicknames_of(name)
    return {form for form in forms if {name, form} not in _MISLISTED}


def _respelled(word: str) -> str:
    for pattern, letters in _RESPELLINGS:
        word = pattern.sub(letters, word)
    return word


def sound(word: str) -> str:
    """The same for Kathryn and Catherine, or for Mohammed and Muhamad."""
    word = _respelled(word).replace("g", "k")
    return re.sub("[aeiou]", "a", word[:1]) + re.sub("[aeiou]", "", word[1:])


def _one_slip_from(word: str, letters: str) -> set[str]:
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    slips = {
        left + new + right[skip:] for left, right in cuts for new in letters for skip in (0, 1)
    }
    slips |= {left + right[1:] for left, right in cuts}
    return slips | {left + right[1:2] + right[:1] + right[2:] for left, right in cuts}


class Word:
    """A word that was asked for. It remembers its answers, since names repeat."""

    def __init__(self, text: str) -> None:
        self.text = text
        formal = _nicknamer().canonicals_of(text)
        self.nicknames = _other_forms(text)
        # Run together, as "bobdrillson" is.
        for cut in range(SHORTEST_PART, len(text) - 4):
            self.nicknames |= {form + text[cut:] for form in _other_forms(text[:cut])}
        # Liz and Beth are both Elizabeth.
        self._cousins = {other for name in formal for other in _nicknamer().nicknames_of(name)}
        self._respelled, self.sound = _respelled(text), sound(text)
        self._known: dict[str, float] = {text: SAME}

    def spellings(self) -> set[str]:
        """Words to look up. Making the slips here keeps them out of the index."""
        if not self.text.isalpha():
            return {self.text}
        slips = _one_slip_from(self.text, ascii_lowercase) if len(self.text) > 2 else set()
        parts = {self.text[:end] for end in range(SHORTEST_PART, len(self.text))}
        return {self.text} | self.nicknames | self._cousins | slips | parts

    def sounds(self) -> list[str]:
        """Its own first."""
        if not self.text.isalpha():
            return []
        near = _one_slip_from(self.sound, _CONSONANTS) if len(self.sound) > 4 else set()
        return [self.sound, *sorted(near - {self.sound})]

    def like(self, other: str) -> float:
        if other not in self._known:
            self._known[other] = self._like(other)
        return self._known[other]

    def _like(self, other: str) -> float:
        short, long = sorted((self.text, other), key=len)
        if other in self.nicknames:
            return NICKNAME
        if not (short + long).isalpha():
            return 0  # A different figure is a different thing.
        if len(short) == 1:
            return INITIAL if long[0] == short else 0
        slips, begins = OSA.distance(short, long), long.startswith(short)
        if long == f"{short}a" or (short[:-1] == long[:-1] and {short[-1], long[-1]} == {*"ao"}):
            return 0.62  # Robert and Roberta, or Mario and Maria, may be brother and sister.
        if slips == 1 and len(long) > 5:
            return 0.81
        if slips <= 4:
            respelled = _respelled(other)
            if respelled == self._respelled:
                return 0.82
            close = slips == 1 or JaroWinkler.similarity(respelled, self._respelled) >= ALIKE
            if close and sound(other) == self.sound:
                return 0.76 if len(short) > 4 else 0.62
        # In a short name, one letter is the difference between Mary and Mark.
        if slips == 1 and len(long) > 3:
            return 0.7 if len(long) > 4 else 0.6
        if slips == 2 and len(long) > 7:
            return 0.68
        if other in self._cousins:
            return 0.63
        return 0.6 if begins and len(short) >= SHORTEST_PART else 0
