"""Raising and settling alerts. Their text holds nothing that anyone typed, so it names nobody."""

from collections.abc import Collection
from datetime import timedelta
from zlib import crc32

from django.conf import settings

from mci.accounts.models import Account, Role
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import ALERTS, AlertReason, AlertRow
from mci.incidents.entry import Entry
from mci.incidents.models import Announcement


def alert(entry: Entry, organization: str | None, reason: AlertReason, text: str) -> str | None:
    """Returns the alert's key. Nobody is alerted to their own entry."""
    return None if organization == entry.by else _raise_alert(entry, organization, reason, text)


def _raise_alert(
    entry: Entry,
    organization: str | None,
    reason: AlertReason,
    text: str,
    *,
    quiet: bool = False,
    about: str = "",
) -> str | None:
    """An entry alerts an organization once, and once more for each hospital that it is `about`."""
    key = Key(ALERTS, f"{entry.event.command}:{organization}{_suffix(about)}")
    if organization is None or organization in entry.board.incident.simulated or key in entry.facts:
        return None
    spares = entry.event.device if organization == entry.by else ""
    said = {"reason": reason, "text": text, "quiet": quiet, "spares": spares}
    entry.note(key, organization=organization, **said, raised=entry.source())
    if not (quiet or entry.board.incident.drill):
        to = entry.directory.organizations[organization]
        entry.announcements.append(
            Announcement(incident=entry.event.incident, organization=to, alert=key.key, text=text)
        )
    return key.key


def _suffix(about: str) -> str:
    return f":{crc32(about.encode()):x}" if about else ""


def _withdraw(entry: Entry, reason: AlertReason, about: str) -> None:
    """Silences what is no longer true."""
    for key, row in ringing(entry).items():
        if row.reason == reason and key.endswith(_suffix(about)):
            silence(entry, key, row)


def _alert_crews(entry: Entry, reason: AlertReason, text: str, about: str = "") -> None:
    """Every agency at the scene. The author's has other tablets, so it is alerted too."""
    incident = entry.board.incident
    taking_part = {*entry.event.incident.listing.get("participants", []), entry.by}
    crews = Account.objects.filter(role=Role.FIELD, organization__slug__in=taking_part)
    crews = crews.exclude(guest_of__isnull=False, is_active=False)  # Cut off, so never to answer.
    slugs = {*crews.values_list("organization__slug", flat=True), incident.department}
    for slug in sorted(filter(None, slugs)):
        if (slug != entry.by or entry.event.device) and _is_played_by_a_person(entry, slug):
            _raise_alert(entry, slug, reason, text, about=about)


def _is_played_by_a_person(entry: Entry, organization: str | None) -> bool:
    """A drill with simulated parties leaves alone whoever has not joined it."""
    if not entry.board.incident.simulated:
        return True
    events = entry.event.incident.events
    return events.filter(organization__slug=organization, account__is_active=True).exists()


def alert_lead(entry: Entry, lead: str) -> None:
    """Call this with the lead hospital that the command leaves."""
    if lead == entry.board.incident.lead_hospital:
        return
    # One that never acknowledged has had no grid to keep.
    unheard = next((row for row in ringing(entry).values() if row.reason == "lead"), None)
    relieved = unheard.relieves if unheard else entry.board.incident.lead_hospital
    if entry.by == entry.board.incident.lead_hospital:
        relieved = entry.by
    settle(entry, reasons={"lead", "lead_silent", "new_lead"})
    replaced = f"{entry.directory.label(lead)} is now the lead hospital."
    alert(entry, entry.board.incident.lead_hospital or None, "replaced", replaced)
    if entry.board.incident.lead_hospital:
        _alert_crews(entry, "new_lead", f"{replaced} Call them from now on.")
    key = alert(entry, lead, "lead", "You are the lead hospital for this incident.")
    if key and relieved not in ("", lead):
        entry.note(Key(ALERTS, key), relieves=relieved)
    if key and not entry.board.incident.drill:
        await_lead(entry, key, since=entry.event.seq, step=0)


def await_lead(entry: Entry, alert: str, *, since: int, step: int) -> None:
    wait = timedelta(seconds=settings.MCI_LEAD_ACKNOWLEDGE_SECONDS)
    entry.after(wait, "escalate", alert=alert, since=since, step=step)


def ringing(entry: Entry) -> dict[str, AlertRow]:
    alerts = entry.board.before(ALERTS, AlertRow)
    return {key: row for key, row in alerts.items() if not row.acknowledged}


def silence(entry: Entry, key: str, row: AlertRow) -> None:
    entry.note(Key(ALERTS, key), acknowledged=entry.source(speaking_for=row.organization))


def settle(
    entry: Entry, *, reasons: Collection[AlertReason], of: str | None = None, raised_by: str = ""
) -> None:
    """Silence the alerts that this entry answers, or has made pointless.

    `raised_by` is a command's id, with which the key of each of its alerts starts.
    """
    for key, row in ringing(entry).items():
        if row.reason in reasons and of in (None, row.organization) and key.startswith(raised_by):
            silence(entry, key, row)
