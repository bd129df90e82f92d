"""Cell values as people spell them."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import TypeVar

from django.utils import timezone

from mci.imports.tables import plain

T = TypeVar("T")

YES_OR_NO = dict.fromkeys(["yes", "y", "true", "1", "x"], True) | dict.fromkeys(
    ["no", "n", "false", "0"], False
)
DATE_ORDERS = {"mdy": "Month first", "dmy": "Day first"}

_NUMERIC = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)")
_TIME = re.compile(r"[T ]\d\d?:\d\d.*$| ?\(.*\)$|(?<=/\d{4})[ /]+\d+$")  # Or an age.
_SPELLED = [
    "%Y %m %d",
    "%Y%m%d",
    "%Y %b %d",
    "%d%b%Y",
    *(f"{a} {y}" for a in ("%b %d", "%B %d", "%d %b", "%d %B") for y in ("%Y", "%y")),
]
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def one_of(text: str, spellings: Mapping[str, T]) -> T:
    wanted = plain(text)
    for spelling, value in spellings.items():
        if plain(spelling) == wanted:
            return value
    shown = {value: spelling for spelling, value in reversed(list(spellings.items()))}
    raise ValueError(f"{text!r} is not one of: {', '.join(reversed(shown.values()))}")


def date_order(texts: Iterable[str]) -> str:
    """Which comes first in this column, if any of its dates can be read only one way."""
    dates = [match for text in texts if (match := _NUMERIC.fullmatch(_TIME.sub("", text)))]
    orders = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[2]) > 12}
    return orders.pop() if len(orders) == 1 else ""


def birth_date(text: str, order: str) -> date:
    text = _TIME.sub("", text)
    if (packed := re.fullmatch(r"([0-3]\d)([0-3]\d)((?:19|20)\d\d)", text)) and not (
        text[:2] in ("19", "20") and int(text[4:6]) <= 12
    ):
        text = "/".join(packed.groups())
    formats = _SPELLED
    if numeric := _NUMERIC.fullmatch(text):
        first, second = int(numeric[1]), int(numeric[2])
        if not order and first != second and max(first, second) <= 12:
            raise ValueError(f"{text} could be month first or day first. Choose the date order")
        day_first = order == "dmy" if order else first > 12
        formats = [f"{'%d %m' if day_first else '%m %d'} {year}" for year in ("%y", "%Y")]
    elif re.fullmatch(r"\d{5}(\.0+)?", text):
        return _SPREADSHEET_DAY_ZERO + timedelta(days=int(text[:5]))

    words = " ".join(re.findall(r"\w+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)))
    words = re.sub(r"(?i)\bsept\b", "Sep", words)
    if words.isdecimal() and len(words) != 8:
        formats = []  # strptime would find a date in 2015 or 1234.
    for format in formats:
        try:
            born = datetime.strptime(words, format).date()  # noqa: DTZ007
        except ValueError:
            continue
        in_the_future = "%y" in format and born > timezone.localdate()
        return born.replace(year=born.year - 100) if in_the_future else born
    raise ValueError(f"{text!r} is not a date that can be read. Write it as YYYY-MM-DD")
