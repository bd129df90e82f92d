"""Sorts facts into one record per person, following merges, splits and corrected tags."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import TypeAdapter

from mci.incidents.board.facts import Noted, Stamp
from mci.incidents.board.patient_facts import PatientFact, Retagged, Triaged
from triage.values import Category

_FACT: TypeAdapter[PatientFact] = TypeAdapter(PatientFact)


@dataclass
class Said:
    stamp: Stamp
    what: PatientFact
    entered_as: str
    tag: str  # Where it is filed now.


def linked_tags(facts: list[Noted]) -> set[str]:
    return {f.data[end] for f in facts if "new_tag" in f.data for end in ("tag", "new_tag")}


class Records:
    """Takes the facts of some tags, and of every tag that is linked to them."""

    def __init__(self, facts: Mapping[str, list[Noted]]) -> None:
        self._merged: dict[str, str] = {}
        self._said = [
            Said(fact.stamp, _FACT.validate_python(fact.data), tag, tag)
            for tag, noted in facts.items()
            for fact in noted
        ]
        links = {
            said.stamp.seq: (said.stamp, said.what)
            for said in self._said
            if isinstance(said.what, Retagged)
        }
        # In the order of the log: each was made on the board that the earlier ones left.
        for seq in sorted(links):
            self._retag(*links[seq])

    def resolve(self, tag: str) -> str:
        while tag in self._merged:
            tag = self._merged[tag]
        return tag

    def by_tag(self) -> dict[str, list[Said]]:
        records = defaultdict(list)
        for said in sorted(self._said, key=_order):
            # A retagging is noted under both tags, and shown once: where it led.
            if not isinstance(said.what, Retagged) or said.entered_as == said.what.new_tag:
                records[self.resolve(said.tag)].append(said)
        return records

    def _retag(self, stamp: Stamp, link: Retagged) -> None:
        old, new = self.resolve(link.tag), self.resolve(link.new_tag)
        if old == new:
            return
        if link.kind == "merged":
            self._merged[old] = new
            return
        record = [said for said in self._said if self.resolve(said.tag) == old]
        if link.kind == "split":
            moving = [said for said in record if said.stamp.command in link.entries]
        else:
            moving = _misread(record, stamp)
            self._take_other_tags(moving, misread=link.tag, new=new)
        for said in moving:
            said.tag = new

    def _take_other_tags(self, moving: list[Said], *, misread: str, new: str) -> None:
        """Tags that were merged go on finding the person, and not the number's real owner."""
        old = self.resolve(misread)
        worn = {
            tag
            for said in moving
            if isinstance(said.what, Retagged) and said.what.kind == "merged"
            for tag in (said.what.tag, said.what.new_tag)
            if self.resolve(tag) == old
        }
        self._merged |= dict.fromkeys(worn - {misread}, new)
        if old in worn:
            self._merged.pop(misread, None)


def _order(said: Said) -> tuple[object, ...]:
    """One entry may name two tags of one person: its colors come first, the most urgent last."""
    color = said.what.category if isinstance(said.what, Triaged) else None
    rank = -list(Category).index(color) if color else 1
    return said.stamp.order, rank, said.entered_as


def _misread(record: list[Said], correction: Stamp) -> list[Said]:
    """What was entered for the person with the wrong number. The number may have a real owner."""
    known = [
        said
        for said in record
        if correction.seen_after < said.stamp.seq < correction.seq
        and (correction.seen is None or correction.had_seen(said.stamp))
    ]
    # Whoever picked the wrong record, and had not seen its correction, meant the same person.
    # A triage is left where it is: that is how the number's real owner would turn up.
    late = [
        said
        for said in record
        if said.stamp.seq != correction.seq
        and said not in known
        and said.stamp.type not in ("triage", "triage_group")
        and any(said.stamp.had_seen(other.stamp) for other in known)
        and _before(said.stamp, correction)
    ]
    moving = known + late
    # A merge that the correction had not seen goes too, if it would be left with nobody.
    left = [said for said in record if said.stamp.seq < correction.seq and said not in moving]
    return moving + left if all(isinstance(said.what, Retagged) for said in left) else moving


def _before(entry: Stamp, correction: Stamp) -> bool:
    if entry.seq <= correction.seen_after:  # Of another record, which this one was folded into.
        return False
    return entry.at < correction.at if entry.seen is None else not entry.had_seen(correction)
