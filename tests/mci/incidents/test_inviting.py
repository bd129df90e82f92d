"""Codes, joining, and cutting off."""

from base64 import b64decode
from datetime import timedelta

import pytest
from django.db.models import F
from django.test import Client

from mci.accounts._models import Guest, GuestCode
from mci.accounts.models import Account
from mci.incidents import _inviting
from mci.site.chores import purge
from tests.support.api import FIELD, LEAD, MUTUAL_AID, RECEIVING, Scene
from tests.support.guests import code_of, cut_off, invite, present
from tests.support.pdf import pdf_text

GUEST = "guest"


def browser(user):
    client = Client()
    client.force_login(Account.objects.get(username=user))
    return client


def test_all_of_command_shows_one_code_and_its_link_keeps_it_from_the_server(api, scene, settings):
    settings.MCI_URL = "https://mci.example.org/"
    shown = api.post(f"{scene.path}guest-codes/", {}).json()
    assert shown["link"] == f"https://mci.example.org/join/#{shown['code']}"
    assert b"<svg" in b64decode(shown["qr"].partition(",")[2])
    assert code_of(scene, by=LEAD) == shown["code"] != code_of(Scene(api).declared())
    assert api.post(f"{scene.path}guest-codes/", {}, user=MUTUAL_AID).status_code == 403
    assert present(api, shown["code"].lower().replace("-", " ")).status_code == 200


def test_a_code_lasts_a_day_and_is_not_shown_when_half_of_that_is_gone(api, scene):
    first = code_of(scene)
    GuestCode.objects.update(made_at=F("made_at") - timedelta(hours=13))
    second = code_of(scene)
    assert (second != first, present(api, first).status_code) == (True, 200)
    GuestCode.objects.update(made_at=F("made_at") - timedelta(hours=12))
    assert [present(api, code).status_code for code in (first, second)] == [401, 200]


def test_guessing_holds_up_that_address_and_nobody_who_is_in(api, scene):
    invite(scene, GUEST)
    code = code_of(scene)
    assert {present(api, f"AAAA-AAA{n}").status_code for n in range(10)} == {401}
    assert present(api, code).json()["error"]["code"] == "throttled"
    form = {"code": code, "crew": "Racine Medic 2"}
    assert b"Too many wrong tries" in Client().post("/join/", form).content
    assert Client().post("/join/", form, REMOTE_ADDR="192.0.2.7").status_code == 302
    assert api.get(scene.path, user=GUEST).status_code == 200


def test_a_retry_is_the_same_guest(api, scene):
    code = code_of(scene)
    assert {present(api, code).status_code for _ in range(3)} == {200}
    assert [event["type"] for event in scene.events()] == ["declare", "join"]
    phone, form = Client(), {"code": code, "crew": "Racine Medic 2"}
    for _ in range(2):
        assert phone.post("/join/", form, follow=True).request["PATH_INFO"] == "/field/"
    assert Guest.objects.count() == 2


def test_one_code_lets_in_only_so_many(api, scene, monkeypatch):
    monkeypatch.setattr(_inviting, "MOST_FOR_ONE_CODE", 2)
    code = code_of(scene)
    assert [present(api, code, unit=unit).status_code for unit in "123"] == [200, 200, 403]


@pytest.mark.parametrize(
    ("line", "agency", "unit"),
    [
        ("Kenosha Medic 5", "Kenosha", "Medic 5"),
        (" Pleasant  Prairie FD Engine 12B", "Pleasant Prairie FD", "Engine 12B"),
        ("Salem Lakes, Air Truck", "Salem Lakes", "Air Truck"),
        ("Bristol 5241", "Bristol", "5241"),
    ],
)
def test_one_typed_line_gives_both(scene, line, agency, unit):
    Client().post("/join/", {"code": code_of(scene), "crew": line})
    assert list(Guest.objects.values_list("agency", "unit")) == [(agency, unit)]


def test_the_page_says_what_is_wrong_and_keeps_what_was_typed(scene):
    page = Client().post("/join/", {"code": code_of(scene), "crew": "<b>Kenosha"}).content.decode()
    assert "Give both your agency and your unit" in page
    assert 'value="&lt;b&gt;Kenosha"' in page


def test_someone_with_an_account_joins_as_themselves(scene):
    tablet = browser(MUTUAL_AID)
    assert tablet.post("/join/", {"code": code_of(scene)})["Location"] == f"/?incident={scene.id}"
    assert tablet.get("/api/v1/me/").json()["username"] == MUTUAL_AID
    assert not Guest.objects.exists()


@pytest.mark.parametrize("agency", ["", "x" * 61, "a\nb", "\u202eDF eenruG"])
def test_an_agency_is_one_short_printable_line(api, scene, agency):
    assert present(api, code_of(scene), agency).json()["error"]["detail"].startswith("agency:")


def test_the_longest_name_fits_and_its_slug_keeps_the_unit(api, scene):
    slug = invite(scene, GUEST, agency="Côte " * 11 + "Nord", unit="Advanced Life Support 214")
    assert (slug[:11], slug[-21:-9], len(slug) <= 50) == ("guest-Cote-", "-Support-214", True)
    assert invite(scene, GUEST, agency="消" * 60, unit="防" * 40).startswith("guest-")


def test_cutting_one_off_ends_it_and_the_code_and_can_be_undone(api, scene):
    slug, code = invite(scene, GUEST), code_of(scene)
    invite(scene, "other", unit="Medic 6")
    listed = cut_off(scene, slug).json()
    assert [(one["unit"], one["cut_off"]) for one in listed["guests"]] == [
        ("Medic 5", True),
        ("Medic 6", False),
    ]
    assert (listed["invitation"], present(api, code).status_code) == (None, 401)
    assert [api.get(scene.path, user=user).status_code for user in (GUEST, "other")] == [401, 200]
    assert cut_off(Scene(api).declared(), slug, cut=False).status_code == 404
    assert cut_off(scene, FIELD).status_code == 404
    cut_off(scene, slug, cut=False)
    scene.do("triage", by=GUEST, tag="A1", category="red")


def test_a_guest_is_named_on_the_record_as_text_and_is_in_no_list(api, scene):
    before = api.get("reference/").json(), api.get("incidents/").json()["directory_at"]
    slug = invite(scene, GUEST, agency="Gurnee FD", unit="<i>#M1")
    scene.depart(RECEIVING, "A1", category="red", by=GUEST)
    scene.do("all_clear")
    assert (api.get("reference/").json(), api.get("incidents/").json()["directory_at"]) == before

    record = browser(FIELD).get(f"/incidents/{scene.id}/").content.decode()
    assert "Guest: Gurnee FD &lt;i&gt;#M1" in record
    assert f"?organization={slug}" in record
    for whose in (slug, RECEIVING):
        form = api.get(f"{scene.path}forms/ics-214.pdf?organization={whose}")
        assert "Guest: Gurnee FD <i>#M1" in pdf_text(form.content)

    lists = ["accounts/account/", "accounts/account/add/", "accounts/token/", "alerts/channel/add/"]
    pages = [browser("admin").get(f"/admin/{path}") for path in lists]
    pages += [browser(LEAD).get(path) for path in ("/directory/", "/reports/")]
    assert {(page.status_code, b"Guest" in page.content) for page in pages} == {(200, False)}

    assert [str(incident.pk) for incident in purge(days=0)] == [scene.id]
    assert scene.events()[-2]["organization"] == slug
