"""`python -m tests.browser.screenshots FOLDER [--all]`: the README's pictures, or every screen."""

import re
import sys
import tempfile
from pathlib import Path

from tests.browser.driving import PHONE, TABLET, browsers_on
from tests.browser.tour import stage, tour_desks, tour_field
from tests.support.servers import Server

README = {
    "tablet-light-triage",
    "tablet-light-transport",
    "desk-light-hospital-command",
    "desk-light-rhcc",
}


def main(folder, everything):
    folder.mkdir(parents=True, exist_ok=True)
    for scheme in ["light", "dark"] if everything else ["light"]:
        with (
            tempfile.TemporaryDirectory() as data,
            Server(data) as server,
            browsers_on(server) as browsers,
        ):
            stage(server.api)
            tours = {
                "tablet": tour_field(browsers, TABLET, color_scheme=scheme),
                "phone": tour_field(browsers, PHONE, color_scheme=scheme) if everything else [],
                "desk": tour_desks(browsers, color_scheme=scheme),
            }
            for device, tour in tours.items():
                for view, page in tour:
                    name = re.sub(r"\W+", "-", f"{device} {scheme} {view}".lower())
                    if everything or name in README:
                        page.wait_for_timeout(300)
                        page.screenshot(path=folder / f"{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--all" in sys.argv)
