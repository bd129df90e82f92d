"""The `mci` command: Django's management commands, each of which also takes `--data DIR`."""

import argparse
import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    # The data folder decides the settings, so it is read before Django starts.
    parser = argparse.ArgumentParser(prog="mci", add_help=False, allow_abbrev=False)
    parser.add_argument("--data")

    options, rest = parser.parse_known_args()
    if options.data:
        os.environ["MCI_DATA"] = options.data
    elif rest[:1] == ["demo"]:
        os.environ.setdefault("MCI_DATA", "~/.mci/demo")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mci.site.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may hold what the terminal cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        execute_from_command_line(["mci", *rest])
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        sys.exit(f"Cannot use {error.filename}: {error.strerror}.")
