"""A scenario's `mess`: how often each thing goes wrong."""

from typing import Annotated

from pydantic import Field

from mci.incidents.inputs import Count
from triage.values import Input, Number

Share = Annotated[Number, Field(ge=0, le=1)]


class MessRates(Input):
    mistyped: Share = 0  # Of the times that a tag is read: at triage, departure and each door.
    scanner_prefixes: Share = 0  # Of the same.
    licenses: Share = 0  # Of those old enough to drive, at their first hospital.
    transfers: Share = 0  # Of those who reach a simulated hospital.
    offline: Share = 0  # Of departures.
    look_alikes: Count = 0  # Pairs of different people, such as D0007 and 0007.
