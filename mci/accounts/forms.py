from typing import Any

import pyotp
from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.http import HttpRequest

from mci.accounts.guessing import confirm_password, why_refused
from mci.accounts.models import Account, Authenticator


def _code_field(*, required: bool) -> forms.CharField:
    attrs = {"autocomplete": "one-time-code", "inputmode": "numeric"}
    return forms.CharField(max_length=20, required=required, widget=forms.TextInput(attrs))


class SignInForm(AuthenticationForm):
    code = _code_field(required=False)
    needs_code = False

    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        if not self.errors:
            self.user_cache = authenticate(self.request, **self.cleaned_data)
        if self.user_cache is None:
            code, words = why_refused(self.request)
            if code == "code_needed":
                self.needs_code = True
                self.fields["password"].widget = forms.PasswordInput(render_value=True)
                self.fields["code"].widget.attrs["autofocus"] = True
                self.fields["username"].widget.attrs["autofocus"] = False
            raise forms.ValidationError(words, code)
        return self.cleaned_data


class PasswordConfirmation(forms.Form):
    """A desk stays signed in for months, so being at it proves too little."""

    password = forms.CharField(strip=False, widget=forms.PasswordInput)

    def __init__(self, request: HttpRequest, data: Any = None) -> None:
        super().__init__(data)
        self.request = request

    def clean_password(self) -> None:
        confirm_password(self.request, self.cleaned_data["password"])


class NewPassword(PasswordChangeForm):
    def __init__(self, request: HttpRequest, account: Account, data: Any = None) -> None:
        super().__init__(account, data)
        self.request = request

    def clean_old_password(self) -> str:
        confirm_password(self.request, self.cleaned_data["old_password"])
        return ""


class NewAuthenticator(PasswordConfirmation):
    secret = forms.RegexField(r"\A[A-Z2-7]{32}\Z", widget=forms.HiddenInput)
    code = _code_field(required=True)

    def __init__(self, request: HttpRequest, data: Any = None) -> None:
        super().__init__(request, data)
        # The same one after a slip, since the app has already scanned it.
        given = self.is_bound and not self.has_error("secret")
        self.key = self.data["secret"] if given else pyotp.random_base32()
        self.initial["secret"] = self.key

    def clean(self) -> None:
        if not self.errors:
            self.app = Authenticator(self.request.user.pk, secret=self.cleaned_data["secret"])
            self.app.used_step = self.app.step_of(self.cleaned_data["code"]) or 0
            if not self.app.used_step:
                self.add_error("code", "That is not the app's current code. Check its clock.")
