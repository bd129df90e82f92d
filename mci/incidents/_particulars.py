"""Who a patient is, from all that was said. Nothing sure is lost to someone who had not seen it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from mci.incidents.board.patient_facts import Identified, Retagged
from mci.incidents.board.rows import Step

Said = Mapping[UUID, Mapping[str, Any]]  # The private facts, by command, in the order of the log.
BLIND = "blind"  # Marks a fact whose author could not see what was on record.
OF_THE_NAME = ("name", "source", "confirmed")


@dataclass
class Who:
    values: dict[str, Any] = field(default_factory=dict)
    names: list[tuple[str, Step]] = field(default_factory=list)  # Each that was given.
    treatments: list[tuple[str, Step]] = field(default_factory=list)
    takers: set[str] = field(default_factory=set)  # Each person they were released to.
    _by: dict[str, Step] = field(default_factory=dict)  # Who last gave each value.
    _links: list[Step] = field(default_factory=list)

    @property
    def name(self) -> str:
        return str(self.values.get("name", ""))

    def _take(self, step: Step, facts: Said) -> None:
        said = facts[step.command]
        knew_tags = not any(link.command in step.unseen for link in self._links)

        def saw(other: Step | None) -> bool:
            if other is None:
                return True
            theirs = knew_tags or other.entered_as == step.entered_as
            return theirs and other.command not in step.unseen and not said.get(BLIND)

        given = {name: value for name, value in said.items() if name != BLIND}
        if given.get("confirmed") and "name" not in given and not saw(self._by.get("name")):
            # They vouch for the name that they saw, and not for one that has replaced it.
            seen = [name for name, by in self.names if saw(by)]
            given |= {"name": seen[-1]} if seen else {}
        if given.get("name"):
            self.names.append((given["name"], step))
        rival = self._by["confirmed"] if self.values.get("confirmed") else None
        if (
            rival
            and not saw(rival)
            and not (given.get("confirmed") and _came_first(step, rival, facts))
        ):
            # A birth date that comes with a rival name is that other person's.
            kept = [*OF_THE_NAME, *(["date_of_birth"] if self.values.get("date_of_birth") else [])]
            given = {name: value for name, value in given.items() if name not in kept}
        if self.values.get("do_not_disclose") and not saw(self._by["do_not_disclose"]):
            given.pop("do_not_disclose", None)

        if given.get("name") == "":
            self.names = [(name, by) for name, by in self.names if name != self.name]
        if given.pop("other_names", None) is not None:
            self.names = [(name, by) for name, by in self.names if name == self.name or not saw(by)]
        if (text := given.pop("procedures", None)) is not None:
            unseen = [(old, by) for old, by in self.treatments if not saw(by)]
            self.treatments = [(old, by) for old, by in unseen if not _includes(text, old)]
            self.treatments += [(text, step)] if text else []
        self.takers |= {given.get("released_to", "")} - {""}
        self.values |= given
        self._by |= dict.fromkeys(given, step)


def _came_first(step: Step, other: Step, facts: Said) -> bool:
    """Of two confirmations that did not see each other, the one that was on record first stands."""
    return next(one for one in facts if one in (step.command, other.command)) == step.command


def _includes(text: str, part: str) -> bool:
    """By whole items, since "IV" is in "gave IV fluids" and also in "IVC filter"."""
    return _items(part) <= _items(text)


def _items(text: str) -> set[str]:
    return {item.strip().casefold() for item in text.replace(",", ";").split(";")}


def who_is(history: list[Step], said: Said) -> Who | None:
    who = Who(_links=[step for step in history if isinstance(step.what, Retagged)])
    earlier: list[dict[str, Any]] = []
    for step in history:
        if isinstance(step.what, Identified) and step.command in said:
            who._take(step, said)
            earlier.append(dict(who.values))
        elif step.what.kind == "merged" and not step.entered_as:
            _merge_as_first_released(who, earlier)
    return who if earlier else None


def _merge_as_first_released(who: Who, earlier: list[dict[str, Any]]) -> None:
    """Such a row does not say what its authors had seen. The safer of its values stand."""
    sure: dict[str, Any] = next((one for one in reversed(earlier) if one.get("confirmed")), {})
    who.values |= {name: sure[name] for name in OF_THE_NAME if name in sure}
    if any(one.get("do_not_disclose") for one in earlier):
        who.values["do_not_disclose"] = True
