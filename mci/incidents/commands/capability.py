"""Asking hospitals how many they can take, and their answers."""

from datetime import timedelta
from typing import Annotated, Literal

from django.conf import settings
from pydantic import Field

from mci.incidents._beds import asking, beds_for
from mci.incidents.alerting import alert, settle
from mci.incidents.board.facts import Key
from mci.incidents.board.rows import REQUESTS, HospitalRow, RequestRow, Room
from mci.incidents.commands.base import Command, handler, plural
from mci.incidents.commands.requests import EXTRA_PATIENTS
from mci.incidents.entry import Entry
from mci.incidents.inputs import Count, HospitalSlug
from mci.incidents.permissions import Party

ITSELF_OR_RELAYED = Party.THAT_HOSPITAL | Party.LEAD_HOSPITAL | Party.RHCC | Party.FIELD


class OpenPoll(Command):
    type: Literal["open_poll"]
    hospitals: Annotated[list[HospitalSlug], Field(min_length=1, max_length=100)]


@handler(Party.LEAD_HOSPITAL | Party.RESOURCE_HOSPITAL | Party.RHCC, late_after_all_clear=True)
def open_poll(command: OpenPoll, entry: Entry) -> str:
    slugs = list(dict.fromkeys(command.hospitals))
    served = _answered_elsewhere(slugs, entry)
    for slug in slugs:
        entry.note_hospital(slug, polled=entry.source())
        if slug in served:
            asking.serve(entry, slug)
        elif alert(
            entry, slug, "poll", f"{entry.directory.label(entry.by)} asks how many you can take."
        ):
            wait = timedelta(seconds=settings.MCI_POLL_CHASE_SECONDS)
            entry.after(wait, "chase_poll", hospital=slug, polled_at=entry.at)
    if entry.by == entry.board.incident.lead_hospital:
        settle(entry, reasons={"lead", "lead_silent"})
    polled = f"Polled {', '.join(entry.hospital_name(slug) for slug in slugs)}"
    names = ", ".join(entry.directory.label(slug) for slug in served)
    return f"{polled}. Already answered in another incident: {names}" if served else polled


def _answered_elsewhere(slugs: list[str], entry: Entry) -> list[str]:
    """A fresh answer serves this incident's first poll. A second poll rings all the same."""
    ours = entry.event.incident.pk
    return [
        slug
        for slug, beds in sorted(beds_for(ours, entry.board.incident, entry.directory).items())
        if slug in slugs
        and beds.answered_in not in (None, ours)
        and not (beds.is_stale() or beds.awaited)
        and not entry.board.hospitals.get(slug, HospitalRow()).polled
    ]


class ReportCapacity(Command):
    """The total that a hospital takes from this incident, those it already has included."""

    type: Literal["report_capacity"]
    hospital: HospitalSlug
    red: Count
    yellow: Count
    green: Count


@handler(ITSELF_OR_RELAYED, late_after_all_clear=True)
def report_capacity(command: ReportCapacity, entry: Entry) -> str:
    room = Room(red=command.red, yellow=command.yellow, green=command.green)
    source = entry.source(speaking_for=command.hospital)
    entry.note_hospital(command.hospital, capacity=room, reported=source)
    asking.stop_asking(entry, command.hospital)
    figures = ", ".join(f"{count} {color}" for color, count in room)
    relayed = " (relayed)" if source.relayed else ""
    return f"{entry.hospital_name(command.hospital)} can take {figures} in all{relayed}"


class ApproveExtra(Command):
    """The total by EMS that a hospital has agreed to, in a small scale incident."""

    type: Literal["approve_extra"]
    hospital: HospitalSlug
    patients: Count


@handler(ITSELF_OR_RELAYED, late_after_all_clear=True)
def approve_extra(command: ApproveExtra, entry: Entry) -> str:
    source = entry.source(speaking_for=command.hospital)
    entry.note_hospital(command.hospital, approved_patients=command.patients, approved=source)
    for key, asked in entry.board.before(REQUESTS, RequestRow).items():
        if (asked.kind, asked.hospital, asked.updated) == (EXTRA_PATIENTS, command.hospital, None):
            enough = command.patients >= (asked.quantity or 0)
            entry.note(
                Key(REQUESTS, key), status="filled" if enough else "declined", updated=source
            )
            settle(entry, reasons={"request"}, raised_by=key)
    asking.stop_asking(entry, command.hospital)
    agreed = plural(command.patients, "patient")
    relayed = " (relayed)" if source.relayed else ""
    return f"{entry.hospital_name(command.hospital)} agreed to {agreed}{relayed}"
