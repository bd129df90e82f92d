"""How an import's time grows with its rows, and how long another incident waits meanwhile."""

import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from time import sleep
from typing import Any

from lxml import html  # type: ignore[import-untyped]

from benchmarks.crowd import new_patient, post
from benchmarks.setup import seconds, served, verdict
from tests.support.api import FIELD, MUTUAL_AID, PASSWORD, Scene
from tests.support.servers import MCI

FEW, MANY = 1000, 10_000


def roster(rows: int) -> str:
    lines = (f"{100_000 + n},Drill,Child {n},11/23/2015,5\n" for n in range(rows))
    return f"Student #,Last,First,DOB,Grade\n{''.join(lines)}"


def submit(server: Any, path: str, page: Any, **fields: str) -> Any:
    """Posts the page's first form, as a browser would."""
    data: dict[str, list[str]] = {}
    for name, value in html.fromstring(page.text).xpath("//main//form")[0].form_values():
        data.setdefault(name, []).append(value)
    return server.http.post(path, data=data | fields, timeout=None)


def by_page(server: Any, rows: int) -> None:
    path = f"/import/roster/{Scene(server.api).declared().id}/"
    preview = submit(server, path, server.http.get(path), pasted=roster(rows))
    assert f"{rows} imported" in submit(server, path, preview, apply="").text


def by_command(server: Any, rows: int) -> None:
    file = Path(server.data) / "roster.csv"
    file.write_text(roster(rows))
    about = ["--incident", Scene(server.api).declared().id, "--user", FIELD]
    command = [*MCI, "import_roster", file, *about, "--data", server.data]
    printed = subprocess.check_output(command, env=server.env)
    assert f"{rows} imported".encode() in printed


def meanwhile(server: Any, work: Callable[[], None]) -> tuple[float, list[float]]:
    """Its time, and that of each entry that a crew made in another incident during it."""
    other, waits = Scene(server.api).declared(), []
    with ThreadPoolExecutor() as pool:
        importing = pool.submit(seconds, work)
        while not importing.done():
            waits.append(seconds(partial(post, server, other, [new_patient()], MUTUAL_AID)))
            sleep(0.2)
    return importing.result(), waits


def main() -> bool:
    with served("embedded") as server:
        server.api.token(MUTUAL_AID)
        server.http.get("/sign-in/")
        token = server.http.cookies["csrftoken"]
        given = {"username": FIELD, "password": PASSWORD, "csrfmiddlewaretoken": token}
        server.http.post("/sign-in/", data=given)
        few, _ = meanwhile(server, partial(by_page, server, FEW))
        runs = {
            f"{MANY:,} rows by the page": meanwhile(server, partial(by_page, server, MANY)),
            f"{MANY // 2:,} by command": meanwhile(server, partial(by_command, server, MANY // 2)),
        }
    print(f"\n{FEW:,} rows by the page take {few:.1f} s")
    held = []
    for name, (taken, waits) in runs.items():
        print(
            f"{name} take {taken:.1f} s. Another incident's {len(waits)} entries took "
            f"{median(waits) * 1000:.0f} ms each, and the slowest {max(waits) * 1000:.0f} ms"
        )
        share = max(waits) / taken
        held += [verdict(f"it waited {share:.3f} of the import (at most 0.05)", share <= 0.05)]
    growth = next(iter(runs.values()))[0] / few
    claim = f"ten times the rows take {growth:.1f} times as long (at most 15)"
    return all([*held, verdict(claim, growth <= 15)])
