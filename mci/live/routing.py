"""Socket routes, and who is behind each connection."""

import logging
from typing import Any
from urllib.parse import urlsplit

from channels.auth import AuthMiddlewareStack
from channels.db import database_sync_to_async
from channels.routing import URLRouter
from channels.security.websocket import WebsocketDenier
from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.urls import path, re_path

from mci.accounts.models import Token
from mci.live.consumers import FeedStream, IncidentStream

logger = logging.getLogger(__name__)

# Django's stubs expect HTTP views here.
routes: list[Any] = [
    path("ws/incidents/<uuid:incident>/", IncidentStream.as_asgi()),  # type: ignore[arg-type]
    path("ws/feed/", FeedStream.as_asgi()),  # type: ignore[arg-type]
    re_path("", WebsocketDenier.as_asgi()),  # type: ignore[arg-type]
]
_router: Any = URLRouter(routes)
_by_session: Any = AuthMiddlewareStack(_router)


async def application(scope: Any, receive: Any, send: Any) -> None:
    try:
        await _route(scope, receive, send)
    except (InterfaceError, OperationalError) as error:
        logger.warning("A socket was refused, since the database is unavailable: %s", error)
        await send({"type": "websocket.close"})


async def _route(scope: Any, receive: Any, send: Any) -> None:
    headers = {name.decode(): value.decode("latin-1") for name, value in scope["headers"]}
    if authorization := headers.get("authorization"):
        account = await database_sync_to_async(Token.objects.account_for)(authorization)
        digest = Token.objects.digest_in(authorization)
        await _router({**scope, "user": account, "token_digest": digest}, receive, send)
    elif _from_our_pages(headers):
        await _by_session(scope, receive, send)
    else:
        await _router({**scope, "user": None}, receive, send)


def _from_our_pages(headers: dict[str, str]) -> bool:
    """A browser sends its cookies for any site's socket, so the session counts only from ours."""
    origin = headers.get("origin")
    if origin is None or origin in settings.CSRF_TRUSTED_ORIGINS:
        return True
    try:
        return urlsplit(origin).netloc == headers.get("host")
    except ValueError:
        return False
