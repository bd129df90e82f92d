"""Finding a person among 10,000 names, against among 1,000. It reads every name that is kept."""

from statistics import median
from typing import Any
from uuid import uuid4

from benchmarks.setup import seconds, verdict
from hospitals.models import Organization
from mci.accounts.models import Account
from mci.identity.search import Query, search
from mci.incidents.door import Envelope, submit


def add_incident(crew: Account, names: list[str]) -> None:
    tags = [str(number) for number in range(len(names))]
    commands: list[dict[str, Any]] = [
        {"type": "declare", "department": "gurnee-fd", "estimated_patients": len(names)},
        {"type": "triage_group", "tags": tags, "category": "green"},
        *({"type": "identify", "tag": t, "name": n} for t, n in zip(tags, names, strict=True)),
    ]
    envelope = Envelope(commands=[command | {"id": str(uuid4())} for command in commands])
    assert not any(r.error for r in submit(incident=uuid4(), account=crew, envelope=envelope))


def main() -> bool:
    crew = Account.objects.simulated(Organization.objects.get(slug="gurnee-fd"))
    crew.searches_names, query, times = True, Query(words="Zoe Drillpatient"), []
    add_incident(crew, ["Zoë Drillpatient"])
    for incidents in (10, 90):
        for _ in range(incidents):
            add_incident(crew, [f"Evacuee Number{number}" for number in range(100)])
        assert len(search(crew, query)) == 1
        times.append(median(seconds(lambda: search(crew, query)) for _ in range(9)) * 1000)
    few, many = times
    print(f"\nA search takes {many:.0f} ms among 10,000 names, {few:.0f} ms among 1,000")
    return verdict(f"that is {many / few:.1f} times as long (at most 15)", many <= 15 * few)
