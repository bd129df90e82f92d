"""What a command can say about a patient. Their row is computed from these."""

from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from triage.chart import Level
from triage.values import Category, Output

Mode = Literal["ems", "walk_in", "police", "other"]
MethodName = Literal["start", "jumpstart", "sort"]
AgeBand = Literal["infant", "child", "adult", "older_adult"]
Sex = Literal["female", "male"]
Injury = Literal["head", "chest", "abdomen", "spine", "limb", "bleeding", "burn", "medical"]
ReleaseReason = Literal["refused", "treated", "parent", "school_official"]
Roll = Literal["bus", "census"]
MoveOrder = Literal["immediate_danger", "walking", "needs_help", "cannot_walk"]
Disposition = Literal["in_ed", "surgery", "admitted", "transferred", "discharged", "died"]
_Contamination = Literal["none", "contaminated", "decontaminated"]


class Vitals(Output):
    respiratory_rate: int | None = None
    systolic_bp: list[int] = []  # In the order taken.
    gcs: int | None = None


class Triaged(Output):
    kind: Literal["triaged"] = "triaged"
    category: Category | None  # None when only the truncal mark is given.
    method: MethodName | None = None
    overridden: bool = False
    truncal_penetrating: bool | None = None
    vitals: Vitals | None = None


class Bound(Output):
    hospital: str | None
    other_destination: str | None
    mode: Mode | None


class Departed(Bound):
    kind: Literal["departed"] = "departed"
    unit: str
    eta: datetime | None
    advised: str | None = None  # What the advice on the screen was.


class Arrived(Bound):
    kind: Literal["arrived"] = "arrived"


class Redirected(Bound):
    """The field's correction of where a unit is going. No hospital can divert one."""

    kind: Literal["redirected"] = "redirected"
    eta: datetime | None


class Transferred(Bound):
    """Sent on from a hospital, which starts a new leg."""

    kind: Literal["transferred"] = "transferred"
    sender: str | None  # None if the order was relayed.
    unit: str | None
    eta: datetime | None


class Released(Output):
    kind: Literal["released"] = "released"
    reason: ReleaseReason


class Described(Output):
    """None leaves a detail as it was."""

    kind: Literal["described"] = "described"
    age_band: AgeBand | None = None
    sex: Sex | None = None
    injuries: list[Injury] | None = None
    pregnant: bool | None = None
    family: str | None = None
    chart_level: Level | None = None
    chart_lines: list[str] | None = None
    disposition: Disposition | None = None
    roll: Roll | None = None
    injured: bool | None = None
    move_order: MoveOrder | None = None
    record_sent: bool | None = None
    medication_sent: bool | None = None
    family_told: bool | None = None
    sector: str | None = None
    tourniquet: bool | None = None
    airway: bool | None = None
    needle_decompression: bool | None = None
    contamination: _Contamination | None = None
    vitals: Vitals | None = None


class Identified(Output):
    """Something was said about who this is. What was said is kept apart."""

    kind: Literal["identified"] = "identified"


class Retagged(Output):
    """Noted under both tags, which are then recomputed together."""

    kind: Literal["corrected", "merged", "split"]
    tag: str
    new_tag: str
    entries: list[UUID] = []  # Those that a split moves.


class KeptApart(Output):
    """Noted under two tags that look alike, and are two people."""

    kind: Literal["kept_apart"] = "kept_apart"
    other: str


PatientFact = Annotated[
    Triaged
    | Departed
    | Redirected
    | Arrived
    | Transferred
    | Released
    | Described
    | Identified
    | Retagged
    | KeptApart,
    Field(discriminator="kind"),
]
