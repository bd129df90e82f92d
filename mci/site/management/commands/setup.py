import os
import sys
from getpass import getpass
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mci.accounts.models import Account, Authenticator, Role
from mci.site.starting import opened, refuse_demo_data


class Command(BaseCommand):
    help = "The first run: make the database, the secret key and an administrator. Safe to repeat."
    requires_system_checks = []  # They load every page, which this command has no use for.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--username", default="admin", help="The administrator's.")
        parser.add_argument(
            "--reset", action="store_true", help="Give them a new password, and no authenticator."
        )

    def handle(self, *, username: str, reset: bool, **options: Any) -> None:
        with opened(refuse_demo_data, self.stdout.write):
            pass
        if reset:
            self.stdout.write(f"Reset the administrator: {_reset(username)}.")
        elif admin := Account.objects.administrators().first():
            self.stdout.write(
                f"There is already an administrator: {admin}. Locked out? Use --reset."
            )
        else:
            self.stdout.write(f"Made the administrator: {_create(username)}.")
        key = "MCI_SECRET_KEY" if os.environ.get("MCI_SECRET_KEY") else settings.MCI_DATA / "secret"
        self.stdout.write(f"The secret key is in {key}. Every server needs the same one.")
        self.stdout.write(f"Next: mci serve --data {settings.MCI_DATA}")


def _create(username: str) -> Account:
    draft = Account(username=username)
    try:
        draft.full_clean(exclude=["password", "organization", "role"])
    except ValidationError as error:
        raise CommandError(f"Give another --username. {' '.join(error.messages)}") from error
    return Account.objects.create_superuser(draft.username, _password_for(draft))


def _reset(username: str) -> Account:
    account = Account.objects.filter(role=Role.ADMIN, username=username).first()
    if account is None:
        raise CommandError(f"No administrator is called {username}. Give --username.")
    account.set_password(_password_for(account))
    account.is_active = True
    account.save()
    Authenticator.objects.filter(account=account).delete()
    return account


def _password_for(account: Account) -> str:
    try:
        password = os.environ.get("MCI_ADMIN_PASSWORD") or _ask(account.username)
        validate_password(password, account)
    except ValidationError as error:
        raise CommandError(f"No password was set. {' '.join(error.messages)}") from error
    return password


def _ask(username: str) -> str:
    if not sys.stdin.isatty():
        raise ValidationError("Run this in a terminal, or set MCI_ADMIN_PASSWORD.")
    password = getpass(f"A password for {username}: ")
    if password != getpass("Again: "):
        raise ValidationError("The two passwords differ.")
    return password
