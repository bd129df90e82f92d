"""The sockets. They only send: every write goes through the command door."""

import asyncio
import json
import logging
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs
from uuid import UUID

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import InterfaceError, OperationalError

from mci.accounts.models import Account
from mci.incidents._guests import note_heard_from, reach_of
from mci.incidents.models import Incident
from mci.live._guests import own_feed, without_other_tags
from mci.live.access import Admission, admitted
from mci.live.relay import HEARTBEAT, Frame, Listener
from mci.live.sources import FeedWatch, LogTail

logger = logging.getLogger(__name__)

# Close codes. After TRY_AGAIN a client resumes from its last seq.
TRY_AGAIN = 4013
REVOKED = 4401
FORBIDDEN = 4403


class Stream(AsyncWebsocketConsumer, ABC):
    channel_layer_alias = ""  # No subscription per socket: the process's relay has the only one.
    heartbeat: str
    account: Account
    _sender: asyncio.Task[None] | None = None
    _open_to_guests = False
    _reach: frozenset[UUID] | None = None  # Only a guest has one.

    async def admits(self) -> bool:
        return True

    @abstractmethod
    async def stream(self) -> int:
        """Send until the socket must close, and return the close code."""

    async def _admits_if_a_guest(self) -> bool:
        if not self.account.guest_of:
            return True
        await database_sync_to_async(note_heard_from)(self.account)
        self._reach = await database_sync_to_async(reach_of)(self.account)
        return self._open_to_guests and bool(self._reach)

    async def connect(self) -> None:
        scope: Any = self.scope
        self.account = scope["user"]
        signed_in = self.account and self.account.is_authenticated
        if signed_in and await self._admits_if_a_guest() and await self.admits():
            await self.accept()
            self._sender = asyncio.create_task(self._send_then_close())
            key = scope.get("token_digest") or scope["session"].session_key
            admitted[self._sender] = Admission.of(self.account, key)._replace(reach=self._reach)
            self._sender.add_done_callback(admitted.pop)
        else:
            await self.close()

    async def disconnect(self, code: int) -> None:
        if sender := self._sender:
            self._sender = None
            sender.cancel()

    async def _send_then_close(self) -> None:
        code = TRY_AGAIN
        try:
            code = await self.stream()
        except asyncio.CancelledError:
            code = REVOKED  # Or the client has left, and `_sender` is None.
        except (OSError, RuntimeError):
            pass  # The client left, or the server dropped it for silence, in mid-send.
        except (InterfaceError, OperationalError) as error:
            logger.warning("A stream could not read the database: %s", error)
        except Exception:
            logger.exception("A stream failed")
        if self._sender:
            with suppress(OSError, RuntimeError):
                await self.close(code)

    async def frames(self, listener: Listener) -> AsyncIterator[Frame]:
        """The relay's frames, with its heartbeats sent on. Ends if the socket falls behind."""
        while (frame := await listener.frames.get()) and not listener.fell_behind:
            if frame is HEARTBEAT:
                await self.send(self.heartbeat)
            else:
                yield frame


class IncidentStream(Stream):
    heartbeat = '{"events":[]}'
    _open_to_guests = True
    incident: UUID
    sent: int  # The last seq that the client has.
    seq_at_connect: int

    async def admits(self) -> bool:
        self.incident = self.scope["url_route"]["kwargs"]["incident"]
        after = parse_qs(self.scope["query_string"].decode("latin-1")).get("after", ["0"])[-1]
        seq = await self._visible_seq()
        if seq is None or not (after.isascii() and after.isdigit() and len(after) < 10):
            return False
        self.sent, self.seq_at_connect = int(after), seq
        return True

    async def stream(self) -> int:
        # Listen first, then catch up, so that nothing falls between the two.
        async with LogTail(self.incident, self.seq_at_connect).shared() as (tail, listener):
            if not await self._catch_up(tail, max(tail.seq, self.seq_at_connect)):
                await self.send(self.heartbeat)
            async for frame in self.frames(listener):
                if frame.first == self.sent + 1:
                    await self._forward(frame)
                elif frame.last > self.sent:
                    await self._catch_up(tail, frame.last)
                if frame.closes_incident and await self._visible_seq() is None:
                    return FORBIDDEN
        return TRY_AGAIN

    async def _catch_up(self, tail: LogTail, seq: int) -> bool:
        """Whether there was anything to send."""
        start = self.sent
        while self.sent < seq and (frame := await tail.page_after(self.sent)):
            await self._forward(frame)
        return self.sent > start

    async def _forward(self, frame: Frame) -> None:
        text = frame.text
        if self._reach and "tag_in_other_incident" in text:
            text = json.dumps(without_other_tags(json.loads(text)))
        await self.send(text)
        self.sent = frame.last

    @database_sync_to_async
    def _visible_seq(self) -> int | None:
        visible = Incident.objects.visible_to(self.account).filter(pk=self.incident)
        return visible.values_list("seq", flat=True).first()


class FeedStream(Stream):
    heartbeat = "{}"
    _open_to_guests = True

    async def stream(self) -> int:
        async with FeedWatch().shared() as (relay, listener):
            if relay.latest:
                await self._forward(relay.latest)
            async for frame in self.frames(listener):
                await self._forward(frame)
        return TRY_AGAIN

    async def _forward(self, frame: Frame) -> None:
        text = frame.text
        await self.send(
            json.dumps(own_feed(json.loads(text), self._reach)) if self._reach else text
        )
