"""What the import commands share."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, ClassVar
from uuid import UUID

from django.core.management.base import BaseCommand, CommandError, CommandParser
from openpyxl.utils import column_index_from_string

from mci.accounts.models import Account
from mci.imports._found import Choices, rows_in
from mci.imports.base import Import
from mci.imports.decoding import ENCODINGS, FaultyFile
from mci.imports.rolls import RollImport
from mci.imports.tables import MOST_BYTES, plain
from mci.imports.values import DATE_ORDERS
from mci.incidents.models import Incident


class ImportCommand(BaseCommand, ABC):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="CSV, XLSX, XLS, ODS or text.")
        parser.add_argument("--dry-run", action="store_true", help="Print what was read, and stop.")
        parser.add_argument("--encoding", choices=ENCODINGS, default="")
        parser.add_argument("--sheet", default="", help="The name of the sheet to read.")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="LETTER=FIELD",
            help="What a column holds, such as B=last_name. B= leaves it out.",
        )
        for flag, what in [("--skip", "leave out"), ("--take", "take, though they were left out")]:
            parser.add_argument(
                flag, type=rows_in, default=set(), metavar="ROWS", help=f"Rows to {what}: 3,5-9."
            )

    @abstractmethod
    def importer(self, **options: Any) -> Import: ...

    def handle(self, *, file: Path, dry_run: bool, **options: Any) -> None:
        importer = self.importer(**options)
        importer._found.choices = _choices(importer, options)
        try:
            with file.open("rb") as opened:
                preview = importer.run(opened.read(MOST_BYTES + 1), apply=not dry_run)
        except OSError as fault:
            raise CommandError(f"{file}: {fault.strerror}.") from None
        except FaultyFile as fault:
            raise CommandError(f"Nothing was imported. {fault}") from None
        for line in [preview.headings, *preview.lines]:
            self.stdout.write("\t".join(line[1:]))  # A row's number depends on the file's layout.
        taken = (
            f"{column.letter} {f'({column.heading}) ' * bool(column.heading)}as "
            + importer._called(column.means).replace("_", " ")
            for column in importer._found.columns
            if column.means
        )
        for note in [f"Columns taken: {', '.join(taken)}.", *preview.notes]:
            self.stderr.write(note, str)
        self.stdout.write(f"{preview.changes} {'to import' if dry_run else 'imported'}.")


def _choices(importer: Import, options: dict[str, Any]) -> Choices:
    fields = {plain(importer._called(name)): name for name in importer.columns} | {"": ""}
    choices = Choices(
        **{
            name: options[name]
            for name in ("sheet", "bus", "take", "skip", "apart")
            if name in options
        }
    )
    for given in options.get("column", []):
        letter, equals, name = given.partition("=")
        try:
            choices.columns[column_index_from_string(letter) - 1] = fields[plain(name)]
        except (KeyError, ValueError):
            equals = ""
        if not equals:
            known = ", ".join(map(importer._called, importer.columns))
            raise CommandError(f"--column takes a letter, = and one of: {known}.")
    return choices


class RollCommand(ImportCommand):
    kind: ClassVar[type[RollImport]]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--incident", type=UUID, required=True)
        parser.add_argument("--user", required=True, help="The account that the log will name.")
        parser.add_argument("--dates", choices=DATE_ORDERS, default="")
        parser.add_argument("--bus", default="", help="Only the rows with this in the bus column.")
        parser.add_argument(
            "--apart",
            type=rows_in,
            default=set(),
            metavar="ROWS",
            help="Rows that are not the person, imported earlier, that they match.",
        )

    def importer(self, **options: Any) -> Import:
        incident = Incident.objects.filter(pk=options["incident"]).first()
        account = Account.objects.filter(username=options["user"], is_active=True).first()
        if incident is None or account is None:
            raise CommandError(f"There is no such {'account' if incident else 'incident'}.")
        return self.kind(incident, account, encoding=options["encoding"], dates=options["dates"])
