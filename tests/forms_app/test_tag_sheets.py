import re
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest
from django.apps import apps

from tests.support.api import FIELD, LEAD, sign_in
from tests.support.pdf import pdf_text


def printed(api, query, **options):
    text = pdf_text(api.get(f"tags.pdf?{query}", **options).content)
    return re.findall(r"(\w+) Red Yellow", text)


def test_no_number_is_printed_twice_whatever_the_letters_or_the_agency(api):
    assert printed(api, "count=2") == ["T0001", "T0002"]
    assert printed(api, "count=2&prefix=hp", user=LEAD) == ["HP0003", "HP0004"]


def test_numbers_that_are_asked_for_are_printed_and_then_skipped(api):
    for _ in range(2):
        assert printed(api, "first=3&count=2") == ["T0003", "T0004"]
    assert printed(api, "count=3") == ["T0005", "T0006", "T0007"]
    assert printed(api, "count=2") == ["T0001", "T0002"]
    assert printed(api, "count=1") == ["T0008"]


def test_digits_in_the_prefix_make_no_second_copy_of_a_tag(api):
    assert printed(api, "first=10001&count=1") == ["T10001"]
    assert printed(api, "prefix=T1&count=1") == ["T10002"]


def test_the_pages_form_asks_for_no_number(api, client):
    sign_in(client, FIELD)
    (box,) = re.findall(r'<input name="first"[^>]*>', client.get("/incidents/").text)
    assert ("value=" in box, "required" in box) == (False, False)
    assert [printed(api, "prefix=T&first=&count=1") for _ in range(2)] == [["T0001"], ["T0002"]]


def test_an_upgraded_installation_starts_above_what_one_printing_could_hold(api):
    import_module("forms_app.migrations.0002_printed_tags").skip_what_may_be_printed(apps, None)
    assert printed(api, "count=1") == ["T1801"]


@pytest.mark.server
def test_requests_at_one_moment(server):
    server.api.token(FIELD)
    with ThreadPoolExecutor(8) as pool:
        sheets = list(pool.map(lambda _: printed(server.api, "count=3"), range(8)))
    assert sorted(tag for sheet in sheets for tag in sheet) == [f"T{n:04}" for n in range(1, 25)]
