"""Every command: a typed input, and a handler that notes facts and returns a line for the log."""

from typing import Any

from hospitals.directory import Directory

# Importing a module registers its handlers.
from mci.incidents.commands import capability, command, declaring, striking, transport, triaging
from mci.incidents.commands.base import HANDLERS, Command
from mci.incidents.inputs import Rejected, invalid, parse

__all__ = [
    "HANDLERS",
    "capability",
    "command",
    "declaring",
    "read_command",
    "striking",
    "transport",
    "triaging",
]


def read_command(raw: Any, directory: Directory) -> Command:
    if not isinstance(raw, dict):
        raise Rejected("invalid", "Each command should be a JSON object.")
    name = raw.get("type")
    if not isinstance(name, str) or name not in HANDLERS:
        raise invalid("type", f"Expected one of {', '.join(sorted(HANDLERS))}")
    return parse(HANDLERS[name].input, raw, directory)
