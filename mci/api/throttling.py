"""Stops a runaway program. It is set far above what any incident needs."""

import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

WINDOW_SECONDS = 600


class AccountThrottle(BaseThrottle):
    """A counter in this process, so it needs no Redis. DRF's own keeps every request's time."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if not request.user.is_authenticated:
            return True  # Sign-in has its own limit.
        key = f"requests:{request.user.pk}:{time.time() // WINDOW_SECONDS}"
        cache.add(key, 0, timeout=2 * WINDOW_SECONDS)
        return bool(cache.incr(key) <= settings.MCI_REQUESTS_IN_10_MINUTES)

    def wait(self) -> float:
        return WINDOW_SECONDS - time.time() % WINDOW_SECONDS
