"""Splits what people type into words, and knows which of them say nothing about who is meant."""

import re
from itertools import pairwise

from anyascii import anyascii

LONGEST_WORD = 40
_SYLLABLE = re.compile("[\u4e00-\u9fff\uac00-\ud7af]")  # Chinese and Korean names have no spaces.


def listed(text: str) -> frozenset[str]:
    return frozenset(text.split())


TITLES = listed(
    """mr mrs ms miss mx mister missus madam dr doctor prof professor rev reverend pastor rabbi imam
    fr sir dame hon judge capt captain lt lieutenant sgt sergeant col colonel officer deputy chief
    coach nurse senor senora senorita sra srta md phd dds rn esq"""
)
SUFFIXES = {"jr": "jr", "junior": "jr", "sr": "sr", "senior": "sr"} | {
    numeral: numeral for numeral in ("ii", "iii", "iv")
}
# What follows one of these describes the person, until one of NAMING.
DESCRIBING = listed("with wearing wears wore in has had from who carrying on at")
NAMING = listed("name named called goes aka")
NEGATING = listed("no not without")
PLACEHOLDERS = listed("unknown unidentified unk unnamed")
_GRAMMAR = listed(
    """an the and or of to for by as is was are were be been am im it its he hes she shes they him
    his her hers their my our your me we you this that there some any anyone someone somebody very
    quite really about around approx approximately roughly maybe perhaps probably possibly think
    may might have do does did can could would please help find looking look looks like seeking
    searching missing trying last first seen where person people patient adult year years yr yrs
    old aged age born dob young little colored color tag tagged number record mrn medical nee"""
)
FILLERS = TITLES | DESCRIBING | NAMING | NEGATING | PLACEHOLDERS | _GRAMMAR | set(SUFFIXES)
ALSO_SURNAMES = listed("young little may do he an judge")

COLORS = listed("red orange yellow green blue purple pink brown black white gray blond tan dark")
FEATURES = listed(
    """beard mustache hair bald ponytail braid curly eye glass tattoo scar birthmark freckle
    piercing earring ring necklace bracelet watch brace denture cane walker wheelchair pregnant tall
    short thin heavy jacket shirt sweater hoodie dress skirt pant jean suit uniform vest scarf hat
    shoe boot backpack purse arm leg hand neck face shoulder wrist left right"""
)
_SAME = {
    other: first
    for first, *others in map(
        str.split,
        [
            *("gray grey silver graying", "blond blonde", "red ginger auburn redhead"),
            *("blue navy", "beard bearded goatee", "mustache moustache", "hair haired"),
            *("glass glasses eyeglasses spectacles", "tattoo tattooed", "bald balding"),
            *("jacket coat parka", "hat cap beanie", "pant trousers slacks", "eye eyed"),
            *("shirt tshirt blouse", "hoodie sweatshirt", "shoe sneakers", "purse handbag"),
            *("thin slim skinny slender", "heavy heavyset overweight stocky", "arm forearm"),
        ],
    )
    for other in others
}


def plain(text: str) -> str:
    """In small Latin letters, so that accents and alphabets do not matter."""
    spaced = _SYLLABLE.sub(r" \g<0> ", text)
    return re.sub(r"'s\b|['`]", "", anyascii(spaced).lower())


def words_of(text: str) -> list[str]:
    return [word[:LONGEST_WORD] for word in re.findall(r"[a-z0-9]+", plain(text))]


def root(word: str) -> str:
    """One form for the ways to describe one thing."""
    word = _SAME.get(word, word)
    return word[:-1] if len(word) > 3 and word.endswith("s") and word[-2] != "s" else word


def describes(word: str) -> bool:
    return root(word) in COLORS or root(word) in FEATURES


def details_of(text: str) -> dict[str, list[str]]:
    """A description's telling words. Each color comes with the things that it is said of."""
    details: dict[str, list[str]] = {}
    for clause in re.split(r"[,;.]", text):
        colors: list[str] = []
        for before, word in pairwise(["", *words_of(clause)]):
            if word in FILLERS or len(word) < 2 or before in NEGATING:
                colors = colors if word == "and" else []
                continue
            details.setdefault(word := root(word), [])
            if word in COLORS:
                colors = [*(color for color in colors if not details[color]), word]
            else:
                for color in colors:
                    details[color].append(word)
    return details


def in_spoken_order(name: str) -> str:
    """ "Drillson, Robert" as "Robert Drillson"."""
    last, _, rest = name.partition(",")
    given, _, more = rest.partition(",")
    lone = sum(word not in FILLERS for word in words_of(last)) == 1
    return f"{given} {last}, {more}" if lone and not any(map(describes, words_of(given))) else name


def run_together(words: list[str]) -> dict[str, tuple[int, ...]]:
    """Each way that these may be written as one word, and the places of those that it takes in."""
    count = len(words)
    runs = [tuple(range(at, at + size)) for size in (2, 3, 4) for at in range(count - size + 1)]
    runs += [(0, count - 1), (count - 1, 0)] if count > 1 else []
    # Robert A is not Roberta.
    return {"".join(words[at] for at in run): run for run in runs if len(words[run[-1]]) > 1}
