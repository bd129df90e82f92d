"""What the relays follow: an incident's log, and the feed."""

from uuid import UUID

from channels.db import database_sync_to_async

from mci.incidents import reading
from mci.incidents.wake import FEED, incident_group
from mci.live.feed import read_feed
from mci.live.relay import Frame, Relay


@database_sync_to_async
def read_log(incident: UUID, after: int) -> tuple[Frame | None, bool]:
    """The next page of events as a frame, and whether more follow."""
    page = reading.events_after(incident, after)
    if not page.events:
        return None, False
    frame = Frame(
        page.model_dump_json(include={"events"}),
        first=page.events[0].seq,
        last=page.events[-1].seq,
        closes_incident=any(
            event.changes.get("incident", {}).get("status") == "closed" for event in page.events
        ),
    )
    return frame, page.more


class LogTail(Relay):
    def __init__(self, incident: UUID, seq: int) -> None:
        super().__init__(incident_group(incident))
        self.incident = incident
        self.seq = seq

    async def read(self) -> Frame | None:
        frame, more = await read_log(self.incident, self.seq)
        if frame:
            self.seq = frame.last
        if more:
            self.woken.set()
        return frame


class FeedWatch(Relay):
    def __init__(self) -> None:
        super().__init__(FEED)
        self.latest: Frame | None = None

    async def read(self) -> Frame | None:
        frame = Frame((await database_sync_to_async(read_feed)()).model_dump_json())
        if frame == self.latest:
            return None
        self.latest = frame
        return frame
