from typing import Any

from mci.imports.base import Import
from mci.imports.command_line import ImportCommand
from mci.imports.region import UserImport


class Command(ImportCommand):
    help = "Add or change accounts from a file."

    def importer(self, **options: Any) -> Import:
        return UserImport(encoding=options["encoding"])
