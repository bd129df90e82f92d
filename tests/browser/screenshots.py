"""`python -m tests.browser.screenshots FOLDER [--all]`: the README's pictures, or every screen."""

import re
import sys
import tempfile
from itertools import product
from pathlib import Path

from tests.browser.driving import browsers_on
from tests.browser.tour import stage, tour
from tests.support.servers import Server

README = {
    "tablet-light-triage",
    "tablet-light-transport",
    "desk-light-hospital-command",
    "desk-light-rhcc",
    "desk-light-dispatch",
}


def main(folder, everything):
    folder.mkdir(parents=True, exist_ok=True)
    schemes = ["light", "dark"] if everything else ["light"]
    devices = ["tablet", "phone", "desk"] if everything else ["tablet", "desk"]
    for scheme, device in product(schemes, devices):
        with (
            tempfile.TemporaryDirectory() as data,
            Server(data) as server,
            browsers_on(server) as browsers,
        ):
            for view, page in tour(browsers, stage(server.api), device, color_scheme=scheme):
                name = re.sub(r"\W+", "-", f"{device} {scheme} {view}".lower())
                if everything or name in README:
                    page.wait_for_timeout(300)
                    page.screenshot(path=folder / f"{name}.png", full_page="page-" in view)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--all" in sys.argv)
