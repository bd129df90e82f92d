"""The board's codes as people say them, for pages and paper."""

import re

from hospitals.directory import Directory
from mci.incidents.board.patient_facts import Triaged
from mci.incidents.board.rows import PatientRow
from triage.values import Category

RELEASES = {
    "refused": "Refused transport",
    "treated": "Released on scene",
    "parent": "Released to a parent",
    "school_official": "Released to a school official",
}


def spoken(code: str | None) -> str:
    return {"in_ed": "In the ED", "als": "ALS", "bls": "BLS"}.get(code or "") or (
        code or ""
    ).replace("_", " ").capitalize()


def destination(patient: PatientRow, directory: Directory) -> str:
    return patient.other_destination or (
        directory.label(patient.hospital) if patient.hospital else ""
    )


def whereabouts(patient: PatientRow, directory: Directory) -> str:
    if patient.release_reason:
        return RELEASES[patient.release_reason]
    where = destination(patient, directory)
    return {"on_scene": "On scene", "en_route": f"En route to {where}"}.get(
        patient.status, f"At {where}"
    )


def first_color(patient: PatientRow) -> Category | None:
    first = next((step.what for step in patient.history if isinstance(step.what, Triaged)), None)
    if first is None:
        return None
    living_and_marked = first.truncal_penetrating and first.category != Category.BLACK
    return Category.RED if living_and_marked else first.category


def by_number(text: str) -> str:
    """A sort key that puts R2 before R10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), text)
