"""Keeps the search's index by following each incident's log, so no command waits for it.

An event names the patients that it changed, whatever the command was. Strikes, merges and
corrected tags therefore need no code here.
"""

import threading
from collections import defaultdict
from collections.abc import Collection, Iterable
from uuid import UUID

from django.db import transaction
from django.db.models import F, Q, Sum

from mci.identity._card import card_of, keys_of
from mci.identity._models import Bookmark, Person, Term
from mci.identity.reading import Identity, _identity
from mci.incidents.board.patient_facts import Identified
from mci.incidents.board.rows import PATIENTS, PatientRow
from mci.incidents.models import Event, Incident, PrivateFact, Row

EVERY_SECONDS = 5
PER_COMMIT = 100  # Events, and roughly patients: SQLite's one writer is soon free again.

Place = tuple[UUID, str]  # An incident and a tag.

_following = threading.Lock()  # Saves doing the work twice. The bookmark keeps it correct.


def catch_up() -> None:
    """Each search does this first. Servers also do it meanwhile, so that there is little to do."""
    with _following:
        unread = Q(bookmark=None) | Q(bookmark__seq__lt=F("seq"))
        behind = (Q(folded_into=None) & unread) | Q(folded_into__isnull=False, bookmark__seq__gt=0)
        # While a fold is under way, its names are in neither record for certain.
        for incident in Incident.objects.filter(behind, carrying=False).order_by("created_at"):
            if incident.folded_into_id:
                forget(incident, up_to=0)  # If the fold is undone, it is read from the start.
            else:
                _follow(incident)


def revision() -> int:
    """It differs whenever a search might answer differently."""
    return int(Bookmark.objects.aggregate(all=Sum("revision"))["all"] or 0)


@transaction.atomic
def forget(incident: Incident, *, up_to: int) -> None:
    Bookmark.objects.get_or_create(incident=incident)
    Bookmark.objects.filter(pk=incident.pk).update(seq=up_to, revision=F("revision") + 1)
    Term.objects.filter(person__bookmark=incident.pk).delete()
    Person.objects.filter(bookmark=incident.pk).only("pk").delete()


def read_people(places: Iterable[Place]) -> dict[Place, tuple[PatientRow, Identity]]:
    """As they are now. Unlogged, for this package alone."""
    tags: dict[UUID, list[str]] = defaultdict(list)
    for incident, tag in places:
        tags[incident].append(tag)
    if not tags:
        return {}
    wanted = (Q(incident=id, table=PATIENTS, key__in=some) for id, some in tags.items())
    rows = Row.objects.filter(Q(*wanted, _connector=Q.OR)).values_list("incident", "key", "data")
    patients = {(id, tag): PatientRow.model_validate(data) for id, tag, data in rows}

    steps = (step for patient in patients.values() for step in patient.history)
    commands = {step.command for step in steps if isinstance(step.what, Identified)}
    facts = PrivateFact.objects.filter(incident__in=tags, command__in=commands)
    said: dict[UUID, dict[UUID, dict[str, object]]] = defaultdict(dict)
    for id, command, data in facts.values_list("incident", "command", "data"):
        said[id][command] = data
    return {
        place: (patient, _identity(patient.history, said[place[0]]) or Identity())
        for place, patient in patients.items()
    }


def _follow(incident: Incident) -> None:
    done: set[str] = set()  # These were read after all the events that are being followed.
    while (seq := Bookmark.objects.get_or_create(incident=incident)[0].seq) < incident.seq:
        tags, reached = _changed(incident, after=max(seq, incident.purged_seq))
        stale, fresh = _differences(incident, tags - done)
        with transaction.atomic():
            # Another server, or the purge, may have got there first.
            ours = Bookmark.objects.filter(pk=incident.pk, seq=seq)
            if ours.update(seq=reached, revision=F("revision") + (1 if stale or fresh else 0)):
                _replace(stale, fresh)
                done |= tags


def _changed(incident: Incident, *, after: int) -> tuple[set[str], int]:
    tags: set[str] = set()
    end = min(after + PER_COMMIT, incident.seq)
    events = Event.objects.filter(incident=incident, seq__range=(after + 1, end))
    for seq, type, patients in events.values_list("seq", "type", f"changes__{PATIENTS}"):
        tags.update(patients or ())
        if type == "fold_into":  # Since undone. The names went and came back with no event here.
            tags.update(incident.rows.filter(table=PATIENTS).values_list("key", flat=True))
        if len(tags) >= PER_COMMIT:
            return tags, seq
    return tags, end


def _differences(incident: Incident, tags: Collection[str]) -> tuple[list[int], list[Person]]:
    filed = {one.tag: one for one in Person.objects.filter(bookmark=incident.pk, tag__in=tags)}
    fresh = []
    for (_, tag), (patient, identity) in read_people((incident.pk, tag) for tag in tags).items():
        card, drill = card_of(tag, patient, identity), incident.listing["drill"]
        if tag in filed and filed[tag].card == card:
            del filed[tag]
        else:
            about = {"drill": drill, "first_seen_at": patient.first_seen_at, "card": card}
            fresh.append(Person(bookmark_id=incident.pk, tag=tag, **about))
    return [one.pk for one in filed.values()], fresh


def _replace(stale: list[int], fresh: list[Person]) -> None:
    Person.objects.filter(pk__in=stale).delete()
    Person.objects.bulk_create(fresh)
    Term.objects.bulk_create(
        Term(key=key, drill=one.drill, person_id=one.pk)
        for one in fresh
        for key in keys_of(one.card)
    )
