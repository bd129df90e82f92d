"""Who holds Hospital Command, and how an incident ends."""

from typing import Literal

from mci.incidents.alerting import alert, alert_lead, ringing, silence
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import REQUESTS, RequestRow
from mci.incidents.board.totals import total
from mci.incidents.commands.base import Command, handler, plural
from mci.incidents.entry import Entry
from mci.incidents.inputs import HospitalSlug
from mci.incidents.permissions import Party
from mci.incidents.plan import plan


class TransferCommand(Command):
    type: Literal["transfer_command"]
    hospital: HospitalSlug


@handler(Party.INCIDENT_COMMAND | Party.RESOURCE_HOSPITAL, of_this_record=True)
def transfer_command(command: TransferCommand, entry: Entry) -> str:
    incident = entry.board.incident
    entry.note_incident(small_scale_lead=command.hospital)
    # A small incident's closest ER gives way to the Resource Hospital if the scale goes up.
    calls_closest = plan().scales[incident.scale].call == "closest_hospital"
    in_line = command.hospital in (incident.resource_hospital, *incident.alternates)
    if in_line or not calls_closest or not incident.department:
        entry.note_incident(handed_to=command.hospital)
    alert_lead(entry, command.hospital)
    return f"Hospital Command passed to {entry.hospital_name(command.hospital)}"


class AllClear(Command):
    type: Literal["all_clear"]


@handler(Party.INCIDENT_COMMAND, of_this_record=True)
def all_clear(command: AllClear, entry: Entry) -> str:
    if waiting := entry.board.incident.progress.on_scene:
        entry.warn("patients_on_scene", f"The board has {plural(waiting, 'patient')} on scene.")
    entry.note_incident(all_clear_at=entry.at)
    _settle_what_is_open(entry)
    for slug, row in entry.board.hospitals.items():
        colors = ", ".join(f"{count} {color}" for color, count in row.transported if count)
        sent = f"{plural(total(row.transported), 'patient')} sent to you by EMS"
        alert(entry, slug, "all_clear", f"All Clear: {sent}{f' ({colors})' if colors else ''}.")
    if entry.board.incident.lead_hospital not in entry.board.hospitals:
        alert(
            entry, entry.board.incident.lead_hospital, "all_clear", "All Clear: none sent to you."
        )
    return "All Clear"


def _settle_what_is_open(entry: Entry) -> None:
    """An All Clear that reaches the server late leaves alone what came up after it was given."""
    for key, row in ringing(entry).items():
        if row.raised.at <= entry.at or row.reason in ("poll", "phone", "lead_silent"):
            silence(entry, key, row)
    for key, asked in entry.board.before(REQUESTS, RequestRow).items():
        if asked.status in ("asked", "under_way") and asked.asked.at <= entry.at:
            entry.note(Key(REQUESTS, key), status="closed", updated=entry.source())


class Close(Command):
    type: Literal["close"]


@handler(Party.INCIDENT_COMMAND, of_this_record=True)
def close(command: Close, entry: Entry) -> str:
    progress = entry.board.incident.progress
    if open_ends := progress.on_scene + progress.en_route:
        entry.warn("patients_not_arrived", f"{plural(open_ends, 'patient')} not marked arrived.")
    entry.note_incident(closed_at=entry.at)
    return "Incident closed"


class Reopen(Command):
    type: Literal["reopen"]


@handler(Party.INCIDENT_COMMAND, of_this_record=True)
def reopen(command: Reopen, entry: Entry) -> str:
    entry.note_incident(all_clear_at=None, closed_at=None)
    return "Incident reopened"
