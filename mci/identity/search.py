"""Finding a person across incidents and hospitals, as a relative asks for them."""

from datetime import datetime
from typing import Annotated, Self
from uuid import UUID

from pydantic import Field, model_validator

from mci.accounts.models import Account
from mci.identity import _likeness, _ranking
from mci.identity._asking import Asked
from mci.identity._card import card_of
from mci.identity._index import catch_up, read_people
from mci.identity._weighing import Strength, weigh
from mci.identity._whereabouts import Locator, Whereabouts
from mci.identity._words import words_of
from mci.identity.models import Access
from mci.identity.reading import Identity
from mci.incidents.board.rows import PatientRow
from mci.incidents.commands.identifying import BirthDate
from mci.incidents.inputs import Line, Rejected
from mci.incidents.models import Incident
from triage.values import Input, Output

ALIKE = _likeness.ALIKE
MOST_MATCHES = _ranking.MOST  # It finds a person, and cannot list everyone.
SHORTEST_QUERY = 2


class Query(Input):
    words: Annotated[
        Line, Field(description="Of a name or description, or a tag or record number.")
    ] = ""
    date_of_birth: BirthDate | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        letters = "".join(words_of(self.words))
        if len(letters) < SHORTEST_QUERY and not letters.isdigit() and not self.date_of_birth:
            raise ValueError("words: Give part of a name or description, or a date of birth")
        return self


class Match(Output):
    incident: UUID
    drill: bool
    tag: str
    identity: Identity
    patient: PatientRow
    likeness: float
    strength: Strength = "weak"
    reasons: list[str] = []  # What agrees and what does not, for people to read.
    whereabouts: Whereabouts = Whereabouts()
    declared_at: datetime | None = None  # Of the incident.


def search(account: Account, query: Query) -> list[Match]:
    return _look_for(account, query)[0]


def _require_grant(account: Account) -> None:
    if not account.searches_names:
        raise Rejected("forbidden", "Your account may not search for people.")


def _look_for(account: Account, query: Query) -> tuple[list[Match], bool]:
    """The matches, and whether more people fit than are given."""
    _require_grant(account)
    catch_up()
    asked = Asked(query.words, query.date_of_birth)
    ranked, more = _ranking.rank(asked)
    matches = _read(asked, ranked)
    _log(account, "search", asked, matches)
    return matches, more


def _read(asked: Asked, ranked: list[_ranking.Ranked]) -> list[Match]:
    """The index only points. What is shown is read from the record, and weighed again."""
    people, locator = read_people(one.place for one in ranked), Locator()
    incidents = Incident.objects.filter(pk__in={incident for incident, _ in people})
    listings = dict(incidents.values_list("pk", "listing"))
    matches = []
    for incident, tag in (one.place for one in ranked if one.place in people):
        (patient, identity), listing = people[incident, tag], listings[incident]
        if fit := weigh(asked, card_of(tag, patient, identity)):
            match = Match(
                incident=incident,
                drill=listing["drill"],
                declared_at=listing["declared_at"],
                tag=tag,
                identity=identity,
                patient=patient,
                likeness=fit.score,
                strength=fit.strength,
                reasons=fit.reasons,
                whereabouts=locator.locate(patient, listing),
            )
            matches.append(match)
    return matches


def _log(account: Account, what: str, asked: Asked, matches: list[Match]) -> None:
    query = f"{asked.text} {asked.born or ''}".strip()
    Access.objects.bulk_create(
        Access(
            account=account,
            what=what,
            incident_id=shown,
            tags=[match.tag for match in matches if match.incident == shown],
            query=query,
        )
        for shown in {match.incident for match in matches} or [None]
    )
