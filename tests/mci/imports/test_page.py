"""The preview page, posted back as a browser would."""

import pytest
from lxml import html

from tests.support.api import FIELD, sign_in


@pytest.fixture
def post(client, scene):
    sign_in(client, FIELD)

    def post(fields):
        answer = client.post(f"/import/roster/{scene.id}/", fields)
        assert answer.status_code == 200
        return html.fromstring(answer.content)

    return post


def filled(page, /, untick=(), **changes):
    (form,) = page.xpath("//form[.//input[@name='held']]")
    fields = {}
    for name, value in form.form_values():
        if name != "row" or value not in untick:
            fields.setdefault(name, []).append(value)
    return fields | changes


def test_a_changed_column_is_shown_before_it_is_imported(post, listed):
    page = post({"pasted": "Name,Who\nMia Drill,Ava Quill\nPat Drill,Ben Marrow"})
    page = post(filled(page, untick=["3"], apply="", **{"column-1": "name"}))
    assert (listed(), "check it again" in page.text_content()) == ([], True)
    post(filled(page, apply=""))
    assert listed() == ["Ava Quill"]


@pytest.mark.slow
def test_ticks_last_across_the_pages_of_10_000_rows(post):
    rows = "".join(f"Drill Child {number},5\n" for number in range(10_000))
    page = post({"pasted": f"Name,Grade\n{rows}"})
    assert "Import 10000" in page.text_content()
    page = post(filled(page, untick=["2"], page="40"))
    assert "Drill Child 9999" in page.text_content()
    page = post(filled(page, untick=["10001"], page="1"))
    assert "9998 read, 2 left out" in page.text_content()


def test_import_takes_the_rows_of_every_page(post, listed):
    names = [f"Drill Child {number}" for number in range(260)]
    post(filled(post({"pasted": "\n".join(["Name", *names])}), untick=["2"], apply=""))
    assert listed() == names[1:]


def test_a_list_with_no_known_heading_can_be_given_its_columns(post, listed):
    page = post({"pasted": "Alpha,Beta,Yr\nMia Drill,Ava Quill,5"})
    assert "No header row" in page.text_content()
    post(filled(post(filled(page, **{"column-1": "name"})), apply=""))
    assert listed() == ["Ava Quill"]
