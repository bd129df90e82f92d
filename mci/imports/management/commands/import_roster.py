from mci.imports.command_line import RollCommand
from mci.imports.rolls import RosterImport


class Command(RollCommand):
    help = "Import a school bus's roster into an incident."
    kind = RosterImport
