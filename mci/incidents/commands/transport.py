"""Leaving the scene and reaching a hospital. Neither needs a tag's color, or a tag known before."""

from datetime import timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mci.incidents.board.rows import Arrived, Departed, Mode, Triaged
from mci.incidents.commands.base import Command, handler
from mci.incidents.commands.triaging import warn_if_gone
from mci.incidents.entry import Entry
from mci.incidents.inputs import HospitalSlug, Name, Tag
from mci.incidents.permissions import Party
from triage.values import Category, Input, Number

MOST_IN_ONE_MOVE = 1000


class Passenger(Input):
    tag: Tag
    category: Category | None = None


class Move(Command):
    hospital: HospitalSlug | None = None
    other_destination: Name | None = None
    patients: Annotated[list[Passenger], Field(min_length=1, max_length=MOST_IN_ONE_MOVE)]

    @model_validator(mode="after")
    def _one_destination(self) -> Self:
        if bool(self.hospital) == bool(self.other_destination):
            raise ValueError("hospital: Name one, or else an other_destination")
        return self

    @property
    def tags(self) -> list[str]:
        return list(dict.fromkeys(patient.tag for patient in self.patients))


class Depart(Move):
    type: Literal["depart"]
    unit: Name
    eta_minutes: Annotated[Number, Field(ge=0, le=24 * 60)] | None = None


@handler(Party.FIELD | Party.LEAD_HOSPITAL, late_after_all_clear=True)
def depart(command: Depart, entry: Entry) -> str:
    for tag, patient in entry.board.patients_before(command.tags).items():
        warn_if_gone(entry, tag, patient)
    minutes = command.eta_minutes
    if minutes is None and command.hospital:
        minutes = entry.directory.travel_minutes(entry.board.incident.position).get(
            command.hospital
        )
    departed = Departed(
        unit=command.unit,
        hospital=command.hospital,
        other_destination=command.other_destination,
        mode="ems",
        eta=None if minutes is None else entry.at + timedelta(minutes=minutes),
    )
    _note_each(command, entry, departed)
    return f"{command.unit} left for {_destination(command, entry)} with {_listed(command.tags)}"


class Arrive(Move):
    type: Literal["arrive"]
    mode: Mode | None = None  # As they left the scene, or else by EMS.


@handler(
    Party.THAT_HOSPITAL | Party.FIELD | Party.LEAD_HOSPITAL | Party.RHCC, late_after_all_clear=True
)
def arrive(command: Arrive, entry: Entry) -> str:
    arrived = Arrived(
        hospital=command.hospital, other_destination=command.other_destination, mode=command.mode
    )
    _note_each(command, entry, arrived)
    how = {"walk_in": " as a walk-in", "police": " with police", "other": " by other means"}
    where = _destination(command, entry)
    return f"{_listed(command.tags)} arrived at {where}{how.get(command.mode or '', '')}"


def _note_each(command: Move, entry: Entry, move: Departed | Arrived) -> None:
    for patient in command.patients:
        if patient.category:
            entry.note_patient(patient.tag, Triaged(category=patient.category))
    for tag in command.tags:
        entry.note_patient(tag, move)


def _destination(command: Move, entry: Entry) -> str:
    return command.other_destination or entry.hospital_name(command.hospital or "")


def _listed(tags: list[str]) -> str:
    return ", ".join(tags)
