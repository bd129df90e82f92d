"""Warnings that only show once a command is on the board, whichever command it was."""

from collections import defaultdict

from mci.incidents.board.rows import HOSPITALS, HospitalRow
from mci.incidents.board.totals import room_used, total
from mci.incidents.bus_policy import release_faults
from mci.incidents.entry import Entry


def warn_of_consequences(entry: Entry) -> None:
    _conflicts(entry)
    _releases(entry)
    before = entry.board.before(HOSPITALS, HospitalRow)
    for slug, hospital in entry.board.hospitals.items():
        if hospital.flags:
            _overload(entry, slug, before.get(slug, HospitalRow()), hospital)


def _conflicts(entry: Entry) -> None:
    for tag, patient in entry.board.patients_after().items():
        if patient.conflict:
            entry.warn(
                "triage_conflict",
                f"{tag} was also given {' and '.join(patient.disputed) or 'another color'}. "
                f"It stays {patient.category} until someone who has seen both confirms a color.",
            )


def _releases(entry: Entry) -> None:
    after = entry.board.patients_after()
    before = entry.board.patients_before(after)
    by_fault = defaultdict(list)
    for tag, patient in after.items():
        was = release_faults(before[tag], entry.board.incident) if tag in before else []
        for fault in release_faults(patient, entry.board.incident):
            if fault not in was:
                by_fault[fault].append(tag)
    for fault, tags in by_fault.items():
        entry.warn("against_bus_policy", f"Released {fault}: {', '.join(tags)}.")


def _overload(entry: Entry, slug: str, before: HospitalRow, after: HospitalRow) -> None:
    name, incident = entry.directory.label(slug), entry.board.incident
    used_before, used = room_used(before, incident), room_used(after, incident)
    over = [
        f"{used[color]} {color} against {room}"
        for color, room in after.capacity or []
        if used[color] > max(room, used_before[color])
    ]
    if over:
        entry.warn("over_capacity", f"{name} is over its capability: {', '.join(over)}.")

    sent = total(after.transported)
    if "over_two_patient_limit" in after.flags and sent > total(before.transported):
        agreed = "it agreed to" if after.approved else "without its approval the limit is"
        entry.warn(
            "over_two_patient_limit", f"{name} has {sent} patients by EMS; {agreed} {after.limit}."
        )
