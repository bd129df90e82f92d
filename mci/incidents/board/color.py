"""Which color stands: the latest, but nobody is lowered by someone who had not seen it."""

from dataclasses import dataclass, field, replace

from mci.incidents.board.facts import Stamp
from mci.incidents.board.patient_facts import Triaged
from triage.values import Category


@dataclass(frozen=True)
class Opinion:
    category: Category
    stamp: Stamp
    tag: str  # As it was entered.


@dataclass
class Color:
    retaggings: list[Stamp]  # The merges and corrections that made this record.
    standing: Opinion | None = None
    disputed: list[Opinion] = field(default_factory=list)
    truncal_penetrating: bool = False
    lowered_from: Category | None = None

    def weigh(self, triaged: Triaged, stamp: Stamp, tag: str) -> None:
        """Take in the next assessment, in order of observation."""
        earlier = [self.standing, *self.disputed] if self.standing else []
        # To see a color under another tag is not to know that it is this patient's.
        knew_tags = all(map(stamp._knew_of, self.retaggings))
        informed = all(stamp.had_seen(o.stamp) and (knew_tags or o.tag == tag) for o in earlier)

        if triaged.truncal_penetrating:
            self.truncal_penetrating = True
            if self.standing and self.standing.category != Category.BLACK:
                self.standing = replace(self.standing, category=Category.RED)
        elif triaged.truncal_penetrating is False and triaged.method is None and informed:
            self.truncal_penetrating = False  # Only a person lifts the mark, never a score.

        opinion = Opinion(self._category(triaged), stamp, tag)
        self._mark(opinion.category, informed=informed)
        if informed or self.standing is None:
            self.standing, self.disputed = opinion, []
        elif self.standing.category.outranks(opinion.category):
            self.disputed.append(opinion)
        else:
            # A conflict lasts until someone who has seen all sides gives a color.
            self.standing, self.disputed = opinion, earlier if self.disputed else []

    def _mark(self, given: Category, *, informed: bool) -> None:
        """A lower color may be a slip of the tag, so it shows until a second entry bears it out."""
        if informed and self.standing and self.standing.category.outranks(given):
            self.lowered_from = self.lowered_from or self.standing.category
        elif informed or not (self.lowered_from and self.lowered_from.outranks(given)):
            self.lowered_from = None

    def _category(self, triaged: Triaged) -> Category:
        given = triaged.category or (self.standing and self.standing.category) or Category.RED
        return Category.RED if self.truncal_penetrating and given != Category.BLACK else given

    @property
    def other_colors(self) -> list[Category]:
        given = {opinion.category for opinion in self.disputed}
        return [c for c in Category if c in given and self.standing and c != self.standing.category]
