"""Announces each ambulance to its hospital, since the plan forbids crews to radio ahead."""

from collections import Counter, defaultdict

from mci.incidents.advice.situation import CANNOT_WAIT
from mci.incidents.alerting import _raise_alert, silence
from mci.incidents.board.facts import Key
from mci.incidents.board.patient_facts import Departed, Redirected, Transferred
from mci.incidents.board.rows import ALERTS, HOSPITALS, AlertRow, HospitalRow, PatientRow
from mci.incidents.board.totals import total
from mci.incidents.entry import Entry
from triage.chart import ROWS
from triage.values import Category


def announce(entry: Entry) -> None:
    """A red rings, and so does the first unit. Nobody is announced who has arrived already."""
    coming = defaultdict(list)
    for patient in entry.board.patients_after().values():
        sent = [s.command for s in patient.history if isinstance(s.what, Departed | Redirected)]
        if patient.status == "en_route" and patient.hospital and sent[-1:] == [entry.event.command]:
            coming[patient.hospital].append(patient)
    for slug, patients in coming.items():
        before = entry.board.row_before(Key(HOSPITALS, slug), HospitalRow) or HospitalRow()
        first = not total(before.transported)
        aboard = Counter(_words(patient) for patient in patients)
        who = ", ".join(f"{count} {words}" for words, count in sorted(aboard.items(), key=_order))
        news = "The first patients are on their way to you" if first else "An ambulance is coming"
        urgent = any(is_urgent(patient, entry) for patient in patients)
        if any(patient.contamination == "contaminated" for patient in patients):
            who, urgent = f"{who}. Contaminated", True
        if slug != entry.by:
            _raise_alert(entry, slug, "inbound", f"{news}: {who}.", quiet=not (first or urgent))


def no_longer_coming(entry: Entry) -> None:
    """Silences the announcement of a unit that has arrived, or is going elsewhere."""
    keys = {
        Key(ALERTS, f"{step.command}:{step.what.hospital}")
        for patient in entry.board.patients_after().values()
        for step in patient.history
        if isinstance(step.what, Departed | Redirected | Transferred)
        and (patient.status != "en_route" or patient.hospital != step.what.hospital)
    }
    for key, row in entry.board._load(sorted(keys)).items():
        if row and row["reason"] == "inbound" and not row["acknowledged"]:
            silence(entry, key.key, AlertRow.model_validate(row))


def is_urgent(patient: PatientRow, entry: Entry) -> bool:
    as_red = patient.category is None and entry.board.incident.mass_violence
    return as_red or patient.category == Category.RED or patient.chart_level in CANNOT_WAIT


def _words(patient: PatientRow) -> str:
    if patient.category:
        return patient.category.value
    if patient.chart_level:
        return ROWS[patient.chart_level].label
    return "uninjured" if patient.is_uninjured else "not triaged"


def _order(counted: tuple[str, int]) -> int:
    colors = [category.value for category in Category]
    return colors.index(counted[0]) if counted[0] in colors else len(colors)
