"""From an imported file to the printed form."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.browser.driving import DESK, PHONE, button, go, item, join, region, scan, settled, tap
from tests.support.api import FIELD, RECEIVING, Scene
from tests.support.pdf import pdf_text


def declare(page, patients, kind):
    page.get_by_role("textbox", name="About how many").fill(str(patients))
    page.get_by_label(kind).check()
    tap(page, re.compile("^Declare"))
    settled(page)
    go(page, "Patients")


def import_file(page, name, content, people):
    page.get_by_role("link", name="Import a file").click()
    page.get_by_label("File").set_input_files({"name": name, "mimeType": "", "buffer": content})
    tap(page, "Preview")
    expect(region(page, "What was read").locator("tbody tr")).to_have_count(people)
    tap(page, f"Import {people}")
    page.get_by_role("link", name="Back to your screen").click()


def finish_and_print(page, form):
    go(page, "Command", "All Clear")
    button(page.locator(".card"), "All Clear").click()
    settled(page)
    page.get_by_role("link", name="All forms").click()
    return pdf_text(
        page.request.get(page.get_by_role("link", name=form).get_attribute("href")).body()
    )


def test_a_40_child_category_b_bus_accident_and_its_after_action_report(browsers):
    page = browsers.open(FIELD)
    declare(page, 5, "School bus")
    rows = "".join(f"Drill;Niño {n:02};3\r\n" for n in range(1, 41))
    import_file(page, "bus.csv", f"Bus 12\r\nLast;First;Grade\r\n{rows}".encode("cp1252"), 40)
    expect(page.get_by_role("heading", name="40 of 40 not accounted for")).to_be_visible()

    tap(page, "B: minor injuries only")
    for child in ("Niño 01", "Niño 02"):
        item(page, child).click()
    tap(page, "Injured", "Pick unchecked (38)", "Uninjured", "Pick injured (2)", "Send")
    page.get_by_label("Unit").fill("Medic 1")
    item(region(page, "Hospital"), re.compile("^Vista East")).click()
    tap(page, "Depart: 2 patients to Vista East")

    settled(page)
    page.context.set_offline(True)
    go(page, "Patients")
    item(page, "Niño 03").click()
    tap(page, "Release")
    expect(page.get_by_role("alert")).to_contain_text("no physician's approval")
    page.get_by_label("Their name").fill("Drill Parent")
    tap(page, "Release anyway")
    expect(item(page, "Niño 03")).to_contain_text("Against policy")

    page.context.set_offline(False)
    settled(page)
    page.get_by_label("ED physician").fill("Drill Physician")
    tap(page, "Record approval", "Pick uninjured (37)", "Release", "A school official")
    page.get_by_label("Their name").fill("Drill Principal")
    tap(page, "Record the release")
    expect(page.get_by_role("heading", name="All 40 accounted for")).to_be_visible()

    text = finish_and_print(page, "School Bus Accident Log")
    assert "On the roster 40 Transported 2 Released 38 Not accounted for 0" in text
    assert (text.count("Niño"), text.count("Drill Principal"), text.count("AGAINST POLICY")) == (
        40,
        37,
        1,
    )

    page.get_by_role("link", name="Write our After-Action Report").click()
    page.get_by_label("How did the field").fill("By phone")
    expect(page.get_by_text("Draft saved")).to_be_visible()
    page.context.set_offline(True)
    page.get_by_label("difficulties with triage").fill("None at all")
    expect(page.get_by_text("It is kept on this device")).to_be_visible()
    page.context.set_offline(False)
    page.reload()
    expect(page.get_by_label("difficulties with triage")).to_have_value("None at all")
    expect(page.get_by_text("Draft saved")).to_be_visible()
    colleague = page.context.new_page()
    colleague.goto(page.url)
    colleague.get_by_label("Anything else").fill("More radios")
    expect(colleague.get_by_text("Draft saved")).to_be_visible()
    tap(page, "Submit the report")
    report = pdf_text(
        page.request.get(page.get_by_role("link", name="Print it").get_attribute("href")).body()
    )
    assert "More radios" in report
    for expected in ("communicate? By phone", "triage? None at all", "Vista East 2", "Submitted"):
        assert expected in report


def test_an_80_resident_evacuation(browsers):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Resident", "Room", "Mobility"])
    for number, mobility in enumerate(["Bedbound"] * 10 + ["Walker"] * 30 + ["Ambulatory"] * 40):
        book.active.append([f"Drill Resident {number}", 100 + number, mobility])
    book.save(file)

    page, console = browsers.open(FIELD), browsers.open(RECEIVING, DESK)
    declare(page, 80, "Facility evacuation")
    import_file(page, "census.xlsx", file.getvalue(), 80)
    expect(region(page, "Census").locator(".item").first).to_contain_text("Resident 40")
    expect(page.get_by_role("link", name="(866) 794-2210")).to_be_visible()

    for resident, color in [("Resident 40", "Green"), ("Resident 41", "Red")]:
        item(page, resident).click()
        tap(page, color)
    expect(item(page, "Resident 41")).to_contain_text("red")
    expect(item(page, "Resident 40")).to_contain_text("green")
    settled(page)

    for group, count, color, unit in [
        ("walking", 40, "Green", "Bus 1"),
        ("needs help", 30, "Green", "Van 1"),
        ("cannot walk", 10, "Yellow", "Medic 1"),
    ]:
        tap(
            page,
            f"Pick {group} ({count})",
            color,
            "Record sent",
            "Medication sent",
            "Family told",
            f"Send {count}",
        )
        page.get_by_label("Unit").fill(unit)
        if group == "walking":
            tap(page, "Not listed")
            page.get_by_label("Destination").fill("Drill Care")
        elif group == "needs help":
            tap(page, "Drill Care")
        else:
            item(region(page, "Hospital"), re.compile("^Condell")).click()
        tap(page, re.compile(f"^Depart: {count} patients"))
        go(page, "Patients")

    tap(region(console, "Inbound"), "Arrived")
    go(page, "Transport", "En route")
    for unit in ("Bus 1", "Van 1"):
        tap(page.locator(".list > li").filter(has_text=unit), "Arrived")
    go(page, "Patients")
    expect(page.get_by_role("heading", name="All 80 confirmed arrived")).to_be_visible()

    text = finish_and_print(page, "HICS 255")
    assert "On the census 80 Arrival confirmed 80" in text
    assert (text.count("Drill Care"), text.count("Condell"), text.count("Yes Yes Yes")) == (
        70,
        10,
        80,
    )


def test_a_name_entered_offline_is_found_and_not_left_on_the_device(browsers, scene):
    scene.depart(RECEIVING, "A1", category="red")
    page = join(browsers.open(FIELD))
    page.context.set_offline(True)
    go(page, "Patients")
    scan(page, "A1")
    page.get_by_text("Name and record").click()
    page.get_by_label("Name", exact=True).fill("Zoë Drillpatient")
    page.get_by_label("Name is from").fill("A friend")
    tap(page, "Save")
    page.context.set_offline(False)
    settled(page)
    expect(page.get_by_label("Name", exact=True)).to_have_value("Zoë Drillpatient")
    assert "Drillpatient" not in page.evaluate("JSON.stringify(localStorage)")

    desk = browsers.open("evanston", DESK)
    desk.goto("/find/")
    desk.get_by_label("Name, or").fill("zoe drilpatient")
    tap(desk, "Search")
    expect(desk.locator("article")).to_contain_text(
        re.compile("Unconfirmed.*A friend.*En route to Condell", re.DOTALL)
    )


def test_a_census_by_hand_on_a_phone(browsers):
    page = browsers.open(FIELD, PHONE)
    declare(page, 20, "Facility evacuation")
    page.get_by_label("Add someone").fill("Drill Ana")
    page.get_by_label("Room").fill("12")
    tap(page, "Add")
    settled(page)
    expect(item(page, "Drill Ana")).to_contain_text("room 12")
    tap(page, re.compile("^Open"))
    page.get_by_text("Name and record").click()
    sheet = page.get_by_role("dialog")
    sheet.get_by_label("Room").fill("14")
    tap(sheet, "Save", "Close")
    expect(item(page, "Drill Ana")).to_contain_text("room 14")

    item(page, "Drill Ana").click()
    page.locator("main").evaluate("main => main.scrollTo(0, 0)")
    for name in ("Pick immediate danger (0)", "Pick none", "Green", "Send 1"):
        expect(button(page, name)).to_be_in_viewport(ratio=1)
    tap(page, "Green", "Send 1", "Not listed")
    expect(page.get_by_label("Destination")).to_be_focused()
    expect(page.get_by_label("Destination")).to_be_in_viewport(ratio=0.9)


def test_all_clear_names_children_whom_only_the_driver_counted(browsers, server):
    scene = Scene(server.api).declared(school_bus=True, bus_category="B", bus_riders=3)
    scene.do("enroll", roll="bus", tag="P1", injured=False)
    page = join(browsers.open(FIELD))
    go(page, "Transport")
    expect(button(page, "Waiting 0")).to_be_visible()
    go(page, "Command", "All Clear")
    expect(page.get_by_text("the driver counted 2 more")).to_be_visible()


def test_sending_a_group_that_has_left_warns_once(browsers, server):
    scene = Scene(server.api).declared(scale="evacuation")
    tags = [f"P{number}" for number in range(5)]
    for tag in tags:
        scene.do("enroll", roll="census", tag=tag)
    scene.depart(RECEIVING, *tags, category="green")
    page = join(browsers.open(FIELD, PHONE))
    go(page, "Patients")
    tap(page, "Pick those who left (5)", "Send 5")
    expect(page.get_by_role("alert")).to_have_text("5 of them have already left.")
