"""Turns a device's times into the server's."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from mci.incidents.models import Event

# How far a slow link can skew one batch's correction against the next.
LINK_DELAY = timedelta(seconds=60)
# Nothing is entered this late. A clock that was reset to its factory date says so.
TOO_LONG_AGO = timedelta(days=5 * 365)


@dataclass(frozen=True)
class Reading:
    at: datetime
    uncertain: bool = False


@dataclass(frozen=True)
class Clock:
    """One batch's clock: the device said `sent_at` when the server said `received_at`."""

    received_at: datetime
    sent_at: datetime | None

    def correct(self, device_at: datetime | None, previous: Event | None) -> Reading:
        """`previous` is the same device's last event."""
        if device_at is None:
            return Reading(self.received_at)
        at = device_at + (self.received_at - self.sent_at) if self.sent_at else device_at

        # An entry from the future would outrank every real one until its time came.
        if at > self.received_at:
            return Reading(self.received_at, uncertain=at - self.received_at > LINK_DELAY)
        if self.received_at - at > TOO_LONG_AGO:
            return Reading(self.received_at, uncertain=True)
        # One device's entries stay in its order, though one batch was slower than the next.
        in_order = previous and previous.device_at and previous.device_at <= device_at
        if previous and in_order and at < previous.at <= at + LINK_DELAY:
            return Reading(previous.at)
        return Reading(at)
