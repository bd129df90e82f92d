"""The page where an account changes its password, adds an authenticator and revokes tokens."""

import pyotp
import zxingcpp
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from mci.accounts.forms import NewAuthenticator, NewPassword, PasswordConfirmation
from mci.accounts.models import Authenticator
from mci.accounts.views import signed_in


@never_cache
@login_required
def own_account(request: HttpRequest) -> HttpResponse:
    account, asked = signed_in(request), request.POST.get("do")
    apps = Authenticator.objects.filter(account=account)
    password = NewPassword(request, account, request.POST if asked == "password" else None)
    kind = PasswordConfirmation if apps.exists() else NewAuthenticator
    app = kind(request, request.POST if asked == "app" else None)

    if password.is_valid():
        update_session_auth_hash(request, password.save())
        done = "The password is changed. Every other device must sign in again."
    elif app.is_valid() and isinstance(app, NewAuthenticator):
        app.app.save()
        done = "Signing in now asks for a code."
    elif app.is_valid():
        apps.delete()
        done = "Signing in no longer asks for a code."
    elif asked == "tokens":
        account.tokens.all().delete()
        done = "Every token is revoked."
    else:
        context = {"password": password, "app": app, "tokens": account.tokens.count()}
        if isinstance(app, NewAuthenticator):
            link = pyotp.TOTP(app.key).provisioning_uri(account.username, issuer_name="MCI")
            context["qr"] = zxingcpp.create_barcode(link, zxingcpp.BarcodeFormat.QRCode).to_svg()
        return render(request, "account.html", context)
    messages.success(request, done)
    return redirect("account")
