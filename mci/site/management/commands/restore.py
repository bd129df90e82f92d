from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from mci.site.backups import explained, restore


class Command(BaseCommand):
    help = "Fill a new data folder or PostgreSQL database from a backup."
    requires_system_checks = []  # They load every page, which this command has no use for.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--key", type=Path, metavar="FILE", help="The private key's file.")

    def handle(self, *, file: Path, key: Path | None = None, **options: Any) -> None:
        with explained("The restore stopped."):
            restore(file, key)
        self.stdout.write(f"Restored {file}.")
        self.stdout.write(
            "Accounts, passwords and sign-ins are as they were then. "
            "End again any access that you have ended since. Then make a new backup."
        )
