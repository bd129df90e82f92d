"""What the relays follow: an incident's log, and the feed."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from typing import TypeVar
from uuid import UUID

from channels.db import database_sync_to_async
from django.db import connection

from mci.incidents import reading
from mci.incidents.wake import FEED, incident_group
from mci.live.feed import read_feed
from mci.live.relay import Frame, Relay

T = TypeVar("T")

PAGE_KEPT_SECONDS = 3  # Briefly, since the purge edits the log.

# The relays have their own thread and connection, so a crowd that reconnects delays no live frame.
_relay_thread = ThreadPoolExecutor(1, "relay")


async def _read_for_relay(read: Callable[[], T]) -> T:
    def keeping_the_connection() -> T:
        try:
            return read()
        except Exception:
            connection.close()
            raise

    return await asyncio.wrap_future(_relay_thread.submit(keeping_the_connection))


def _log_frame(incident: UUID, after: int) -> tuple[Frame | None, bool]:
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


read_log = database_sync_to_async(_log_frame)


class LogTail(Relay):
    def __init__(self, incident: UUID, seq: int) -> None:
        super().__init__(incident_group(incident))
        self.incident = incident
        self.seq = seq
        self._pages: dict[int, asyncio.Task[tuple[Frame | None, bool]]] = {}

    async def page_after(self, seq: int) -> Frame | None:
        """For a socket that is behind. A crowd that lost the link together shares one read."""
        if seq not in self._pages:
            self._pages[seq] = asyncio.create_task(read_log(self.incident, seq), context=Context())
            self._pages[seq].add_done_callback(
                lambda task: task.get_loop().call_later(PAGE_KEPT_SECONDS, self._pages.pop, seq)
            )
        frame, _ = await asyncio.shield(self._pages[seq])
        return frame

    async def read(self) -> Frame | None:
        frame, more = await _read_for_relay(lambda: _log_frame(self.incident, self.seq))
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
        frame = Frame((await _read_for_relay(read_feed)).model_dump_json())
        if frame == self.latest:
            return None
        self.latest = frame
        return frame
