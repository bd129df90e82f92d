"""Live updates while the server prints a 1,000-patient packet, against when it does not."""

import asyncio
from functools import partial
from statistics import median
from typing import Any

import uvloop

from benchmarks.crowd import post, tapping, watching
from benchmarks.setup import seconds, served, verdict
from tests.support.api import RECEIVING, Scene, command, passengers

SOCKETS = 200


def packet_of_1000(server: Any) -> str:
    scene = Scene(server.api).declared()
    loads = [passengers(f"{unit}A", f"{unit}B", category="yellow") for unit in range(500)]
    post(
        server, scene, [command("depart", unit="M1", hospital=RECEIVING, patients=p) for p in loads]
    )
    return f"{scene.path}forms/packet.pdf"


async def compare(server: Any) -> bool:
    packet, scene = packet_of_1000(server), Scene(server.api).declared()
    fetch = partial(seconds, lambda: server.api.get(packet).raise_for_status())
    async with watching(server, scene, SOCKETS) as screens:
        idle, busy = await screens.delays(tapping(server, scene), 100), []
        printing = asyncio.create_task(asyncio.to_thread(fetch))
        while not printing.done():
            busy += await screens.delays(tapping(server, scene), 5)
    print(f"\nThe packet took {printing.result():.1f} s. Tap to last of {SOCKETS} screens, in ms:")
    for name, delays in (("idle", idle), ("printing", busy)):
        print(f"{name}: median {median(delays):.0f}, slowest {max(delays):.0f} of {len(delays)}")
    usual, worst = median(busy) / median(idle), max(busy) / median(idle)
    return all(
        [
            verdict(f"the median tap takes {usual:.1f} times as long (at most 3)", usual <= 3),
            verdict(
                f"the slowest takes {worst:.0f} times the idle median (at most 20)", worst <= 20
            ),
        ]
    )


def main() -> bool:
    with served("embedded") as server:
        return uvloop.run(compare(server))
