from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from mci.site.backups import back_up, explained


class Command(BaseCommand):
    help = "Write the database, as it is at one moment, to a file. The server may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with explained("No backup was made."):
            back_up(file)
        self.stdout.write(f"Wrote {file}. It holds patients' names, so keep it safe.")
