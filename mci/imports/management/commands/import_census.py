from mci.imports.command_line import RollCommand
from mci.imports.rolls import CensusImport


class Command(RollCommand):
    help = "Import a facility's census into an incident."
    kind = CensusImport
