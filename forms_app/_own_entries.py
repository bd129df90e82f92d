"""Nobody should sign for a record number or a treatment that a hospital further on entered."""

from collections.abc import Mapping

from forms_app.papers.subject import Subject
from mci.identity.reading import Identity, read_names
from mci.incidents.board.rows import PatientRow, Step


def as_known_to(
    subject: Subject, hospital: str | None, patients: Mapping[str, PatientRow], *, form: str
) -> dict[str, Identity]:
    """To this hospital, or else to the crew. Only for those whose record others have added to."""
    shared = {}
    for tag, patient in patients.items():
        ours = [step for step in patient.history if not _is_anothers(step, patient, hospital)]
        if len(ours) < len(patient.history):
            shared[tag] = patient.model_copy(update={"history": ours})
    if not (shared and subject.id) or subject.withholds_names:
        return {}
    board = subject.board.model_copy(update={"patients": shared})
    found = read_names(subject.account, subject.id, board, what=form)
    return {tag: found.get(tag, Identity()) for tag in shared}


def _is_anothers(step: Step, patient: PatientRow, hospital: str | None) -> bool:
    others = {leg.hospital for leg in patient.legs} - {hospital}
    # Until the first arrival, a hospital is taking down what the crew says by radio.
    arrived = patient.from_scene.arrived_at
    relayed = hospital is None and (arrived is None or step.at < arrived)
    return step.what.kind == "identified" and step.by in others and not relayed
