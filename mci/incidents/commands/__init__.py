"""Every command: a typed input, and a handler that notes facts and returns a line for the log."""

import importlib
import pkgutil
from typing import Any

from hospitals.directory import Directory
from mci.incidents.commands.base import HANDLERS, Command
from mci.incidents.inputs import Rejected, invalid, parse

__all__ = ["HANDLERS", "read_command"]

# Importing a module registers its handlers.
for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def read_command(raw: Any, directory: Directory) -> Command:
    if not isinstance(raw, dict):
        raise Rejected("invalid", "Each command should be a JSON object.")
    name = raw.get("type")
    if not isinstance(name, str) or name not in HANDLERS:
        raise invalid("type", f"Expected one of {', '.join(sorted(HANDLERS))}")
    return parse(HANDLERS[name].input, raw, directory)
