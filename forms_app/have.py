"""Capability as OASIS EDXL-HAVE 1.0."""

import re
from uuid import UUID
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from forms_app._counting import without_color
from hospitals.directory import Directory
from hospitals.models import Hospital
from mci.incidents._beds import Beds, beds_for, beds_on
from mci.incidents.board.rows import Board, HospitalRow, ResourcesRow, Room

NAMESPACES = {
    "xmlns": "urn:oasis:names:tc:emergency:EDXL:HAVE:1.0",
    "xmlns:xnl": "urn:oasis:names:tc:ciq:xnl:3",
}
COLORS = "urn:oasis:names:tc:emergency:have:1.0:triagecolorcode"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def hospital_status(board: Board, incident: UUID | None = None) -> bytes:
    """With the board's `incident`, the room and census take in the region's other incidents."""
    directory = Directory()
    beds = beds_for(incident, board.incident, directory) if incident else beds_on(board, directory)
    hospitals = directory.hospitals
    # The schema wants at least one hospital, and there is always a lead.
    slugs = sorted({*board.hospitals, *board.resources, *beds} or {board.incident.lead_hospital})
    root = Element("HospitalStatus", NAMESPACES)
    root.extend(_hospital(hospitals[slug], board, beds.get(slug, Beds())) for slug in slugs)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _hospital(hospital: Hospital, board: Board, beds: Beds) -> Element:
    row = board.hospitals.get(hospital.slug, HospitalRow())
    resources = board.resources.get(hospital.slug)
    # A closed incident's patients are in no load, and its own export still lists them.
    load = row.load if board.incident.status == "closed" else beds.load
    reports = (beds.reported, resources.reported if resources else None)
    updated = max((report.at for report in reports if report), default=board.incident.declared_at)
    others = without_color(p for p in board.patients.values() if p.hospital == hospital.slug)
    others["untriaged"] += load.untriaged - row.load.untriaged
    besides = [f"{others.pop('untriaged')} not yet triaged"]
    besides += [f"{count} {kind}" for kind, count in others.items() if count]
    name = _tag("xnl:OrganisationName", _tag("xnl:NameElement", hospital.name))
    return _tag(
        "Hospital",
        _tag(
            "Organization",
            _tag("OrganizationInformation", name),
            _tag("CommentText", "DRILL: not a real incident") if board.incident.drill else None,
        ),
        _tag(
            "EmergencyDepartmentStatus",
            # Left out until the hospital answers: no answer is not zero.
            _by_color("EMSCapacity", room) if (room := _room(beds)) else None,
            _by_color("EMSCensus", load),
            _tag(
                "CommentText",
                "Capacity is the room that remains. Census is those sent or arrived from all open "
                f"incidents, besides {', '.join(besides)}.",
            ),
        ),
        _resources(resources) if resources else None,
        _tag("LastUpdateTime", updated.isoformat(timespec="seconds")),
    )


def _room(beds: Beds) -> Room | None:
    if beds.takes_nobody:
        return Room()
    return beds.free and Room(**{color: max(0, left) for color, left in beds.free})


def _by_color(name: str, figures: Room) -> Element:
    counts = [
        _tag(
            "TriageCode",
            _tag("TriageCodeValue", color.title()),
            _tag("TriageCountQuantity", str(getattr(figures, color))),
        )
        for color in Room.model_fields
    ]
    return _tag(name, _tag("TriageCodeListURN", COLORS), *counts)


def _resources(row: ResourcesRow) -> Element:
    given = row.model_dump(exclude={"reported", "status_reported"}, exclude_none=True)
    lines = (f"{name.replace('_', ' ')}: {value}" for name, value in given.items())
    return _tag("HospitalResourcesStatus", *(_tag("CommentText", line) for line in lines))


def _tag(name: str, *content: Element | str | None) -> Element:
    element = Element(name)
    for part in content:
        if isinstance(part, str):
            element.text = _NOT_XML.sub("\ufffd", part)
        elif part is not None:
            element.append(part)
    return element
