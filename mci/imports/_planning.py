"""What each person on a list needs: to be added, to be updated, or nothing."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from mci.imports._enrolling import MARKS, PARTICULARS, Roll
from mci.imports._found import Found, label, labels
from mci.imports._matching import Known, Matches, name_key
from mci.imports._people import Person


@dataclass
class Outcome:
    tag: str
    result: str
    commands: list[dict[str, Any]] = field(default_factory=list)


@dataclass
class Plan:
    board: Roll
    found: Found
    roll: str
    source: str
    tag_prefix: str
    reads_names: bool
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    disclosed: set[str] = field(default_factory=set)  # The tags that it links to a name.
    _claimed: set[str] = field(default_factory=set)

    def make(self, people: dict[int, Person]) -> "Plan":
        known, found = self.board.people, self.found
        matches = Matches(people, known.values(), census=self.roll == "census")
        free = self.board.free_tags(self.tag_prefix, {p.get("tag", "") for p in people.values()})
        self._claimed = {one.tag for one in matches.paired.values()}
        namesakes = defaultdict(list)
        for one in known.values():
            if one.tag not in self._claimed and (one.listed or self.reads_names):
                namesakes[name_key(one.now.get("name", ""))].append(one.tag)

        for row, person in people.items():
            if found.unticked(row):
                continue
            match = matches.paired.get(row)
            if row in matches.unsure and match and self._changes(person, match):
                found.unsure.add(row)
                match = None if row in found.choices.apart else match
            if match:
                self.outcomes[row] = self._update(row, person, match)
                continue
            if could_be := matches.unclear.get(row):
                self.disclosed.update(could_be)
                reason = f"it could be {' or '.join(could_be)}, of that name. Tick it if it is not"
                if found.leaves_out(row, reason):
                    continue
            self.outcomes[row] = self._add(row, person, self._own_tag(row, person) or next(free))
            others = namesakes.get(name_key(person["name"]), []) if "name" in person else []
            if others and self.outcomes[row].tag not in others:
                self.disclosed.add(others[0])
                self.notes.append(
                    f"Row {label(row)} would be added, but {others[0]} has that name."
                )
        if unsure := labels(found.unsure - found.choices.apart):
            self.notes.append(f"Row {unsure}: taken for the person listed earlier. Check that.")
        if matches.paired and (absent := list(matches.rest)):
            more = f" and {len(absent) - 20} more" if absent[20:] else ""
            self.notes.append(
                f"Imported earlier, not in these rows, and still listed: "
                f"{', '.join(absent[:20])}{more}."
            )
        return self

    def _own_tag(self, row: int, person: Person) -> str:
        """The tag in the file, unless that would put two people under one record."""
        if not (tag := str(person.get("tag", ""))):
            return ""
        holder = self.board.people.get(self.board.aliases.get(tag, tag))
        theirs = holder.tag if holder else tag
        another = holder and not holder.names & {"", name_key(person.get("name", ""))}
        if theirs in self._claimed or another:
            self.notes.append(f"Row {label(row)}: someone else has the tag {tag}. Check it.")
            return ""
        self._claimed.add(theirs)
        return theirs

    def _add(self, row: int, person: Person, tag: str) -> Outcome:
        fields = person | {"tag": tag, "roll": self.roll, "source": self.source}
        if holder := self.board.people.get(tag):
            # What a crew found at the scene outranks the list.
            self.disclosed.add(tag)
            for name in MARKS:
                if holder.now[name] is not None:
                    fields.pop(name, None)
        return Outcome(tag, "New", [self.board.command("enroll", tag, **fields)])

    def _changes(self, person: Person, known: Known) -> Person:
        """What the list now says that it did not say before, and the board does not."""
        changes = {
            name: person[name]
            for name in (*PARTICULARS, *MARKS)
            if name in person and person[name] not in (known.listed.get(name), known.now.get(name))
        }
        if name_key(changes.get("name", "")) == name_key(known.listed.get("name", "")):
            changes.pop("name", None)
        return changes

    def _update(self, row: int, person: Person, known: Known) -> Outcome:
        tag, changes = known.tag, self._changes(person, known)
        self.disclosed.add(tag)
        if (given := person.get("tag", tag)) != tag and self.board.aliases.get(given) != tag:
            self.notes.append(f"Row {label(row)} has the tag {given}, but is listed as {tag}.")
        for name in list(changes):
            vouched = known.confirmed and name in PARTICULARS[:2] and name in known.now
            if vouched or known.now.get(name) not in (known.listed.get(name), None):
                del changes[name]
                self.notes.append(
                    f"Row {label(row)}: the {self._called(name)} of {tag} was entered or "
                    "confirmed on a screen, so it stays as it is."
                )

        commands, make = [], self.board.command
        if said := {name: changes[name] for name in PARTICULARS if name in changes}:
            said |= {"source": self.source} if "name" in said else {}
            commands.append(make("identify", tag, tag=tag, blind=True, **said))
        if marks := {name: changes[name] for name in MARKS[1:] if name in changes}:
            commands.append(make("mark_roll", tag, tags=[tag], **marks))
        if "sex" in changes:
            commands.append(make("describe_patient", tag, tag=tag, sex=changes["sex"]))
        result = f"Updated: {', '.join(map(self._called, changes))}" if changes else "Already there"
        return Outcome(tag, result, commands)

    def _called(self, name: str) -> str:
        return "grade" if (name, self.roll) == ("room", "bus") else name.replace("_", " ")
