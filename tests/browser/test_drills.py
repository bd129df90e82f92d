import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import DESK, counts, region, tap
from tests.support.api import LEAD

pytestmark = pytest.mark.own_server  # A drill plays on by itself.

SOME = re.compile(r"G [1-9]")


def test_a_newcomer_sees_all_three_screens_alive(browsers):
    page = browsers.open(None, DESK)
    tap(page, "Start a drill")
    for name in ["Field tablet", "ECRN console", "RHCC dashboard"]:
        with page.context.expect_page() as opened:
            page.get_by_role("link", name=name).click()
        expect(region(opened.value, "Drill").first).to_be_visible()
        expect(counts(opened.value).nth(2)).to_have_text(SOME)
    field, console, _ = page.context.pages[1:]
    expect(field.get_by_role("navigation", name="Screens")).to_contain_text("Triage")
    expect(region(console, "Capability by hospital")).to_contain_text("Glenbrook")

    tap(page, "Pause")
    expect(page.get_by_text("Paused at")).to_be_visible()
    tap(page, "End the drill")
    expect(field.locator(".summary")).to_contain_text("Closed")


def test_an_ecrn_starts_a_drill_and_is_its_lead(browsers):
    console = browsers.open(LEAD, DESK)
    page = console.context.new_page()
    page.goto("/drills/")
    page.get_by_label("Carbon monoxide").check()
    page.get_by_label("Speed").select_option("60")
    tap(page, "Start the drill")
    tap(console, "Join the drill", "Poll 5 hospitals")
    expect(console.get_by_role("row", name=re.compile("^Condell"))).to_contain_text(
        "Condell, just now"
    )
