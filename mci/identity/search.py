"""Finding a person across incidents and hospitals, however the name was spelled."""

import re
from datetime import date
from typing import Annotated, Self
from uuid import UUID

from anyascii import anyascii
from pydantic import Field, model_validator
from rapidfuzz.distance import JaroWinkler

from mci.accounts.models import Account
from mci.identity.models import Access
from mci.identity.reading import Identity, fold_identities
from mci.incidents.board.rows import PatientRow
from mci.incidents.commands.identifying import BirthDate
from mci.incidents.inputs import Line, Rejected
from mci.incidents.models import PrivateFact
from mci.incidents.reading import read_board
from triage.values import Input, Output

ALIKE = 0.82  # Jaro-Winkler similarity, for each word of the query.
MOST_MATCHES = 20  # It finds a person, and cannot list everyone.
SHORTEST_QUERY = 2


class Query(Input):
    words: Annotated[Line, Field(description="Of a name or description.")] = ""
    date_of_birth: BirthDate | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if len("".join(_words(self.words))) < SHORTEST_QUERY and not self.date_of_birth:
            raise ValueError("words: Give part of a name or description, or a date of birth")
        return self


class Match(Output):
    incident: UUID
    drill: bool
    tag: str
    identity: Identity
    patient: PatientRow
    likeness: float


def search(account: Account, query: Query) -> list[Match]:
    if not account.searches_names:
        raise Rejected("forbidden", "Your account may not search for people.")
    # A cheap pass first, so that only the likely incidents' boards are read.
    likely = {
        incident
        for incident, said in PrivateFact.objects.values_list("incident", "data")
        if _may_match(query, said)
    }
    matches = []
    for incident in likely:
        board = read_board(incident)
        for tag, identity in fold_identities(incident, board).items():
            if likeness := _likeness(query, identity):
                found = {"tag": tag, "identity": identity, "patient": board.patients[tag]}
                matches.append(
                    Match(incident=incident, drill=board.incident.drill, likeness=likeness, **found)
                )
    matches.sort(key=lambda m: (m.drill, -m.likeness, -m.patient.first_seen_at.timestamp()))
    del matches[MOST_MATCHES:]

    asked = f"{query.words} {query.date_of_birth or ''}".strip()
    for shown in {match.incident for match in matches} or [None]:
        tags = [match.tag for match in matches if match.incident == shown]
        Access.objects.create(
            account=account, what="search", incident_id=shown, tags=tags, query=asked
        )
    return matches


def _may_match(query: Query, said: dict[str, str]) -> bool:
    if not query.words:
        return said.get("date_of_birth") == str(query.date_of_birth)
    known = _words(f"{said.get('name', '')} {said.get('description', '')}")
    return any(_best(word, known) >= ALIKE for word in _words(query.words))


def _likeness(query: Query, identity: Identity) -> float:
    born: date | None = identity.date_of_birth
    if not query.words:
        return float(born == query.date_of_birth)
    known = _words(" ".join([identity.name, *identity.other_names, identity.description]))
    scores = [_best(word, known) for word in _words(query.words)]
    if not scores or min(scores) < ALIKE:
        return 0
    # A date of birth that differs may be a slip, so it lowers a match and does not hide it.
    dated = 1 if not (born and query.date_of_birth) else 1.2 if born == query.date_of_birth else 0.8
    return round(dated * sum(scores) / len(scores), 3)


def _best(word: str, known: list[str]) -> float:
    return max((JaroWinkler.similarity(word, other) for other in known), default=0)


def _words(text: str) -> list[str]:
    """In plain Latin letters, so that accents and alphabets do not matter."""
    return re.findall(r"[a-z0-9]+", anyascii(text).lower().replace("'", ""))
