"""Many screens on one incident, and how long a tap takes to reach the last of them."""

import asyncio
import gc
import json
import re
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing
from http.client import HTTPConnection
from time import perf_counter
from typing import Any

from websockets.asyncio.client import ClientConnection, connect

from tests.support.api import FIELD, ago, command

TAPS_A_SECOND = 10
PATIENCE_SECONDS = 120
SEQ = re.compile(rb'\{"seq":(\d+),"command"')  # Cheaper than parsing, which would pad every figure.

Tap = Callable[[], Awaitable[int]]  # Enters one command, and gives its seq.


class Crowd:
    def __init__(self, size: int) -> None:
        self.size = size
        self.heard: list[list[int]] = [[] for _ in range(size)]
        self.last_frame = b""
        self._reached: Counter[int] = Counter()
        self._complete_at: dict[int, float] = {}

    async def listen(self, socket: ClientConnection, heard: list[int]) -> None:
        while True:
            frame = await socket.recv(decode=False)
            for seq in map(int, SEQ.findall(frame)):
                self.last_frame = frame
                heard.append(seq)
                self._reached[seq] += 1
                if self._reached[seq] == self.size:
                    self._complete_at[seq] = perf_counter()

    async def has(self, seq: int) -> float:
        """When the last screen got it."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while seq not in self._complete_at:
                await asyncio.sleep(0.02)
        return self._complete_at[seq]

    async def delays(self, tap: Tap, taps: int) -> list[float]:
        """Milliseconds from each tap to the last screen. A slow answer holds back no later tap."""

        async def one(number: int) -> float:
            await asyncio.sleep(number / TAPS_A_SECOND)
            start = perf_counter()
            return (await self.has(await tap()) - start) * 1000

        return await asyncio.gather(*map(one, range(taps)))

    async def burst(self, tap: Tap, taps: int, writers: int) -> None:
        """As fast as the server takes them, until the last has reached every screen."""

        async def write() -> int:
            return max([await tap() for _ in range(taps // writers)])

        await self.has(max(await asyncio.gather(*(write() for _ in range(writers)))))


@asynccontextmanager
async def crowd(url: str, size: int, token: str = "") -> AsyncIterator[Crowd]:
    screens, headers = Crowd(size), {"Authorization": f"Token {token}"}
    sockets = [
        await connect(url, additional_headers=headers, proxy=None, max_size=None, compression=None)
        for _ in range(size)
    ]
    tasks = [
        asyncio.create_task(screens.listen(socket, heard))
        for socket, heard in zip(sockets, screens.heard, strict=True)
    ]
    gc.collect()
    gc.freeze()  # Or this process's collector shows in the servers' figures.
    try:
        await asyncio.sleep(1)
        yield screens
    finally:
        for task, socket in zip(tasks, sockets, strict=True):
            task.cancel()
            socket.transport.abort()
        gc.unfreeze()


def post(server: Any, scene: Any, commands: list[Any], user: str = FIELD) -> list[dict[str, Any]]:
    """With the lightest client there is, so that the server is what is measured."""
    headers = {
        "Authorization": f"Token {server.api.token(user)}",
        "Content-Type": "application/json",
    }
    now = ago()  # As a tablet sends them.
    timed = [entry | {"at": now} for entry in commands]
    body = json.dumps({"commands": timed, "device": user, "sent_at": now}).encode()
    with closing(HTTPConnection("127.0.0.1", server.port)) as link:
        link.request("POST", f"/api/v1/{scene.path}commands/", body, headers)
        results: list[dict[str, Any]] = json.load(link.getresponse())["results"]
    assert all(result["status"] == "applied" for result in results), results
    return results


def new_patient() -> dict[str, Any]:
    entry: dict[str, Any] = command("triage", category="red")
    return entry | {"tag": entry["id"][:13]}


def tapping(server: Any, scene: Any) -> Tap:
    async def tap() -> int:
        (result,) = await asyncio.to_thread(post, server, scene, [new_patient()])
        return int(result["seq"])

    return tap


def watching(server: Any, scene: Any, size: int) -> AbstractAsyncContextManager[Crowd]:
    url = f"ws://127.0.0.1:{server.port}/ws/{scene.path}?after={scene.snapshot()['seq']}"
    return crowd(url, size, server.api.token(FIELD))
