"""The board's codes as people say them, for pages and paper."""

import re

from hospitals.directory import Directory
from mci.incidents.board.patient_facts import Triaged
from mci.incidents.board.rows import Leg, PatientRow
from triage.chart import ROWS
from triage.values import Category

RELEASES = {
    "refused": "Refused transport",
    "treated": "Released on scene",
    "parent": "Released to a parent",
    "school_official": "Released to a school official",
}
_BECAME = {
    "surgery": "In surgery at {}",
    "admitted": "Admitted at {}",
    "transferred": "Transferred from {} to a place not recorded",
    "discharged": "Discharged from {}",
    "died": "Died at {}",
}


def spoken(code: str | None) -> str:
    return {"in_ed": "In the ED", "als": "ALS", "bls": "BLS"}.get(code or "") or (
        code or ""
    ).replace("_", " ").capitalize()


def destination(patient: PatientRow, directory: Directory) -> str:
    """Of the last leg."""
    return _place(patient, directory)


def _place(leg: Leg | PatientRow, directory: Directory) -> str:
    return leg.other_destination or (directory.label(leg.hospital) if leg.hospital else "")


def whereabouts(patient: PatientRow, directory: Directory) -> str:
    """Where they are now, what became of them there, and which hospital had them before."""
    where = destination(patient, directory)
    if death := next((leg for leg in patient.legs[:-1] if leg.disposition == "died"), None):
        return f"Died at {_place(death, directory)}; sent on to {where}"
    if patient.status == "arrived":
        now = _BECAME.get(patient.disposition or "", "At {}").format(where)
    else:
        now = f"En route to {where}" if patient.status == "en_route" else "On scene"
        now = RELEASES[patient.release_reason] if patient.release_reason else now
        if patient.disposition:  # With no arrival, the place where it happened is not known.
            now += f"; {spoken(patient.disposition)} (no arrival on record)"
    if len(patient.legs) > 1:
        before = patient.legs[-2]
        how = "discharge" if before.disposition == "discharged" else "transfer"
        now += f", after {how} from {_place(before, directory)}"
    return now


def _acuity(patient: PatientRow) -> str:
    """Their color, or what they have in its place."""
    if patient.category is None and patient.chart_level:
        return ROWS[patient.chart_level].label.removesuffix(" considerations")  # As the logs do.
    return str(patient.category or patient.needs_no_color or "untriaged")


def first_color(patient: PatientRow) -> Category | None:
    first = next((step.what for step in patient.history if isinstance(step.what, Triaged)), None)
    if first is None:
        return None
    living_and_marked = first.truncal_penetrating and first.category != Category.BLACK
    return Category.RED if living_and_marked else first.category


def by_number(text: str) -> str:
    """A sort key that puts R2 before R10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), text)
