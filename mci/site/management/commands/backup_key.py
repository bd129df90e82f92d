from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from mci.site._encryption import make_key
from mci.site.backups import explained


class Command(BaseCommand):
    help = "Write a new private key for backups to a file, and print its public key."
    requires_system_checks = []  # They load every page, which this command has no use for.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with explained("No key was made."):
            public = make_key(file)
        self.stdout.write(
            f"Wrote the private key to {file}. Keep two copies, away from the server: "
            "nothing else can open the backups. Give the server this setting:\n"
            f"MCI_BACKUP_KEYS={public}"
        )
