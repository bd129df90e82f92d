"""What the import commands share."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, ClassVar
from uuid import UUID

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mci.accounts.models import Account
from mci.imports.base import Import
from mci.imports.decoding import ENCODINGS, FaultyFile
from mci.imports.rolls import RollImport
from mci.imports.tables import MOST_BYTES
from mci.imports.values import DATE_ORDERS
from mci.incidents.models import Incident


class ImportCommand(BaseCommand, ABC):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="CSV or XLSX.")
        parser.add_argument("--dry-run", action="store_true", help="Print what was read, and stop.")
        parser.add_argument("--encoding", choices=ENCODINGS, default="")

    @abstractmethod
    def importer(self, **options: Any) -> Import: ...

    def handle(self, *, file: Path, dry_run: bool, **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                preview = self.importer(**options).run(
                    opened.read(MOST_BYTES + 1), apply=not dry_run
                )
        except OSError as fault:
            raise CommandError(f"{file}: {fault.strerror}.") from None
        except FaultyFile as fault:
            raise CommandError(f"Nothing was imported. {fault}") from None
        for line in [preview.headings, *preview.lines]:
            self.stdout.write("\t".join(line[1:]))  # A row's number depends on the file's layout.
        for note in preview.notes:
            self.stderr.write(note, str)
        self.stdout.write(f"{preview.changes} {'to import' if dry_run else 'imported'}.")


class RollCommand(ImportCommand):
    kind: ClassVar[type[RollImport]]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--incident", type=UUID, required=True)
        parser.add_argument("--user", required=True, help="The account that the log will name.")
        parser.add_argument("--dates", choices=DATE_ORDERS, default="")

    def importer(self, **options: Any) -> Import:
        incident = Incident.objects.filter(pk=options["incident"]).first()
        account = Account.objects.filter(username=options["user"], is_active=True).first()
        if incident is None or account is None:
            raise CommandError(f"There is no such {'account' if incident else 'incident'}.")
        return self.kind(incident, account, encoding=options["encoding"], dates=options["dates"])
