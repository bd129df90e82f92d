"""The advice as a tablet gets it, each line with its reason."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from itertools import takewhile
from uuid import UUID

from hospitals.directory import Directory
from mci.incidents.advice import costs
from mci.incidents.advice.costs import Place
from mci.incidents.advice.planning import place_everyone
from mci.incidents.advice.situation import SPECIALTIES, Site, Situation, Waiting, situation_of
from mci.incidents.models import Incident
from mci.incidents.reading import Snapshot, snapshot
from triage.chart import ROWS
from triage.values import Output

POLL_NEXT = 3
REMEMBERED_INCIDENTS = 32


class Assignment(Output):
    tag: str
    hospital: str
    minutes: float | None  # An estimate from distance.
    reason: str
    beyond_room: bool


class Unplaced(Output):
    tag: str
    reason: str


class Advice(Output):
    seq: int
    assignments: list[Assignment]
    unplaced: list[Unplaced]
    poll_next: list[str]


def advise(board: Snapshot, directory: Directory) -> Advice:
    situation = situation_of(board.board, directory)
    placed = place_everyone(situation)
    sites = {site.slug: site for site in situation.sites}
    homes = dict(situation.family_at)
    assignments = []
    for patient in situation.waiting:
        if place := placed.get(patient.tag):
            site = sites[place.slug]
            reunited = homes.get(patient.family) == place.slug
            if patient.family:
                homes.setdefault(patient.family, place.slug)
            assignments.append(
                Assignment(
                    tag=patient.tag,
                    hospital=place.slug,
                    minutes=site.minutes,
                    reason=_reason(patient, place, site, situation, reunited=reunited),
                    beyond_room=place.beyond_room,
                )
            )

    left = [patient for patient in situation.waiting if patient.tag not in placed]
    beyond = any(assignment.beyond_room for assignment in assignments)
    poll_next = next_to_poll(situation, reds=beyond) if left or beyond else []
    names = ", ".join(directory.label(slug) for slug in poll_next)
    remedy = f"Poll {names}." if names else "Ask the RHCC for more hospitals."
    if any(site.polled and site.room is None for site in situation.sites):
        remedy = f"Answers are awaited. {remedy if names else ''}".strip()
    return Advice(
        seq=board.seq,
        assignments=assignments,
        unplaced=[
            Unplaced(tag=p.tag, reason=f"No known {p.need.color} room. {remedy}") for p in left
        ],
        poll_next=poll_next,
    )


def next_to_poll(situation: Situation, *, reds: bool) -> list[str]:
    unasked = [s for s in situation.sites if s.comprehensive and not s.polled and s.room is None]
    # Stable, so that each kind stays closest first.
    unasked.sort(key=lambda site: reds and not site.trauma_level)
    return [site.slug for site in unasked[:POLL_NEXT]]


def _reason(
    patient: Waiting, place: Place, site: Site, situation: Situation, *, reunited: bool
) -> str:
    need = patient.need
    kind = f"Level {'I' * site.trauma_level} trauma center" if site.trauma_level else "ER"
    if place.beyond_room:
        return f"Beyond known room: a near {kind}. A red does not wait."
    room = f"{need.color} room" if site.room is not None else "room"
    parts = [
        f"{ROWS[need.level].label}: {kind} with {room}" if need.level else f"{kind} with {room}"
    ]
    parts += [f"{specialty} capability" for specialty in costs.special_fit(need, site)]
    wants_center = need.level in _FOR_TRAUMA_CENTERS if need.level else need.injured
    if reunited:
        parts.append("with family")
    elif (wants_center or need.truncal) and not site.trauma_level:
        parts.append("no trauma center has any")
    elif situation.spread and need.color != "red" and _closer_has_room(site, place, situation):
        parts.append("spares closer hospitals")
    return f"{'; '.join(parts)}."


_FOR_TRAUMA_CENTERS = {level for level, row in ROWS.items() if row.goes_to[0].trauma_level}


def _closer_has_room(site: Site, place: Place, situation: Situation) -> bool:
    closer = takewhile(lambda other: other is not site, situation.sites)
    return any(costs.room_at(other, place.color, 1) for other in closer)


class _Latest:
    """One incident's last advice. Those who ask while it is being worked out wait for it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.state: Hashable = None
        self.advice: Advice | None = None


_latest: OrderedDict[UUID, _Latest] = OrderedDict()
_latest_lock = threading.Lock()


def current_advice(incident: UUID) -> Advice:
    """Worked out once in each process for each state of the board, outside the write lock."""
    with _latest_lock:
        latest = _latest.setdefault(incident, _Latest())
        _latest.move_to_end(incident)
        if len(_latest) > REMEMBERED_INCIDENTS:
            _latest.popitem(last=False)

    directory = Directory()
    # Bypass and designations change the advice, and make no event.
    hospitals = [
        (
            h.slug,
            h.label,
            h.active,
            h.er,
            h.trauma_level,
            h.on_bypass,
            h.lat,
            h.lon,
            *(getattr(h, s) for s in SPECIALTIES),
        )
        for h in directory.hospitals.values()
    ]
    seq = Incident.objects.values_list("seq", flat=True).get(pk=incident)
    with latest.lock:
        if latest.advice is None or latest.advice.seq < seq or latest.state != tuple(hospitals):
            latest.advice = advise(Snapshot.model_validate(snapshot(incident)), directory)
            latest.state = tuple(hospitals)
        return latest.advice
