"""The floor: whatever one socket sends goes to all the others. No HTTP, sign-in or database."""

import uvloop
from websockets.asyncio.server import ServerConnection, broadcast, serve
from websockets.exceptions import ConnectionClosed

screens: set[ServerConnection] = set()


async def handle(socket: ServerConnection) -> None:
    screens.add(socket)
    try:
        async for frame in socket:
            screens.discard(socket)
            broadcast(screens, frame)
    except ConnectionClosed:
        pass
    screens.discard(socket)


async def main() -> None:
    async with serve(handle, "127.0.0.1", 0, compression=None) as server:
        print(next(iter(server.sockets)).getsockname()[1], flush=True)
        await server.serve_forever()


if __name__ == "__main__":
    uvloop.run(main())
