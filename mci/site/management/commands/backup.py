from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from mci.site.backups import Unusable, back_up


class Command(BaseCommand):
    help = "Write the database, as it is at one moment, to a file. The server may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            back_up(file)
        except (Unusable, OSError, OperationalError) as error:
            raise CommandError(f"No backup was made. {error}") from error
        self.stdout.write(f"Wrote {file}. It holds patients' names, so keep it safe.")
