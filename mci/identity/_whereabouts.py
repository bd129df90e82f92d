"""Where a person is now, as a desk may tell a relative. A death is for someone else to tell."""

from datetime import datetime
from typing import Any

from hospitals.directory import Directory
from hospitals.models import Line, Phone
from mci.incidents.board.patient_facts import Described, Released
from mci.incidents.board.rows import Leg, PatientRow
from mci.incidents.words import RELEASES
from triage.values import Category, Output

_AFTER_ARRIVAL = {
    "in_ed": "In the emergency department at {}",
    "surgery": "In surgery at {}",
    "admitted": "Admitted at {}",
    "discharged": "Discharged from {}",
    "transferred": "Transferred from {}, to a place that is not on record",
}
_LINES = [Line.ER, Line.MAIN, Line.EMERGENCY, Line.MEDICAL_CONTROL]


class WhomToCall(Output):
    organization: str
    name: str
    phone: str
    dial: str  # A tel: link.


class Whereabouts(Output):
    text: str = ""
    since: datetime | None = None
    call: WhomToCall | None = None  # Who knows more.
    call_first: bool = False  # Then `text` says only whom to call.


class Locator:
    """Reads the directory once, so make one for each search."""

    def __init__(self) -> None:
        self._directory = Directory()
        self._phones = list(Phone.objects.filter(line__in=_LINES))

    def label(self, slug: str) -> str:
        return self._directory.label(slug)

    def locate(self, patient: PatientRow, incident: dict[str, Any]) -> Whereabouts:
        """`incident` is its listing."""
        hospitals = [leg.hospital for leg in reversed(patient.legs)]
        keeper = patient.hospital or self._who_disposed(patient)
        call = self._first_with_a_phone(
            [keeper, *hospitals, incident["lead_hospital"], self._directory.rhcc]
        )
        died = "died" in (patient.disposition, *(leg.disposition for leg in patient.legs))
        if died or patient.category == Category.BLACK:
            whom = call.name if call else self.label(keeper or incident["lead_hospital"])
            return Whereabouts(text=f"Call {whom} about this person", call=call, call_first=True)
        text, since = self._place(patient, keeper)
        unfinished = patient.status in ("on_scene", "en_route") and not patient.disposition
        if unfinished and incident["status"] != "active" and len(patient.legs) < 2:
            text = f"Last recorded as {text[0].lower()}{text[1:]}"
        return Whereabouts(text=text, since=since, call=call)

    def _place(self, patient: PatientRow, keeper: str | None) -> tuple[str, datetime | None]:
        here = patient.other_destination or (self.label(keeper) if keeper else "a hospital")
        if patient.disposition:
            return _AFTER_ARRIVAL[patient.disposition].format(here), patient.disposition_at
        if patient.release_reason:
            times = [step.at for step in patient.history if isinstance(step.what, Released)]
            return RELEASES[patient.release_reason], times[-1]
        if patient.status == "arrived":
            return f"At {here}", patient.arrived_at
        if patient.status == "on_scene":
            return "On scene", patient.first_seen_at
        if len(patient.legs) < 2:
            return f"En route to {here}", patient.departed_at
        # Outside the directory, nobody is there to enter an arrival.
        wording = "In transfer from {} to {}" if patient.hospital else "Left {} for {}"
        return wording.format(self._end_of(patient.legs[-2]), here), patient.departed_at

    def _end_of(self, leg: Leg) -> str:
        return self.label(leg.hospital) if leg.hospital else leg.other_destination or ""

    def _who_disposed(self, patient: PatientRow) -> str | None:
        """A hospital may enter a disposition and never the arrival."""
        for step in reversed(patient.history):
            if isinstance(step.what, Described) and step.what.disposition:
                return step.by if step.by in self._directory.hospitals else None
        return None

    def _first_with_a_phone(self, slugs: list[str | None]) -> WhomToCall | None:
        for slug in filter(None, slugs):
            organization = self._directory.organizations[slug]
            if phones := [one for one in self._phones if one.organization_id == organization.pk]:
                phone = min(phones, key=lambda one: _LINES.index(Line(one.line)))
                return WhomToCall(
                    organization=slug, name=organization.label, phone=str(phone), dial=phone.dial
                )
        return None
