"""When two tags look alike, and when two names are one unit's."""

import re
from collections.abc import Iterable
from unicodedata import normalize

_SYMBOLOGY = re.compile(r"^\][A-Z][0-9A-Z](?=.)")  # What a scanner may put first.


def _groups(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", normalize("NFKC", text).upper())


def _unpadded(text: str) -> str:
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", text)


def _read(tag: str) -> tuple[set[str], str, bool]:
    """Its plain spellings, its number, and whether it is nothing but that number."""
    typed = _groups(_SYMBOLOGY.sub("", tag))
    groups = [group.replace("O", "0") for group in typed]
    if not groups:
        return {tag}, "", False
    # "1-007" is both "1007" without its hyphen, and "1-7" with leading zeros.
    spellings = {_unpadded("".join(groups)), "".join(map(_unpadded, groups))}
    runs = re.findall(r"[0-9O]*[0-9][0-9O]*", " ".join(typed))
    number = _unpadded(runs[-1].replace("O", "0")) if runs else ""
    return spellings, number, runs == typed and len(typed) == 1


def filed_under(tag: str) -> set[str]:
    """Two tags look alike when one is filed under something that the other is sought under."""
    spellings, number, bare = _read(tag)
    return _keys(spellings, number and f"{'#' if bare else '~'}{number}")


def sought_under(tag: str) -> set[str]:
    spellings, number, bare = _read(tag)
    return _keys(spellings, number and f"{'~' if bare else '#'}{number}")


def _keys(spellings: set[str], number: str) -> set[str]:
    return {key[:100] for key in (*(f"={one}" for one in spellings), number) if key}


def same_unit(name: str, known: Iterable[str]) -> str | None:
    """The known name that this is another spelling of, as "Medic13" is of "Medic 13"."""
    return min((other for other in known if _unit(other) == _unit(name)), default=None)


def _unit(name: str) -> str:
    # A gap between two numbers counts: 1-13 and 11-3 are two units.
    words = " ".join(map(_unpadded, _groups(name)))
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", words) or name.upper()
