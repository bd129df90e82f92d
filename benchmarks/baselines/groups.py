"""`mci demo` with the same door, but its events go out through stock Channels groups."""

import os
from typing import Any
from unittest.mock import patch

import django
from asgiref.sync import async_to_sync
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer

from mci.site import cli


class Screen(AsyncWebsocketConsumer):
    groups = ["screens"]

    async def event(self, message: dict[str, str]) -> None:
        await self.send(message["text"])


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "mci.site.settings"
    django.setup()
    from mci.incidents.door import submit
    from mci.incidents.reading import events_after

    def submit_and_send(**arguments: Any) -> Any:
        results, layer = submit(**arguments), get_channel_layer()
        assert layer is not None
        assert results[0].seq is not None
        page = events_after(arguments["incident"], results[0].seq - 1)
        del page.events[len(results) :]
        message = {"type": "event", "text": page.model_dump_json(include={"events"})}
        async_to_sync(layer.group_send)("screens", message)
        return results

    with (
        patch("mci.api.incidents.submit", submit_and_send),
        patch("mci.incidents.door.wake"),
        patch("mci.live.routing.application", Screen.as_asgi()),
    ):
        cli.main()


if __name__ == "__main__":
    main()
