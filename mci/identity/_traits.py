"""Reads sex and rough age out of a description."""

import re
from datetime import date
from typing import NamedTuple

from mci.identity._words import listed, plain, words_of

Years = tuple[float, float]  # From and to.

OLDEST = 120
# The board's bands have no stated limits, so these overlap where people would disagree.
BANDS: dict[str, Years] = {
    "infant": (0, 1),
    "child": (1, 16),
    "adult": (16, 64),
    "older_adult": (58, OLDEST),
}
_STAGES: dict[str, Years] = {
    word: years
    for words, years in {
        "baby infant newborn": (0, 1),
        "toddler": (1, 3),
        "child kid boy girl schoolboy schoolgirl": (0, 16),
        "teen teenage teenager teenaged adolescent": (13, 19),
        "elderly older": (65, OLDEST),
    }.items()
    for word in words.split()
}
_SEXES = {
    "male": listed("man male boy guy gentleman schoolboy"),
    "female": listed("woman female girl lady schoolgirl"),
}
_KIN = {
    "male": listed("mr husband father dad son brother uncle nephew grandfather grandpa grandson"),
    "female": listed(
        "mrs ms miss wife mother mom daughter sister aunt niece grandmother grandma granddaughter"
    ),
}
TRAIT_WORDS = listed("friend cousin neighbor partner").union(
    _STAGES, *_SEXES.values(), *_KIN.values()
)

_UNITS = "one two three four five six seven eight nine"
_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBERS = {word: n for n, word in enumerate(f"{_UNITS} {_TEENS}".split(), 1)}
_NUMBERS |= {word: 10 * n for n, word in enumerate(_TENS.split(), 2)}
_SPELLED = re.compile(
    rf"\b({_TENS.replace(' ', '|')})[- ]({_UNITS.replace(' ', '|')})\b"
    rf"|\b({'|'.join(_NUMBERS)})\b|\b({_TENS.replace('y', '').replace(' ', '|')})ies\b"
)
_NUMBER = r"(?<![\w#/-])(?P<n>\d{1,3})(?:(?:-| to | or )(?P<to>\d{1,3}))?"
_NO_MEASURE = r"\b(?![-/\"]|\s*weeks)"
# Nobody records height or weight in figures, and these must not pass for an age or a tag.
_MEASURE = re.compile(
    r"\b\d+ *(?:f(?:oo|ee)?t\b(?: *\d\d?\b)?|(?:inch(?:es)?|cm|lbs?|pounds|kg|kilos)\b)"
)
_AGE = re.compile(
    "|".join(
        pattern.replace("?P<", f"?P<{kind}_")
        for kind, pattern in {
            "months": rf"{_NUMBER}[- ]?(?:months?|mos?)\b",
            "years": rf"{_NUMBER}[- ]?(?:years?|yrs?|y/?o[mf]?|y\.o|ish)\b",
            "decade": r"(?:\b(?:early|mid|late)[- ]?|(?<![\w-]))(?P<n>[1-9]0)s\b",
            "about": r"(?:\b(?:about|around|approx\w*|roughly|maybe|aged?)\W+|~)"
            rf"{_NUMBER}{_NO_MEASURE}(?! ?(?:months?|mos?)\b)",
        }.items()
    )
)
# "Woman, 70" gives an age. "Woman, tag 70" does not.
_BARE_AGE = re.compile(rf"(?<!tag )(?<!number )(?<!room )(?<!mrn )(?!0){_NUMBER}{_NO_MEASURE}")
_PHRASES: dict[str, Years] = {
    r"\bmiddle[- ]aged?\b": (40, 62),
    r"\bold(?= (?:man|woman|lady|guy))|\bsenior citizen\b": (65, OLDEST),
    r"\byoung(?= (?:man|woman|lady|guy|adult))": (17, 32),
}


class Traits(NamedTuple):
    sex: str | None
    age: Years | None
    rest: str  # The text without its figures of age.


def traits_of(text: str, *, kin: bool = False) -> Traits:
    """With `kin`, "my son" is the person meant. On a record he is someone who came along."""
    text = plain(re.sub(r"(?<=\d)'(?!s)", " foot ", text))
    text = _MEASURE.sub(" ", text)
    words = words_of(text)
    sex = next((sex for word in words for sex in _SEXES if word in _SEXES[sex]), None)
    if kin and not sex:
        related = [sex for sex in _KIN if _KIN[sex].intersection(words)]
        sex = related[0] if len(related) == 1 else None
    stage = next((_STAGES[word] for word in words if word in _STAGES), None)

    figured = _SPELLED.sub(_in_figures, text)
    if found := _AGE.search(figured) or ((sex or stage) and _BARE_AGE.search(figured)):
        age = _years(found)
        if age[0] <= age[1] <= OLDEST:
            return Traits(sex, age, f"{figured[: found.start()]} {figured[found.end() :]}")
    for phrase, age in _PHRASES.items():
        if re.search(phrase, text):
            return Traits(sex, age, re.sub(phrase, " ", text))
    return Traits(sex, stage, text)


def _in_figures(found: re.Match[str]) -> str:
    if found[4]:
        return f"{_NUMBERS[found[4] + 'y']}s"
    return str(sum(_NUMBERS[word] for word in found.groups() if word))


def _years(found: re.Match[str]) -> Years:
    figures = {name: int(value) for name, value in found.groupdict().items() if value}
    low, *high = figures.values()
    if "decade_n" in figures:
        return low, low + 9
    unit = 12 if "months_n" in figures else 1
    return low / unit, (high[0] if high else low) / unit


def age_on(day: date, born: date) -> Years:
    years = max(0, int((day - born).days / 365.25))
    return years, years


def widened(age: Years) -> Years:
    """People guess an adult's age less closely than a child's."""
    return age[0] - min(8, 1 + age[0] / 7), age[1] + min(8, 1 + age[1] / 7)


def age_fit(asked: Years, known: Years) -> float:
    """From 0 for too far apart, to 1. A wide band that merely includes the age says less."""
    low, high = widened(asked)
    if known[1] < low or known[0] > high:
        return 0
    gap = max(0, known[0] - asked[1], asked[0] - known[1])
    return max(0.1, 1 - gap / 12 - (0.3 if known[1] - known[0] > 12 else 0))
