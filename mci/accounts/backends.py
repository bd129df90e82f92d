from typing import Any

from axes.backends import AxesStandaloneBackend
from django.core.exceptions import PermissionDenied

from mci.accounts.models import Authenticator


class GuessGuard(AxesStandaloneBackend):
    def authenticate(self, request: Any, *args: Any, **credentials: Any) -> None:
        if request is not None:  # Code in this process has no address to count.
            super().authenticate(request, *args, **credentials)


class CodeGuard:
    """Signs nobody in. It stops the next backend for an account that owes a one-time code."""

    def authenticate(
        self, request: Any, username: str = "", password: str = "", code: str = ""
    ) -> None:
        app = Authenticator.objects.filter(account__username=username).first()
        if app is None:
            return
        # The password first, so that nobody without it learns of the app or uses up a code.
        if not (app.account.check_password(password) and app.account.is_active):
            raise PermissionDenied
        if not app.accepts(code):
            if request is not None:
                request.needs_code = True
            raise PermissionDenied
