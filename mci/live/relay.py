"""One reader per process for each watched thing, feeding a bounded queue per socket."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from contextvars import Context
from dataclasses import dataclass
from time import monotonic
from typing import ClassVar, Self

from channels.layers import get_channel_layer
from django.conf import settings

logger = logging.getLogger(__name__)

READ_EVERY_SECONDS = 1.0  # Unasked, so that a lost wake-up costs a second and no data.
RESUBSCRIBE_SECONDS = 3600  # The in-memory layer forgets a group after a day.
QUEUED_FRAMES = 500


@dataclass(frozen=True)
class Frame:
    """Serialized once, for every socket."""

    text: str
    first: int = 0
    last: int = 0
    closes_incident: bool = False


# It comes from the reader, so it says that the database was read and had nothing new.
HEARTBEAT = Frame("")


class Listener:
    def __init__(self) -> None:
        self.frames: asyncio.Queue[Frame] = asyncio.Queue(QUEUED_FRAMES)
        self.fell_behind = False

    def offer(self, frame: Frame) -> None:
        if self.frames.full():
            self.drop()
        elif not self.fell_behind:
            self.frames.put_nowait(frame)

    def drop(self) -> None:
        """Its socket must close and resume. What it held is freed, for it may never read again."""
        self.fell_behind = True
        while not self.frames.empty():
            self.frames.get_nowait()
        self.frames.put_nowait(HEARTBEAT)  # Wakes whoever is waiting.


class Relay(ABC):
    _running: ClassVar[dict[str, "Relay"]] = {}

    def __init__(self, group: str) -> None:
        self.group = group
        self.woken = asyncio.Event()
        self._listeners: set[Listener] = set()
        self._tasks: list[asyncio.Task[None]] = []

    @abstractmethod
    async def read(self) -> Frame | None:
        """Whatever is new since the last read."""

    @asynccontextmanager
    async def shared(self) -> AsyncIterator[tuple[Self, Listener]]:
        """Listen to this process's relay for the group. This one becomes it if there is none."""
        relay = self._running.setdefault(self.group, self)
        assert isinstance(relay, type(self))
        if relay is self:
            # A fresh context: the relay outlives the socket that started it.
            self._tasks = [
                asyncio.create_task(work(), context=Context())
                for work in (self._follow, self._subscribe)
            ]
        listener = Listener()
        relay._listeners.add(listener)
        try:
            yield relay, listener
        finally:
            relay._listeners.remove(listener)
            if not relay._listeners:
                del self._running[self.group]
                for task in relay._tasks:
                    task.cancel()

    async def _follow(self) -> None:
        heartbeat_at = monotonic() + settings.MCI_HEARTBEAT_SECONDS
        while True:
            self.woken.clear()
            try:
                frame = await self.read()
            except Exception as error:
                # Sockets must not look live while nothing can reach them. They close and retry.
                logger.warning("Could not read for %s", self.group, exc_info=error)
                frame = None
                for listener in self._listeners:
                    listener.drop()
            if frame or monotonic() >= heartbeat_at:
                heartbeat_at = monotonic() + settings.MCI_HEARTBEAT_SECONDS
                for listener in self._listeners:
                    listener.offer(frame or HEARTBEAT)
            with suppress(TimeoutError):
                async with asyncio.timeout(min(READ_EVERY_SECONDS, heartbeat_at - monotonic())):
                    await self.woken.wait()

    async def _subscribe(self) -> None:
        layer = get_channel_layer()
        assert layer is not None
        while True:
            channel = None
            try:
                async with asyncio.timeout(RESUBSCRIBE_SECONDS):
                    channel = await layer.new_channel()
                    await layer.group_add(self.group, channel)
                    while True:
                        await layer.receive(channel)
                        self.woken.set()
            except Exception as error:
                logger.info("Subscribing to %s again after %s", self.group, error)
                await asyncio.sleep(READ_EVERY_SECONDS)
            finally:
                if channel:
                    with suppress(Exception):
                        await layer.group_discard(self.group, channel)
