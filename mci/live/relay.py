"""One reader per process for each watched thing, feeding a bounded queue per socket."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from contextvars import Context
from dataclasses import dataclass
from typing import ClassVar, Self

from channels.layers import get_channel_layer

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


class Listener:
    def __init__(self) -> None:
        self.frames: asyncio.Queue[Frame] = asyncio.Queue(QUEUED_FRAMES)
        self.fell_behind = False

    def offer(self, frame: Frame) -> None:
        try:
            self.frames.put_nowait(frame)
        except asyncio.QueueFull:
            self.fell_behind = True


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
                asyncio.create_task(work, context=Context())
                for work in (self._follow(), self._subscribe())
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
        while True:
            self.woken.clear()
            try:
                frame = await self.read()
            except Exception as error:
                # Sockets must not look live while nothing can reach them. They close and retry.
                logger.warning("Could not read for %s: %r", self.group, error)
                frame = None
                for listener in self._listeners:
                    listener.fell_behind = True
            if frame:
                for listener in self._listeners:
                    listener.offer(frame)
            with suppress(TimeoutError):
                async with asyncio.timeout(READ_EVERY_SECONDS):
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
                logger.info("Subscribing to %s again after %r", self.group, error)
                await asyncio.sleep(READ_EVERY_SECONDS)
            finally:
                if channel:
                    with suppress(Exception):
                        await layer.group_discard(self.group, channel)
