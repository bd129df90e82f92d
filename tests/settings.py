"""The real settings, with a data folder and a Redis prefix of this run's own."""

import atexit
import gc
import os
import shutil
import tempfile
import uuid

gc.set_threshold(50_000)  # As `mci` does. This is the first module of ours that a run loads.
atexit.register(gc.freeze)

os.environ["MCI_DATA"] = tempfile.mkdtemp(prefix="mci-tests-")
os.environ["MCI_REDIS_PREFIX"] = f"mci-test-{uuid.uuid4().hex}"
os.environ["MCI_DATABASE_PATIENCE_SECONDS"] = "0"  # A whole test is one transaction.
atexit.register(shutil.rmtree, os.environ["MCI_DATA"], ignore_errors=True)

from tests.support.services import MODE, POSTGRES, REDIS

if MODE == "regional":
    os.environ |= {"DATABASE_URL": POSTGRES, "REDIS_URL": REDIS}

from mci.site.settings import *  # noqa: F403
from mci.site.settings import DATABASES, MIDDLEWARE

if "postgresql" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": f"mci_test_{uuid.uuid4().hex}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# It indexes every static file for each test client. Tests on a real server cover it.
MIDDLEWARE = [name for name in MIDDLEWARE if "servestatic" not in name]
MCI_REQUESTS_IN_10_MINUTES = 10**9  # The whole run counts as one server.
