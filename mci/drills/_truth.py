"""What has really happened at a messy scene, where the board may say otherwise."""

from typing import Any

from pydantic import BaseModel


class Trip(BaseModel):
    hospital: str | None
    other_destination: str | None = None
    unit: str | None = None
    walk_in: bool = False
    due: float  # Like every time here, in seconds on the drill's clock.
    arrived: bool = False
    entered_as: str = ""  # The tag under which that hospital's door entered them.


class Outbox(BaseModel):
    """What a crew's tablet took down while it had no signal."""

    device: str
    due: float
    commands: list[dict[str, Any]]


class Truth(BaseModel):
    trips: dict[str, list[Trip]] = {}  # By the tag that each person wears.
    transfers_due: dict[str, float] = {}
    outboxes: list[Outbox] = []
    offers_taken: int = 0
    next_review: float = 0

    @property
    def at_rest(self) -> bool:
        moving = any(not trips[-1].arrived for trips in self.trips.values())
        return not (moving or self.transfers_due or self.outboxes)
