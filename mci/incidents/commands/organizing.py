"""ICS positions, and the plan's checklists."""

from typing import Annotated, Literal

from mci.incidents.board.facts import Key
from mci.incidents.board.rows import DUTIES, POSITIONS
from mci.incidents.commands.base import Command, handler
from mci.incidents.entry import Entry
from mci.incidents.inputs import Line, OrganizationSlug, in_plan
from mci.incidents.permissions import Party
from mci.incidents.plan import plan
from triage.values import YesNo


class AssignPosition(Command):
    """The holder's organization joins incident command. An empty `holder` vacates it."""

    type: Literal["assign_position"]
    position: Annotated[str, in_plan("positions")]
    holder: Line
    organization: OrganizationSlug | None = None  # The author's, unless named.


@handler(Party.INCIDENT_COMMAND, of_this_record=True)
def assign_position(command: AssignPosition, entry: Entry) -> str:
    organization = command.organization or entry.by
    entry.note(
        Key(POSITIONS, command.position),
        holder=command.holder,
        organization=organization,
        assigned=entry.source(),
    )
    holder = command.holder and f"{command.holder} ({entry.directory.label(organization)})"
    return f"{plan().positions[command.position].title}: {holder or 'vacant'}"


class TickDuty(Command):
    type: Literal["tick_duty"]
    duty: Annotated[str, in_plan("field_duties")]
    done: YesNo = True


@handler(Party.FIELD | Party.INCIDENT_COMMAND)
def tick_duty(command: TickDuty, entry: Entry) -> str:
    entry.note(Key(DUTIES, command.duty), done=entry.source() if command.done else None)
    return f"{'Done' if command.done else 'Not done'}: {plan().field_duties[command.duty].text}"
