from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from mci.site.backups import Unusable, restore


class Command(BaseCommand):
    help = "Fill a new data folder or PostgreSQL database from a backup."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except (Unusable, OSError, OperationalError) as error:
            raise CommandError(f"The restore stopped. {error}") from error
        self.stdout.write(f"Restored {file}.")
