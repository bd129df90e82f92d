"""The forms that list people. Their names print only for those who may read them."""

import re

from django.utils.timezone import localdate

from forms_app.papers.blocks import (
    Block,
    answer,
    boxes,
    fields,
    heading,
    incident_line,
    note,
    sheet,
    signature,
    table,
    yes,
)
from forms_app.papers.subject import Subject
from forms_app.printing import clock
from mci.identity.reading import Identity
from mci.incidents.board.patient_facts import Triaged
from mci.incidents.board.rows import PatientRow
from mci.incidents.bus_policy import release_faults, released_at
from mci.incidents.words import destination, first_color, spoken, whereabouts

MADE_UP_TAG = re.compile(r"[A-Z]{2,4}-\d+")
BUS_CATEGORIES = {
    "A": "A: significant injury or mechanism",
    "B": "B: minor injuries only",
    "C": "C: no injury or mechanism",
}


def on_roll(subject: Subject, roll: str) -> dict[str, PatientRow]:
    return {tag: patient for tag, patient in subject.patients().items() if patient.roll == roll}


def untagged(subject: Subject) -> dict[str, PatientRow]:
    return {
        tag: p
        for tag, p in subject.patients().items()
        if MADE_UP_TAG.fullmatch(tag) and p.transport
    }


def bus_log(subject: Subject) -> bytes:
    incident, children = subject.board.incident, on_roll(subject, "bus")
    names = subject.names("bus-log", list(children))
    approved = incident.discharge_approved

    def line(tag: str, child: PatientRow) -> list[str]:
        found = (
            "Uninjured"
            if child.is_uninjured
            else "Injured"
            if child.injured or child.category
            else ""
        )
        where = (
            "NOT ACCOUNTED FOR"
            if child.status == "on_scene"
            else whereabouts(child, subject.directory)
        )
        faults = "; ".join(f"released {fault}" for fault in release_faults(child, incident))
        taker = names[tag].released_to if child.status == "released" else child.unit or ""
        when = clock(released_at(child) or child.departed_at or child.arrived_at)
        return [
            tag,
            _name(names[tag]),
            names[tag].room,
            found,
            where,
            taker,
            when,
            faults and f"AGAINST POLICY: {faults}",
        ]

    statuses = [child.status for child in children.values()]
    counts = {
        "On the roster": len(children),
        "Transported": statuses.count("en_route") + statuses.count("arrived"),
        "Released": statuses.count("released"),
        "Not accounted for": statuses.count("on_scene")
        + max(0, (incident.bus_riders or 0) - len(children)),
    }
    columns = {
        "No.": 0.7,
        "Child": 2.2,
        "Grade": 0.6,
        "Found": 1,
        "Outcome": 2,
        "Unit, or released to": 1.8,
        "Time": 0.7,
        "Flag": 1.8,
    }
    blocks = [
        incident_line(subject),
        fields(
            {
                "School and bus": incident.facility,
                "ED physician who approved scene discharge": incident.discharge_physician,
                "Approved at": clock(approved.at if approved else None),
            },
            [3, 3, 1],
        ),
        fields(
            {"Children on the bus": incident.bus_riders}
            | {k: subject.filled(v) for k, v in counts.items()}
        ),
        boxes(
            [
                {"label": label, "chosen": key == incident.bus_category}
                for key, label in BUS_CATEGORIES.items()
            ]
        ),
        *_privacy(subject),
        table(columns, (line(*child) for child in children.items()), blank_rows=9),
        signature("EMS officer"),
        signature("School official"),
    ]
    return sheet(subject, "School Bus Accident Log", blocks, landscape=True)


def hics_254(subject: Subject) -> bytes:
    """A hospital's own patients. For anyone else, everyone."""
    own = (
        subject.organization.slug
        if subject.organization.slug in subject.directory.hospitals
        else None
    )
    patients = {tag: p for tag, p in subject.patients().items() if own in (None, p.hospital)}
    names = subject.names("hics-254", list(patients))
    columns = {
        "Field tag": 1.1,
        "Record number": 1.1,
        "Name": 2.3,
        "Sex": 0.7,
        "Age": 0.9,
        "Triage category": 0.9,
        "Location and procedures": 2.6,
        "Disposition": 1.1,
    }
    rows = (
        [
            ", ".join([tag, *patient.other_tags]),
            names[tag].record_number,
            _name(names[tag]),
            spoken(patient.sex),
            _age(subject, names[tag], patient),
            spoken(patient.category),
            _joined(
                f"{whereabouts(patient, subject.directory)} {clock(patient.arrived_at)}".strip(),
                names[tag].procedures,
            ),
            spoken(patient.disposition),
        ]
        for tag, patient in patients.items()
    )
    covers = subject.organization.name if own else "All hospitals, and the scene"
    blocks = [
        incident_line(subject),
        fields({"Area": subject.filled(covers), "Patients": subject.filled(len(patients))}, [5, 1]),
        *_privacy(subject),
        table(columns, rows, blank_rows=13),
        signature("Prepared by"),
    ]
    return sheet(subject, "Disaster Victim/Patient Tracking (HICS 254)", blocks, landscape=True)


def hics_255(subject: Subject) -> bytes:
    evacuees = on_roll(subject, "census")
    names = subject.names("hics-255", list(evacuees))

    def mode(patient: PatientRow) -> str:
        unit = subject.board.units.get((patient.unit or "").upper())
        return _joined(spoken(unit.kind if unit else None), patient.unit)

    columns = {
        "Tag": 0.8,
        "Name, record and room": 2.4,
        "Move order": 1.1,
        "Category": 0.9,
        "Mode": 1.1,
        "Accepting facility": 1.7,
        "Left": 0.65,
        "Record sent": 0.7,
        "Meds sent": 0.6,
        "Family told": 0.7,
        "Arrival confirmed": 1,
    }
    rows = (
        [
            tag,
            _joined(_name(names[tag]), names[tag].record_number, names[tag].room),
            spoken(patient.move_order),
            spoken(patient.category),
            mode(patient),
            destination(patient, subject.directory) or whereabouts(patient, subject.directory),
            clock(patient.departed_at),
            *map(yes, (patient.record_sent, patient.medication_sent, patient.family_told)),
            clock(patient.arrived_at) or "NO",
        ]
        for tag, patient in evacuees.items()
    )
    statuses = [patient.status for patient in evacuees.values()]
    counts = {
        "On the census": subject.filled(len(evacuees)),
        "Arrival confirmed": subject.filled(statuses.count("arrived")),
        "Released": subject.filled(statuses.count("released")),
    }
    blocks = [
        incident_line(subject),
        fields({"Facility evacuated": subject.board.incident.facility, **counts}, [4, 1, 1, 1]),
        *_privacy(subject),
        table(columns, rows, blank_rows=12),
        signature("Prepared by"),
    ]
    return sheet(subject, "Master Patient Evacuation Tracking (HICS 255)", blocks, landscape=True)


def abbreviated_reports(subject: Subject) -> bytes:
    patients = untagged(subject)
    names = subject.names("abbreviated-report", list(patients))
    nobody = PatientRow(first_seen_at=subject.board.incident.declared_at, history=[])
    blocks = [
        incident_line(subject),
        note("One for each patient who was transported without a triage tag."),
        *_privacy(subject),
    ]
    for tag, patient in list(patients.items()) or [("", nobody)] * 3:
        who = names.get(tag, Identity())
        methods = [step.what.method for step in patient.history if isinstance(step.what, Triaged)]
        findings = [
            patient.truncal_penetrating and "Truncal penetrating wound",
            *patient.chart_lines,
            *map(spoken, patient.injuries),
        ]
        blocks += [
            heading(f"Patient {tag}"),
            fields(
                {
                    "Name or description": _name(who),
                    "Sex": spoken(patient.sex),
                    "Age": _age(subject, who, patient),
                },
                [4, 1, 1],
            ),
            fields(
                {
                    "First color": spoken(first_color(patient)),
                    "Last color": _joined(
                        spoken(patient.category), methods and (methods[-1] or "").upper()
                    ),
                    "Unit": patient.unit,
                    "Left": clock(patient.departed_at),
                    "Destination": destination(patient, subject.directory),
                    "Arrived": clock(patient.arrived_at),
                },
                [1, 1, 1.2, 0.8, 1.8, 0.8],
            ),
            answer("Injuries and findings", _joined(*findings)),
            answer("Treatment given", who.procedures),
            signature("Crew member"),
        ]
    return sheet(subject, "Abbreviated Patient Report", blocks)


def _privacy(subject: Subject) -> list[Block]:
    return (
        [note("Names are withheld: this account may not read them.")]
        if subject.withholds_names
        else []
    )


def _name(who: Identity) -> str:
    name = who.name and (who.name if who.confirmed else f"{who.name} (unconfirmed)")
    return _joined(who.do_not_disclose and "DO NOT DISCLOSE", name or who.description)


def _age(subject: Subject, who: Identity, patient: PatientRow) -> str:
    if (born := who.date_of_birth) is None:
        return spoken(patient.age_band)
    day = localdate(subject.board.incident.declared_at)
    return str(max(0, day.year - born.year - ((day.month, day.day) < (born.month, born.day))))


def _joined(*parts: object) -> str:
    return "; ".join(str(part) for part in parts if part)
