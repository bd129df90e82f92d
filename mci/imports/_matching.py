"""Which rows are one person, and which are people whom an earlier import put on the board."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from anyascii import anyascii
from rapidfuzz.fuzz import ratio

from mci.imports._found import Found, label
from mci.imports._layout import Rows
from mci.imports._people import Person


@dataclass
class Known:
    """Someone on the board."""

    tag: str
    now: Person
    listed: Person  # As imports last gave them. Empty if none did.
    names: set[str]  # Each that they have had, as `name_key` spells it.
    confirmed: bool


def name_key(name: str) -> str:
    """The same for "Quill, Ava" and "AVA QUILL"."""
    text = re.sub(r"['.]|\([^)]*\)", "", anyascii(name).casefold())
    return " ".join(sorted(re.findall(r"[a-z\d]+", text))) or name


def _record(person: Person) -> str:
    return re.sub(r"[\W_]", "", person.get("record_number", "")).casefold().lstrip("0")


def _born(person: Person) -> str:
    return str(person.get("date_of_birth", ""))[2:]  # An earlier import may have the century wrong.


def _room(person: Person) -> str:
    return re.sub(r"room|rm|[\W_]", "", person.get("room", "").casefold()).lstrip("0")


def _tag(person: Person) -> str:
    return str(person.get("tag", ""))


def _sex(person: Person) -> str:
    return str(person.get("sex", ""))


def _differ(a: Person, b: Person, *parts: Callable[[Person], str]) -> bool:
    return any(part(a) and part(b) and part(a) != part(b) for part in parts)


def without_repeats(people: dict[int, Person], rows: Rows, found: Found) -> dict[int, Person]:
    """Exports repeat a child for each guardian or trip. Two people may also share a name."""
    first: dict[Hashable, int] = {}
    kept: dict[int, Person] = {}
    for number, person in people.items():
        name = name_key(person.get("name", ""))
        cells = found.cells.get(number) or rows[number].values()
        whole = (name, *(cell for cell in cells if cell))
        keys = [whole, *((name, part, part(person)) for part in (_record, _born) if part(person))]
        earlier = (first[key] for key in keys if key in first)
        same = next((row for row in earlier if not _differ(person, kept[row], _record, _born)), 0)
        if not found.leaves_out(number, f"it repeats the person of row {label(same)}" * bool(same)):
            kept[number] = person
            for key in keys:
                first.setdefault(key, number)
    return kept


class Matches:
    """Pairs rows with people, one to one, by the surest evidence first."""

    def __init__(self, people: dict[int, Person], known: Iterable[Known], *, census: bool) -> None:
        self.paired: dict[int, Known] = {}
        self.unclear: dict[int, list[str]] = {}
        self._rows = dict(people)
        self._names = {row: name_key(one.get("name", "")) for row, one in people.items()}
        self.rest = {one.tag: one for one in known if one.listed}
        earlier = len(self.rest)

        self._pair(_tag, _record, _born)
        self._pair(_record)
        self.unsure = self._pair(_record, renamed=True) | self._pair(_tag, _record, renamed=True)
        self._pair(lambda one: _born(one) and f"{_born(one)} {_room(one)}", _record)
        self._pair(_born, _record)
        self._pair(_room, _record, _born, _sex, blank_counts=True)
        if census:  # In one room, the same name with another birth date is a correction.
            self.unsure |= self._pair(_room, _record)
        # Residents move. A child in another grade is another child, unless this is the same list.
        same_list = census or (len(self.paired) + self._namesakes()) * 2 > earlier
        also = [] if same_list else [_room, _sex]
        self.unsure |= self._pair(lambda _: "anyone", _record, _born, *also, last=True)

    def _namesakes(self) -> int:
        names = {self._names[row] for row in self._rows}
        return sum(bool(one.names & names) for one in self.rest.values())

    def _pair(
        self,
        part: Callable[[Person], str],
        *must_agree: Callable[[Person], str],
        renamed: bool = False,
        blank_counts: bool = False,
        last: bool = False,
    ) -> set[int]:
        filed: dict[tuple[str, str], dict[str, Known]] = defaultdict(dict)
        for one in self.rest.values():
            for value in {part(one.now), part(one.listed)} - (set() if blank_counts else {""}):
                for name in [""] if renamed else one.names:
                    filed[name, value][one.tag] = one
        asking: dict[tuple[str, str], list[int]] = defaultdict(list)
        for row, person in self._rows.items():
            asking["" if renamed else self._names[row], part(person)].append(row)

        paired = set()
        for key, rows in asking.items():
            for row in rows if key in filed else []:
                fits = (
                    one
                    for one in filed[key].values()
                    if one.tag in self.rest
                    and not _differ(self._rows[row], one.listed, *must_agree)
                    and (not renamed or self._resembles(row, one))
                )
                if not (match := next(fits, None)):
                    continue
                if (last or renamed) and (len(rows) > 1 or next(fits, None)):
                    if last:
                        self.unclear[row] = list(filed[key])[:5]
                    continue
                self.paired[row] = self.rest.pop(match.tag)
                del self._rows[row], filed[key][match.tag]
                paired.add(row)
        return paired

    def _resembles(self, row: int, one: Known) -> bool:
        """A number alone is not enough: two lists may each count from 1."""
        person, name = self._rows[row], self._names[row]
        if _born(person) and _born(one.listed):
            return _born(person) == _born(one.listed)
        long_number = len(_record(person)) > 3 and _record(person) == _record(one.listed)
        return any(
            ratio(name, old) >= 85 or (long_number and set(name.split()) & set(old.split()))
            for old in one.names
        )
