"""A relative asks for someone who has not been entered yet."""

from playwright.sync_api import expect

from tests.browser.driving import DESK, region, tap
from tests.support.api import RECEIVING

POLLED_MS = 30_000


def test_an_inquiry_stays_open_and_the_console_is_told(browsers, scene):
    console = browsers.open("evanston", DESK)
    desk = console.context.new_page()
    desk.goto("/find/")
    desk.get_by_label("Name, or").fill("Mr. Bob Drillson")
    tap(desk, "Search")
    expect(desk.get_by_text("Nobody matches.")).to_be_visible()
    desk.get_by_label("Who is asking").fill("Ann Drillson")
    desk.get_by_label("How to reach them").fill("(847) 555-0100")
    tap(desk, "Keep this inquiry open")
    expect(region(desk, "This inquiry")).to_contain_text("Mr. Bob Drillson")
    banner = console.locator("[aria-label=Inquiries]")
    expect(banner).to_be_empty()

    scene.do("arrive", hospital=RECEIVING, patients=[{"tag": "T0017"}])
    scene.do("identify", tag="T0017", name="Robert Drillson")
    scene.do("set_disposition", tag="T0017", disposition="admitted", by=RECEIVING)
    expect(banner).to_contain_text("An open inquiry has a new match", timeout=POLLED_MS)
    assert "Drillson" not in console.content()

    with console.context.expect_page() as opened:
        banner.get_by_role("link").click()
    desk = opened.value
    expect(region(desk, "Open inquiries")).to_contain_text("New match")
    tap(desk, "Show matches")
    expect(region(desk, "This inquiry")).to_contain_text("Ann Drillson · (847) 555-0100")
    for text in ("Robert Drillson", "Likely match", "Admitted at Condell", "Since"):
        expect(region(desk, "Matches")).to_contain_text(text)
    expect(banner).to_be_empty(timeout=POLLED_MS)

    tap(desk, "Close inquiry")
    expect(desk.get_by_role("status")).to_have_text("The inquiry is closed.")
    expect(desk.get_by_text("Drillson")).to_have_count(0)
    tap(desk, "Undo")
    expect(region(desk, "Open inquiries")).to_contain_text("Match seen")
