"""How a tag goes wrong at a messy scene, and what someone standing there can make of it."""

from collections.abc import Collection
from dataclasses import dataclass
from random import Random
from string import ascii_uppercase

from mci.drills.scenarios import Card
from mci.incidents._spelling import filed_under, sought_under
from mci.incidents.board.rows import Board

SCANNER_PREFIX = "]C0"  # Says that the barcode is Code 128.


def mistyped(tag: str, random: Random, worn: Collection[str]) -> str:
    """Never as another person's tag, nor as their slip: no screen could tell that it was wrong."""
    number = tag.lstrip(ascii_uppercase)
    letters = tag.removesuffix(number)
    slips = [tag.replace("0", "O"), f"{tag[:1]}-{tag[1:]}"]
    if letters:
        slips += [number.lstrip("0"), letters + number.lstrip("0")]
    return random.choice([slip for slip in slips if slip not in worn])


def look_alike(one: str, other: str) -> bool:
    return bool(filed_under(one) & sought_under(other))


@dataclass
class Onlooker:
    """Knows the board, and each person's tag and sex. Nobody knows whom a slip was meant for."""

    board: Board
    people: dict[str, Card]

    def whose(self, record: str) -> Card | None:
        """Whoever wears this tag, or else the only one with a tag like it who fits the record."""
        row = self.board.patients.get(record)
        for tag in [record, *(row.other_tags if row else [])]:
            if tag in self.people:
                return self.people[tag]
        fitting = [
            card
            for tag, card in self.people.items()
            if look_alike(record, tag) and row and row.sex in (None, card.sex)
        ]
        return fitting[0] if len(fitting) == 1 else None

    def knows(self, tag: str) -> bool:
        return tag in self.board.patients or tag in self.board.aliases

    def offer_for(self, typed: str, card: Card) -> str | None:
        """Of the look-alikes that a screen would offer, the one that fits this person."""
        offered = (tag for tag in self.board.patients if look_alike(typed, tag))
        return next((tag for tag in offered if self.whose(tag) == card), None)

    def settlements(self) -> list[dict[str, str]]:
        """A tap for each "possibly the same" pair. A record's next pair waits for a fresh list."""
        taps, touched = [], set[str]()
        for tag, row in self.board.patients.items():
            for other in row.possibly_same_as:
                one, another = self.whose(tag), self.whose(other)
                if not (one and another) or touched & {tag, other}:
                    continue
                touched |= {tag, other}
                if one != another:
                    taps.append({"type": "keep_apart", "tag": tag, "other": other})
                else:
                    slip, kept = (other, tag) if tag == one.tag else (tag, other)
                    taps.append({"type": "merge_patients", "tag": slip, "into": kept})
        return taps

    def corrections(self) -> list[dict[str, str]]:
        """For someone whose only record is under a slip."""
        return [
            {"type": "correct_tag", "tag": tag, "new_tag": card.tag}
            for tag in self.board.patients
            if (card := self.whose(tag)) and not self.knows(card.tag)
        ]
