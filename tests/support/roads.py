"""A made-up street map with a river, and the real OSRM engine serving it on loopback."""

import subprocess
from contextlib import contextmanager
from itertools import product

from tests.support.servers import ROOT
from tests.support.services import free_port, listening, missing, until

ENGINE = ROOT / ".venv/osrm/osrm"

# Streets cover four hospitals, and end at the lake. The river's one bridge is at the south edge.
LATS = [42.24 + row * 0.004 for row in range(41)]
LONS = [-87.98 + column * 0.005 for column in range(33)]
WEST_BANK = 16
RIVER = (LONS[WEST_BANK] + LONS[WEST_BANK + 1]) / 2

# On the west bank. Vista East is nearest, across the river, and Condell is on this side.
SCENE = {"lat": 42.36, "lon": -87.91}
LAKE = {"lat": 42.33, "lon": -87.78}


def street_map():
    def node(row, column):
        return row * len(LONS) + column + 1

    rows, columns = range(len(LATS)), range(len(LONS))
    banks = columns[: WEST_BANK + 1], columns[WEST_BANK + 1 :]
    streets = [
        *([node(row, column) for row in rows] for column in columns),
        *([node(row, column) for column in bank] for row in rows for bank in banks),
        [node(0, WEST_BANK), node(0, WEST_BANK + 1)],
    ]
    lines = [
        f'<node id="{node(row, column)}" lat="{LATS[row]:.4f}" lon="{LONS[column]:.4f}"/>'
        for row, column in product(rows, columns)
    ]
    for number, street in enumerate(streets, start=1):
        nodes = "".join(f'<nd ref="{one}"/>' for one in street)
        lines.append(f'<way id="{number}">{nodes}<tag k="highway" v="secondary"/></way>')
    return "\n".join(['<osm version="0.6">', *lines, "</osm>"])


@contextmanager
def osrm(folder, *options, profile="car"):
    """Yields the server's address."""
    if not (ENGINE / "bin/osrm-routed").exists():
        missing("The OSRM engine was not found. Install it with: make osrm")
    (folder / "river.osm").write_text(street_map())
    lua, prepared = ENGINE / f"share/profiles/{profile}.lua", folder / "river.osrm"
    for program, *arguments in [
        ("osrm-extract", "--profile", lua, folder / "river.osm"),
        ("osrm-partition", prepared),
        ("osrm-customize", prepared),
    ]:
        subprocess.run([ENGINE / "bin" / program, "-l", "ERROR", *arguments], check=True)
    port = free_port()
    serving = ["--algorithm", "mld", "--ip", "127.0.0.1", "--port", str(port), "-l", "ERROR"]
    process = subprocess.Popen([ENGINE / "bin/osrm-routed", *serving, *options, prepared])
    try:
        until(lambda: listening(port))
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()
