"""What the search knows of one patient, and the keys that it is filed under."""

from bisect import bisect
from collections.abc import Iterable
from typing import TypedDict

from mci.identity._likeness import sound
from mci.identity._traits import BANDS, TRAIT_WORDS, Years, age_on, traits_of
from mci.identity._words import (
    PLACEHOLDERS,
    SUFFIXES,
    TITLES,
    details_of,
    in_spoken_order,
    run_together,
    words_of,
)
from mci.identity.reading import Identity
from mci.incidents._spelling import filed_under
from mci.incidents.board.rows import PatientRow

# A key's first letter says what it is.
WORD, SOUND, CODE, BORN, SEX, AGE = "w", "p", "c", "b", "s", "a"
HALF_NAMED = "h"  # A whole key: only one word of their name is known.
MOST_NAME_WORDS = 8
_AGE_STEPS = [2, 6, 12, 18, 25, 35, 45, 55, 60, 65, 70, 75, 80, 90]


class Name(TypedDict):
    words: list[str]
    suffix: str
    current: bool


class Card(TypedDict):
    names: list[Name]
    details: dict[str, list[str]]
    tags: list[str]
    record_number: str
    born: str
    sex: str | None
    age: list[float] | None


def card_of(tag: str, patient: PatientRow, identity: Identity) -> Card:
    given = [name for name in (identity.name, *identity.other_names) if name]
    # "Unknown male" is typed as a name, and is a description.
    stand_ins = [name for name in given if PLACEHOLDERS.intersection(words_of(name))]
    traits = traits_of(", ".join([identity.description, *stand_ins]))
    details = details_of(traits.rest + (", pregnant" if patient.pregnant else ""))
    born = identity.date_of_birth
    age = age_on(patient.first_seen_at.date(), born) if born else traits.age
    age = age or BANDS.get(patient.age_band or "")
    return Card(
        names=[_name(name, name == identity.name) for name in given if name not in stand_ins],
        details={word: of for word, of in details.items() if word not in TRAIT_WORDS},
        tags=[tag, *patient.other_tags],
        record_number=identity.record_number,
        born=str(born or ""),
        sex=patient.sex or traits.sex,
        age=list(age) if age else None,
    )


def _name(text: str, current: bool) -> Name:
    words = words_of(in_spoken_order(text))
    bare = [word for word in words if word not in TITLES and word not in SUFFIXES]
    if len(bare) < 2:  # Then Judge or Senior may be the surname.
        bare = [word for word in words if word in bare or len(word) > 4] or words
    suffix = next((SUFFIXES[word] for word in words if word in SUFFIXES), "")
    return Name(words=bare[:MOST_NAME_WORDS], suffix=suffix, current=current)


def keys_of(card: Card) -> set[str]:
    keys = {WORD + word for word in card["details"]}
    for name in card["names"]:
        whole = [word for word in name["words"] if len(word) > 1]
        keys |= {WORD + word for word in (*whole, *run_together(name["words"]))}
        keys |= {SOUND + sound(word) for word in whole if word.isalpha()}
        keys |= {HALF_NAMED} if len(whole) == 1 else set()
    codes = filter(None, [*card["tags"], card["record_number"]])
    keys |= {CODE + key for code in codes for key in filed_under(code)}
    keys |= {kind + value for kind, value in ((BORN, card["born"]), (SEX, card["sex"])) if value}
    return keys.union(age_keys((age[0], age[1])) if (age := card["age"]) else ())


def age_keys(age: Years) -> Iterable[str]:
    first, last = (bisect(_AGE_STEPS, years) for years in age)
    return (f"{AGE}{step}" for step in range(first, last + 1))
