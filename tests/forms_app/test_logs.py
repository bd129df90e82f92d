import pytest

from hospitals.models import Hospital
from tests.support.api import LEAD, Scene, passengers, sign_in
from tests.support.pdf import pdf_pages, pdf_text

pytestmark = pytest.mark.parametrize("form", ["field-log", "ed-log"])


def printed(scene, form):
    answer = scene.api.get(f"{scene.path}forms/{form}.pdf", headers={"Accept": "application/pdf"})
    assert answer["Content-Type"] == "application/pdf"
    return answer.content


def test_the_figures(api, form):
    scene = Scene(api).declared(
        at="2026-07-04T15:14:00Z",
        description="Bus against truck",
        estimated={"red": 2, "yellow": 4, "green": 6},
        closest_hospitals=["lake-forest", "condell"],
        callback="847-555-0100",
    )
    scene.do("open_poll", hospitals=["condell", "lovell"], by=LEAD, at="2026-07-04T15:16:00Z")
    room = {"red": 3, "yellow": 5, "green": 10}
    scene.do("report_capacity", hospital="condell", **room, at="2026-07-04T15:18:00Z")
    scene.depart("condell", "A1", "A2", category="red", at="2026-07-04T15:30:00Z")
    scene.depart("condell", "A3")
    scene.depart(None, "A4", category="green", other_destination="Urgent care")
    scene.do(
        "arrive", hospital="condell", patients=passengers("W", category="green"), mode="walk_in"
    )
    wrong = scene.do("depart", unit="M9", hospital="evanston", patients=passengers("A9"))
    scene.do("strike", command=wrong["id"], reason="")

    text = pdf_text(printed(scene, form))

    for expected in [
        "Date 07/04/2026 Time 10:14 Fire department Gurnee Fire Department",
        "Bus against truck",
        "847-555-0100",
        "X Medium scale",
        "Total to be transported 12 Red 2 Yellow 4 Green 6",
        "1. Lake Forest Hospital \u2013 \u2013 \u2013 0 0 0 0 0",
        "2. Condell Medical Center relayed 10:18 3 5 10 2 0 0 1 1",
        "3. Captain James A. Lovell FHCC polled 10:16, no answer",
        "4. Urgent care \u2013 \u2013 \u2013 0 0 1 0 0",
        "Total 3 5 10 2 0 1 1 1",
        "10:30 Medic 1 Condell A1 (red), A2 (red)",
    ]:
        assert expected in text
    assert "Evanston" not in text
    assert "DRILL" not in text


def test_users_text_stays_text_and_long_text_is_whole(api, form):
    markup = '#panic("x") *bold* $x$ <a> @ref \\ Łódź Жук'
    words = " ".join(f"word{n}" for n in range(450))
    text = pdf_text(printed(Scene(api).declared(description=f"{markup} {words}"), form))
    assert markup in text
    assert all(f"{word} " in text for word in words.split())


@pytest.mark.slow
def test_every_page_of_a_long_drill_is_marked_and_numbered(api, form):
    scene = Scene(api).declared(drill=True)
    for number, hospital in enumerate(Hospital.objects.all()):
        scene.depart(hospital.slug, f"A{number}")
    pages = pdf_pages(printed(scene, form))
    assert len(pages) > 1
    for number, page in enumerate(pages, start=1):
        assert "DRILL" in page
        assert f"Page {number} of {len(pages)}" in page
        assert scene.id[:8].upper() in page
    assert "Patient capability" in pages[1]


def test_tags_are_in_the_order_of_their_numbers(scene, form):
    scene.depart("condell", "R10", "R2", "R1", category="red")
    assert "R1 (red), R2 (red), R10 (red)" in pdf_text(printed(scene, form))


@pytest.mark.slow
def test_the_signature_never_starts_a_page(scene, form):
    signed_on = set()
    for lines in range(0, 16, 2):
        scene.do("revise", description="Bus against truck\n" * lines)
        pages = pdf_pages(printed(scene, form))
        (page,) = [page for page in pages if ": signature" in page]
        assert "Points to remember" in page
        signed_on.add(pages.index(page))
    assert signed_on == {0, 1}


def test_the_hour_that_comes_twice(scene, form):
    scene.depart("condell", "A1", at="2025-11-02T06:50:00Z")
    scene.depart("condell", "A2", at="2025-11-02T07:10:00Z")
    text = pdf_text(printed(scene, form))
    assert 0 < text.index("01:50 CDT") < text.index("01:10 CST")


def test_a_closed_incidents_forms_are_listed_for_those_who_took_part(client, scene, form):
    scene.do("close")
    for user, listed in [(LEAD, True), ("evanston", False)]:
        sign_in(client, user)
        assert (scene.id in client.get("/incidents/").text) == listed
        assert (f"forms/{form}.pdf" in client.get(f"/incidents/{scene.id}/").text) == listed
