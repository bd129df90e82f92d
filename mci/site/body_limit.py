"""Refuses a large body as it arrives. Django would first write all of it to disk."""

import json
from typing import Any

from django.conf import settings

from mci.api.plumbing import too_large


class BodyLimit:
    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        left = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if int(dict(scope["headers"]).get(b"content-length", 0)) > left:
            await _refuse(scope, send)
            return

        async def counting() -> Any:
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            if left >= 0:
                return message
            await _refuse(scope, send)
            return {"type": "http.disconnect"}

        await self.application(scope, counting, send)


async def _refuse(scope: Any, send: Any) -> None:
    answer = too_large().data
    kind, body = b"application/json", json.dumps(answer)
    if not scope["path"].startswith("/api/"):
        kind, body = b"text/plain", f"{answer['error']['detail']} Go back, and send less."
    await send({"type": "http.response.start", "status": 413, "headers": [(b"content-type", kind)]})
    await send({"type": "http.response.body", "body": body.encode()})
