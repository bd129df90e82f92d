from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from hospitals import _road_table
from hospitals._roads import REACH_MILES
from hospitals.directory import Directory
from mci.imports._osrm import NoAnswer, Osrm
from mci.imports._survey import Survey
from mci.imports._travel import TravelImport, summary
from mci.imports.base import Import
from mci.imports.command_line import ImportCommand

# Any wider, and the middle of a square would be out of its corners' reach.
_SPACINGS = 0.25, 1.4 * REACH_MILES


class Command(ImportCommand):
    help = "Replace the table of drive times, from an OSRM server or a file."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        file = next(action for action in parser._actions if action.dest == "file")
        file.nargs, file.required = "?", False
        parser.add_argument("--osrm", metavar="URL", help="The server to ask, in place of a file.")
        parser.add_argument(
            "--spacing", type=float, metavar="MILES", help="Of the grid, with --osrm. 1 by default."
        )
        parser.add_argument("--remove", action="store_true", help="Go back to the estimate.")

    def importer(self, **options: Any) -> Import:
        return TravelImport(encoding=options["encoding"])

    def handle(self, *, file: Path | None, dry_run: bool, **options: Any) -> None:
        url, spacing = options["osrm"], options["spacing"]
        if [file is not None, url is not None, options["remove"]].count(True) != 1:
            raise CommandError("Give one of: a file, --osrm URL, or --remove.")
        if spacing is not None and not (url and _SPACINGS[0] <= spacing <= _SPACINGS[1]):
            raise CommandError(
                "--spacing goes with --osrm, from {} to {} miles.".format(*_SPACINGS)
            )
        if file:
            super().handle(file=file, dry_run=dry_run, **options)
        elif url is not None:
            self._ask(url, spacing or 1, dry_run=dry_run)
        elif not _road_table.version():
            self.stdout.write("There is no table of drive times.")
        elif dry_run:
            self.stdout.write("The table would be removed.")
        else:
            _road_table.remove()
            self.stdout.write("The table was removed. Travel times are estimates from distance.")

    def _ask(self, url: str, spacing: float, *, dry_run: bool) -> None:
        directory = Directory()
        try:
            survey = Survey(Osrm(url), directory, spacing)
            figures = survey.run()
        except NoAnswer as fault:
            raise CommandError(f"Nothing was imported. {fault}") from None
        preview = summary(figures, directory)
        if not dry_run:
            _road_table.replace(figures, directory.hospitals)
        for line in [preview.headings, *preview.lines]:
            self.stdout.write("\t".join(line[1:]))
        for note in survey.notes + preview.notes:
            self.stderr.write(note, str)
        self.stdout.write(f"{preview.changes} {'to import' if dry_run else 'imported'}.")
