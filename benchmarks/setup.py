import atexit
import os
import shutil
import tempfile

import django
from django.core.management import call_command


def in_fresh_installation() -> None:
    """Start Django on an embedded database that lasts as long as this process."""
    os.environ["MCI_DATA"] = tempfile.mkdtemp(prefix="mci-bench-")
    os.environ["DATABASE_URL"] = "sqlite://:memory:"
    os.environ["REDIS_URL"] = ""
    os.environ["DJANGO_SETTINGS_MODULE"] = "mci.site.settings"
    atexit.register(shutil.rmtree, os.environ["MCI_DATA"], ignore_errors=True)
    django.setup()
    call_command("migrate", verbosity=0)
    call_command("load_directory", verbosity=0)


def verdict(claim: str, held: bool) -> bool:
    print(f"{'holds' if held else 'FAILS'}: {claim}")
    return held
