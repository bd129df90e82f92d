"""Every field screen on a small phone, on its side, with the keyboard up, and with large text."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import button, enter, go, item, open_on, region, settled, tap
from tests.support.api import FIELD, LEAD, RECEIVING

WAYS = {
    "small": ((360, 640), "100%"),
    "landscape": ((640, 360), "100%"),
    "keyboard": ((360, 340), "100%"),
    "large-text": ((360, 640), "200%"),
}
# What spills from its button, or sticks out of anything but a strip that scrolls sideways.
STICKING_OUT = """() => [...document.querySelectorAll('#screen *')].filter(one => {
    const box = one.getBoundingClientRect();
    const spills = one.matches('button') && one.scrollWidth > one.clientWidth + 2;
    return box.width > 1 && (spills || box.right > innerWidth + 1)
        && !one.closest('.units, .known, .picked, .unseen');
}).map(one => `${one.tagName}.${one.className}: ${one.textContent.slice(0, 30)}`).slice(0, 4)"""


@pytest.mark.parametrize("way", WAYS)
def test_every_screen_fits_and_the_main_path_works(browsers, scene, way):
    size, text = WAYS[way]
    for slug in (RECEIVING, "vista-east"):
        enter(scene, "report_capacity", hospital=slug, red=3, yellow=5, green=8)
    enter(scene, "set_unit", unit="Medic 1", status="staged", kind="als")
    enter(scene, "triage_group", tags=[f"T{n:04}" for n in range(10, 18)], category="yellow")
    page = open_on(browsers, FIELD, scene, size)
    page.evaluate("size => document.documentElement.style.fontSize = size", text)
    too_wide = {}

    def look(name):
        if found := page.evaluate(STICKING_OUT):
            too_wide[name] = found

    page.get_by_label("Scan or type a tag").fill("T0001")
    look("triage")
    button(page.locator(".colors.large"), "Red").click()
    look("triaged")
    go(page, "Transport")
    expect(region(page, "Advised next").first).to_contain_text("T0001")
    look("waiting")
    item(page, "T0001").click()
    look("picked")
    tap(page, "Next: unit and hospital for 1")
    look("where")
    hospitals = region(page, "Hospital").bounding_box()["height"]
    assert hospitals >= 2 * 56
    item(region(page, "Hospital"), "Condell").click()
    tap(page, "Depart: 1 patient to Condell")
    settled(page)
    assert scene.patient("T0001")["hospital"] == RECEIVING

    for view in ("En route", "Staging", "Hospitals", "Patients"):
        go(page, view)
        look(view)
    item(page, "T0010").click()
    look("sheet")
    tap(page, "Close")
    go(page, "Command")
    for view in ("Call", "Details", "Positions", "Messages", "Requests", "Log", "All Clear"):
        go(page, view)
        look(view)
    enter(scene, "send_message", LEAD, to="field", text="Stop sending to us. " * 5, urgent=True)
    expect(region(page, "Urgent")).to_be_visible()
    look("urgent")
    tap(page, "Acknowledge", "Menu")
    look("menu")
    tap(page, "Another incident")
    look("declare")
    assert too_wide == {}
