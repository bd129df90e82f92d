from typing import Any

from django.core.exceptions import PermissionDenied

from mci.accounts.models import Authenticator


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
            request.needs_code = True
            raise PermissionDenied
