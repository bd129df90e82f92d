"""The `mci` command: Django's management commands, each of which also takes `--data DIR`."""

import argparse
import atexit
import gc
import io
import os
import sys
from pathlib import Path

from django.core.management import execute_from_command_line

from hospitals._region import FaultyRegion

# These only work on what is there, so a folder that is not there was mistyped.
_NEED_DATA = ("backup", "purge", "doctor", "changepassword", "import_", "hl7")


def main() -> None:
    # Nearly all that a start makes is kept, so looking through it for garbage only costs time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)

    # The data folder decides the settings, so it is read before Django starts.
    parser = argparse.ArgumentParser(prog="mci", add_help=False, allow_abbrev=False)
    parser.add_argument("--data")

    options, rest = parser.parse_known_args()
    if options.data:
        os.environ["MCI_DATA"] = options.data
    elif rest[:1] == ["demo"]:
        os.environ.setdefault("MCI_DATA", "~/.mci/demo")
    if rest and rest[0].startswith(_NEED_DATA) and not {"backup_key", "-h", "--help"} & {*rest}:
        _refuse_a_missing_folder()
    if not {"serve", "demo", "worker", "drill", "hl7"}.intersection(rest[:1]):
        # A migration, a backup or an import takes as long as it takes.
        os.environ["MCI_DATABASE_PATIENCE_SECONDS"] = "0"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mci.site.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may hold what the terminal cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        execute_from_command_line(["mci", *rest])
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        sys.exit(f"Cannot use {error.filename}: {error.strerror}.")
    except FaultyRegion as error:
        sys.exit(str(error))


def _refuse_a_missing_folder() -> None:
    folder = os.environ.get("MCI_DATA")
    if folder and not os.environ.get("DATABASE_URL") and not Path(folder).expanduser().exists():
        sys.exit(f"There is no folder {folder}. Check --data. For a new one, run: mci setup")
