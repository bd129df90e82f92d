"""Correcting how a list was read, before it is imported."""

from playwright.sync_api import expect

from tests.browser.driving import PHONE, region, tap
from tests.support.api import FIELD

PASTED = """Name\tKid\tGrade
Stop 1: Elm St
Mia Drill\tAva Drill\t5
Pat Drill\tBen Drill\t6
Al Drill\tCy Drill\t2
"""


def names(scene):
    people = scene.api.get(f"{scene.path}identities/").json()["identities"]
    return sorted((one["name"], one["room"]) for one in people.values())


def test_pasted_text_with_a_column_changed_and_a_row_unticked(browsers, scene):
    page = browsers.open(FIELD)
    page.goto(f"/import/roster/{scene.id}/")
    page.get_by_label("Or paste the list").fill(PASTED)
    tap(page, "Preview")
    expect(region(page, "Left out")).to_contain_text("Stop 1: Elm St")
    expect(region(page, "What was read")).to_contain_text("Mia Drill")

    page.get_by_text("1 column not used").click()
    page.get_by_label("Kid").select_option("Name")
    tap(page, "Preview again")
    page.get_by_label("Row 4").uncheck()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("status")).to_contain_text("2 imported")
    assert names(scene) == [("Ava Drill", "5"), ("Cy Drill", "2")]


def test_a_row_that_was_left_out_is_ticked_and_a_second_list_updates(browsers, scene):
    page = browsers.open(FIELD, PHONE)
    for room, ticks in [(4, ["Row 3"]), (9, [])]:
        page.goto(f"/import/census/{scene.id}/")
        content = f"Name,Room,Status\nEdna Drill,{room},\nFrank Drill,5,Discharged".encode()
        page.get_by_label("File").set_input_files(
            {"name": "census.csv", "mimeType": "", "buffer": content}
        )
        tap(page, "Preview")
        for row in ticks:
            page.get_by_label(row).check()
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_role("status")).to_contain_text("imported")
    assert names(scene) == [("Edna Drill", "9"), ("Frank Drill", "5")]
