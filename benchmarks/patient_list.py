"""The tablet's patient list with 1,000 patients against 50, while it scrolls and updates arrive."""

from statistics import quantiles
from typing import Any

from benchmarks.setup import served, verdict
from tests.browser.driving import browsers_on, go, item, region
from tests.support.api import FIELD, Scene, command

UPDATES = 30
SCROLL = """() => { window.gaps = []; let last = performance.now();
    const main = document.querySelector("main");
    requestAnimationFrame(function frame(now) {
        gaps.push(now - last); last = now;
        const more = main.scrollTop + main.clientHeight < main.scrollHeight - 1;
        main.scrollTop = more ? main.scrollTop + 40 : 0;
        requestAnimationFrame(frame) }) }"""


def frame_gaps(browsers: Any, patients: int) -> list[float]:
    scene = Scene(browsers.server.api).declared(description=f"With {patients} patients")
    scene.post([command("triage_group", tags=[f"P{n}" for n in range(patients)], category="green")])
    page = browsers.open(FIELD)
    item(page, f"With {patients} patients").click()
    go(page, "Patients")
    region(page, "Patients").locator("li").first.wait_for()
    page.evaluate(SCROLL)
    for number in range(UPDATES):
        scene.post([command("triage", tag=f"P{number}", category="yellow")])
        page.wait_for_timeout(1000)
    gaps: list[float] = page.evaluate("gaps")
    page.context.close()
    return gaps[1:]


def main() -> bool:
    with served("embedded") as server, browsers_on(server) as browsers:
        cuts = {count: quantiles(frame_gaps(browsers, count), n=100) for count in (50, 1000)}
    print()
    for count, at in cuts.items():
        print(
            f"{count} patients, ms between frames: "
            f"median {at[49]:.0f}, 95th {at[94]:.0f}, 99th {at[98]:.0f}"
        )
    ratio = cuts[1000][94] / cuts[50][94]
    return verdict(
        f"the 95th percentile frame takes {ratio:.2f} times as long (at most 2)", ratio <= 2
    )
