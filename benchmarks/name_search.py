"""Finding a person among 100,000 names, against among 10,000.

The first 10,000 are in one incident, and the rest in 900. A few names are very common, as in life.
"""

from functools import partial
from itertools import accumulate, product
from random import Random
from statistics import median
from typing import Any
from uuid import uuid4

from benchmarks.setup import seconds, verdict
from hospitals.models import Organization
from mci.accounts.models import Account
from mci.identity._index import catch_up
from mci.identity.search import Query, search
from mci.incidents.board.rows import PATIENTS
from mci.incidents.door import Envelope, submit
from mci.incidents.models import Incident, PrivateFact, Row

_FIRST = """John Mary Robert Maria James Linda Michael Susan David Karen William Nancy Jose Lisa
    Thomas Betty Daniel Sandra Paul Ashley Mark Emily Luis Donna Kevin Carol Brian Amanda Wei"""
_SYLLABLES = "ba den fo gar hil ka lom mer nu pol ris sta tur vin wex yor zel cho"
_SOUGHT = {"name": "Zoë Drillpatient", "description": "Red scarf", "record_number": "MRN-445566"}
# What is asked, and the name that must come first. One common word must find nobody.
_QUERIES = {
    "Zoe Drillpatient": "Zoë Drillpatient",
    "Mrs Zoey Ann Drilpatient": "Zoë Drillpatient",
    "John Drillson": "John Drillson",
    "Jack Drilson": "John Drillson",
    "John Mockbababa": "John Mockbababa",  # The commonest first name and the commonest last.
    "woman with a red scarf": "Zoë Drillpatient",
    "MRN-445566": "Zoë Drillpatient",
    "T9999": None,
    "John": None,
}


def add_incident(crew: Account, names: list[str]) -> None:
    _add_people(crew, [{"name": name} for name in names])


def _add_people(crew: Account, people: list[dict[str, str]]) -> None:
    """One goes through the door and the rest are copies, which saves many minutes."""
    commands: list[dict[str, Any]] = [
        {"type": "declare", "department": "gurnee-fd", "estimated_patients": len(people)},
        {"type": "triage", "tag": "T0", "category": "green"},
        {"type": "identify", "tag": "T0", **people[0]},
    ]
    envelope, id = Envelope(commands=[one | {"id": str(uuid4())} for one in commands]), uuid4()
    assert not any(result.error for result in submit(incident=id, account=crew, envelope=envelope))
    incident = Incident.objects.get(pk=id)
    row = incident.rows.get(table=PATIENTS).data
    triaged, identified = row["history"]
    facts = [PrivateFact(incident=incident, command=uuid4(), data=one) for one in people[1:]]
    rows = {
        f"T{number}": row | {"history": [triaged, identified | {"command": str(fact.command)}]}
        for number, fact in enumerate(facts, 1)
    }
    PrivateFact.objects.bulk_create(facts)
    Row.objects.bulk_create(
        Row(incident=incident, table=PATIENTS, key=tag, data=data) for tag, data in rows.items()
    )
    incident.events.filter(type="identify").update(changes={PATIENTS: dict.fromkeys(rows)})


class _Crowd:
    def __init__(self) -> None:
        self._random = Random(1)
        last = ["Mock" + "".join(parts) for parts in product(_SYLLABLES.split(), repeat=3)]
        self._lists = [
            (names, [*accumulate(1 / (place + 3) for place in range(len(names)))])
            for names in (_FIRST.split(), last)
        ]

    def names(self, count: int) -> list[str]:
        drawn = (
            self._random.choices(some, cum_weights=odds, k=count) for some, odds in self._lists
        )
        return [" ".join(words) for words in zip(*drawn, strict=True)]


def _milliseconds(crew: Account, words: str) -> float:
    ask = partial(search, crew, Query(words=words))
    names = [match.identity.name for match in ask()]
    assert bool(names) == (words != "John"), words
    assert not _QUERIES[words] or names[0] == _QUERIES[words], words
    return median(seconds(ask) for _ in range(15)) * 1000


def main() -> bool:
    crew, crowd = Account.objects.simulated(Organization.objects.get(slug="gurnee-fd")), _Crowd()
    crew.searches_names = True
    _add_people(crew, [_SOUGHT, *({"name": n} for n in ["John Drillson", *crowd.names(9_998)])])
    few = {words: _milliseconds(crew, words) for words in _QUERIES}
    for _ in range(900):
        add_incident(crew, crowd.names(100))
    print(f"\nIndexing 90,000 names takes {seconds(catch_up):.0f} s")
    ratios = []
    for words in _QUERIES:
        many = _milliseconds(crew, words)
        ratios.append(many / few[words])
        print(f"{words!r}: {many:.1f} ms among 100,000 names, {few[words]:.1f} ms among 10,000")
    return verdict(f"the worst is {max(ratios):.1f} times as long (at most 3)", max(ratios) <= 3)
