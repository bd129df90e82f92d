"""Tells watching processes that there is something new to read. It carries no data."""

import asyncio
import logging
from uuid import UUID

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer

logger = logging.getLogger(__name__)

FEED = "feed"
PATIENCE_SECONDS = 0.5


def incident_group(incident: UUID) -> str:
    return f"incident.{incident}"


def wake(*groups: str) -> None:
    try:
        async_to_sync(_send)(groups)
    except Exception as error:
        # The write is committed, and watchers read the log every second unasked.
        logger.warning("Could not wake watchers: %s", error)


async def _send(groups: tuple[str, ...]) -> None:
    layer = get_channel_layer()
    assert layer is not None
    async with asyncio.timeout(PATIENCE_SECONDS):
        for group in groups:
            await layer.group_send(group, {"type": "wake"})
