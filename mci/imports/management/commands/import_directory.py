from typing import Any

from mci.imports.base import Import
from mci.imports.command_line import ImportCommand
from mci.imports.region import DirectoryImport


class Command(ImportCommand):
    help = "Change directory entries from a file."

    def importer(self, **options: Any) -> Import:
        return DirectoryImport(encoding=options["encoding"])
