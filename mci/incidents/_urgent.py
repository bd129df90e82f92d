"""News that must interrupt someone. Routine traffic is not here, and stays quiet."""

from mci.incidents._beds import Beds, beds_for
from mci.incidents._inbound import is_urgent
from mci.incidents.alerting import _alert_crews, _raise_alert, _withdraw
from mci.incidents.board.rows import PatientRow
from mci.incidents.board.totals import total
from mci.incidents.entry import Entry
from triage.values import Category

_WORSENING = [Category.GREEN, Category.YELLOW, Category.RED, Category.BLACK]


def worse_on_the_way(entry: Entry) -> None:
    after = entry.board.patients_after()
    on_the_way = [tag for tag, patient in after.items() if patient.status == "en_route"]
    for tag, was in entry.board.patients_before(on_the_way).items():
        now = after[tag]
        if was.status != "en_route" or not (change := _change(was, now, entry)):
            continue
        where = entry.directory.label(now.hospital) if now.hospital else "another facility"
        told = {entry.board.incident.lead_hospital: where, now.hospital: "you"}
        for organization, to in told.items():
            if organization != entry.by:
                text = f"A patient on the way to {to} is now {change}."
                _raise_alert(entry, organization, "worse", text, about=f"{where} {change}")


def _change(was: PatientRow, now: PatientRow, entry: Entry) -> str | None:
    if now.category and was.category:
        if _WORSENING.index(now.category) > _WORSENING.index(was.category):
            return f"{now.category}, and was {was.category}"
        if (was.category, now.category) == (Category.BLACK, Category.RED):
            return "red, and was black"
    elif now.category in (Category.RED, Category.BLACK):
        return now.category.value
    if now.contamination == "contaminated" != was.contamination:
        return "known to be contaminated"
    worse = is_urgent(now, entry) and not is_urgent(was, entry)
    return "high on the trauma chart" if worse and now.chart_level else None


def room_withdrawn(entry: Entry) -> None:
    """For an answer. The stored rows are still those from before it."""
    slug, incident = entry.event.payload["hospital"], entry.board.incident
    row = entry.board.hospitals[slug]
    was = beds_for(entry.event.incident.pk, incident, entry.directory).get(slug, Beds())
    superseded = was.reported and was.reported.at > entry.at
    if not superseded:
        _withdraw(entry, "over", slug)
    in_use = total(row.transported) and incident.status == "active" and not was.takes_nobody
    if superseded or not (row.remaining and in_use):
        return
    none_left = [color for color, left in row.remaining if left <= 0]
    if len(none_left) == len(dict(row.remaining)):
        if not row.full_at:
            tell_of_no_room(entry, slug, "has no more room")
        return
    if row.full_at or any(left <= 0 and c not in none_left for c, left in was.free or []):
        room_again(entry, slug)
    if lost := [color for color, left in was.free or [] if left > 0 and color in none_left]:
        _tell(entry, slug, f"has no more {' or '.join(lost)} room")


def room_again(entry: Entry, slug: str) -> None:
    entry.note_hospital(slug, full_at=None)
    _withdraw(entry, "no_room", f"room at {slug}")


def tell_of_no_room(entry: Entry, slug: str, what: str) -> None:
    entry.note_hospital(slug, full_at=entry.at)
    _tell(entry, slug, what)


def _tell(entry: Entry, slug: str, what: str) -> None:
    text = f"{entry.directory.label(slug)} {what}. Units that have left go on to it."
    _alert_crews(entry, "no_room", text, about=f"room at {slug}")
    if (lead := entry.board.incident.lead_hospital) not in (slug, entry.by):
        _raise_alert(entry, lead, "no_room", text, about=f"room at {slug}")
