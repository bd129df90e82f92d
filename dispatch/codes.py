"""Call codes, read as dispatchers type them."""

import re
from collections.abc import Callable, Collection
from typing import Literal, NamedTuple
from unicodedata import normalize

from rapidfuzz.distance import OSA

LEVELS = {"O": "OMEGA", "A": "ALPHA", "B": "BRAVO", "C": "CHARLIE", "D": "DELTA", "E": "ECHO"}
NEAREST = 4

Grammar = Literal["mpds", "numbered", "words"]


class Code(NamedTuple):
    """Outside MPDS a code has no parts, and all of it is the card."""

    card: str
    level: str = ""
    determinant: int | None = None
    suffix: str = ""

    def __str__(self) -> str:
        return "-".join(str(part) for part in self if part not in ("", None))


def read(typed: str, grammar: Grammar) -> Code:
    """Whether the plan has this code is another question."""
    text = normalize("NFKC", typed).upper().replace("\N{GREEK CAPITAL LETTER OMEGA}", "O")
    return _GRAMMARS[grammar](re.sub(r"[\s._\u2010-\u2015-]+", "-", text).strip("-"))


def _mpds(text: str) -> Code:
    """29-D-1, or 4-A-1-S with a suffix."""
    level = "|".join([*LEVELS.values(), *LEVELS])
    if found := re.fullmatch(
        rf"([0-9]{{1,2}})-?({level})-?([0-9]{{1,2}})((?:-?[A-Z]){{0,2}})", text
    ):
        return Code(str(int(found[1])), found[2][0], int(found[3]), found[4].replace("-", ""))
    return _words(text)


def _numbered(text: str) -> Code:
    """29B, whose letters are no level."""
    return Code(re.sub(r"^0+(?=[1-9])", "", _words(text).card))


def _words(text: str) -> Code:
    """CARST. Two numbers stay apart, so that 2-9M is never taken for 29M."""
    return Code(re.sub(r"(?<![0-9])-|-(?![0-9])", "", text))


_GRAMMARS: dict[Grammar, Callable[[str], Code]] = {
    "mpds": _mpds,
    "numbered": _numbered,
    "words": _words,
}


def as_written(card: str) -> int | str:
    """As a plan's file has it, where 29 is a number."""
    return int(card) if card.isdecimal() else card


def nearest(wanted: Code, known: Collection[Code]) -> list[Code]:
    """To offer, and never to use unasked."""

    def by_parts(code: Code) -> tuple[int, ...]:
        assert wanted.determinant is not None
        if code.determinant is None:
            return (1000,)
        cards, determinants = (
            int(code.card) - int(wanted.card),
            code.determinant - wanted.determinant,
        )
        return abs(cards), code.level != wanted.level, abs(determinants)

    def by_letters(code: Code) -> tuple[int, ...]:
        typed = _plain(wanted)
        spellings = [_plain(code), _plain(code._replace(card=code.card.zfill(2)))]
        begun = code.card + code.level == wanted.card  # 29D, with its number left off.
        return not begun, min(OSA.distance(typed, one) for one in spellings), code.determinant == 0

    return sorted(known, key=by_parts if wanted.level else by_letters)[:NEAREST]


def _plain(code: Code) -> str:
    return str(code).replace("-", "").replace("O", "0")  # The commonest slip.
