"""The simulated field's extra work at a school bus accident or an evacuation."""

from collections.abc import Iterator
from typing import Any

from mci.drills.world import DISCHARGE_SECONDS, World
from mci.incidents.advice.answer import Assignment
from mci.incidents.board.rows import Board, PatientRow
from triage.values import Category

Order = tuple[str, dict[str, Any]]  # Who enters it, and the command.


def enroll(world: World) -> Iterator[Order]:
    scenario = world.scenario
    if not (scenario.bus_category or scenario.evacuate_to):
        return
    roll, noun = ("bus", "Child") if scenario.bus_category else ("census", "Resident")
    for number, card in enumerate(world.on_scene, start=1):
        person = {
            "name": f"Drill {noun} {number}",
            "sex": card.sex,
            "move_order": card.group.move_order,
        }
        yield scenario.department, {"type": "enroll", "roll": roll, "tag": card.tag, **person}


def unassessed(patient: PatientRow) -> bool:
    return bool(patient.roll) and not patient.category and not patient.is_uninjured


def release(world: World, board: Board, second: float) -> Iterator[Order]:
    tags = [tag for tag, p in board.patients.items() if p.is_uninjured and p.status == "on_scene"]
    if not tags or second < DISCHARGE_SECONDS or board.incident.bus_category == "A":
        return
    field = world.scenario.department
    if not board.incident.discharge_approved:
        yield field, {"type": "approve_discharge", "physician": "Drill Physician"}
    yield (
        field,
        {
            "type": "release_children",
            "tags": tags,
            "to": "school_official",
            "released_to": "Drill Principal",
        },
    )


def to_other_facilities(world: World, board: Board) -> dict[str, Assignment]:
    """An evacuee who is green needs a bed and not an ER."""
    places = world.scenario.evacuate_to
    return {
        tag: Assignment(
            tag=tag,
            hospital=places[number % len(places)],
            minutes=None,
            reason="",
            beyond_room=False,
        )
        for number, (tag, patient) in enumerate(sorted(board.patients.items()))
        if places and patient.status == "on_scene" and patient.category == Category.GREEN
    }
