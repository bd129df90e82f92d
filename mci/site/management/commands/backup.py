from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from mci.site.backups import back_up, explained


class Command(BaseCommand):
    help = "Write the database, as it is at one moment, to a file. The server may be running."
    requires_system_checks = []  # They load every page, which this command has no use for.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--encrypt-to",
            action="append",
            default=[],
            metavar="PUBLIC_KEY",
            help="Instead of MCI_BACKUP_KEYS. It may be given more than once.",
        )

    def handle(self, *, file: Path, encrypt_to: Sequence[str] = (), **options: Any) -> None:
        with explained("No backup was made."):
            back_up(file, encrypt_to)
        if encrypt_to or settings.MCI_BACKUP_KEYS:
            self.stdout.write(f"Wrote {file}, encrypted. Only its private key can restore it.")
        else:
            self.stdout.write(f"Wrote {file}. It holds patients' names, so keep it safe.")
