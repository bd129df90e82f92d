import pytest

from forms_app.after_action import duty
from mci.accounts.models import Account
from mci.incidents.models import Announcement
from tests.support.api import (
    FIELD,
    LEAD,
    MUTUAL_AID,
    RECEIVING,
    Scene,
    ago,
    passengers,
    sign_in,
)
from tests.support.pdf import pdf_text

USERS = [FIELD, MUTUAL_AID, LEAD, RECEIVING, "vista-east", "lovell", "st-francis", "rhcc"]


def ended(api, **declared):
    scene = Scene(api).declared(**declared)
    scene.do("open_poll", hospitals=["lovell"], by=LEAD)
    scene.depart(RECEIVING, "A1", "A2", category="red", by=MUTUAL_AID)
    scene.do("arrive", hospital=RECEIVING, patients=passengers("W"), mode="walk_in")
    assert owing(api) == set()
    scene.do("all_clear")
    return scene


def owing(api):
    return {user for user in USERS if api.get("reports/due/", user=user).json()["reports"]}


def as_user(client, user):
    sign_in(client, user)
    return client


def test_each_organization_that_took_part_owes_one(api, client):
    scene = ended(api)
    assert owing(api) == {FIELD, MUTUAL_AID, LEAD, RECEIVING}
    assert as_user(client, "lovell").get(f"/reports/{scene.id}/").status_code == 403


def test_a_drill_owes_them_at_any_scale(api):
    ended(api, estimated_patients=6, drill=True)
    assert FIELD in owing(api)


def test_a_small_incident_owes_one_only_on_request(api, client):
    scene = ended(api, estimated_patients=6)
    assert owing(api) == set()
    ask = f"/reports/{scene.id}/{FIELD}/ask/"
    assert as_user(client, RECEIVING).post(ask).status_code == 403
    as_user(client, LEAD).post(ask)
    assert owing(api) == {FIELD}


def test_drafts_merge_and_submitting_freezes_a_copy(api, client):
    scene = ended(api, description="Drill crash")
    page, json = f"/reports/{scene.id}/", {"Accept": "application/json"}
    as_user(client, FIELD).post(page, {"mode": "MERCI radio"}, headers=json)
    client.post(page, {"triage": "#Too few *tags*"}, headers=json)
    client.post(page, {"log_form": "Yes", "submit": ""})

    scene.do("triage", tag="LATE", category="green")
    assert client.post(page, {"mode": "Changed"}, headers=json).status_code == 409
    assert "communicate? Changed" in client.post(page, {"mode": "Changed", "submit": ""}).text
    text = pdf_text(api.get(f"{scene.path}forms/after-action.pdf").content)
    for expected in [
        "Total patients 3 Red 2",
        "X Medium scale",
        "contact first? Highland Park Hospital",
        "communicate? MERCI radio",
        "triage? #Too few *tags*",
        "how many? Condell 3 (1 not by EMS)",
        "log form used? Yes",
        "State Submitted",
    ]:
        assert expected in text
    assert FIELD not in owing(api)


def test_who_sees_who_owes_one_and_who_reads_it(api, client):
    scene = ended(api)
    as_user(client, FIELD).post(f"/reports/{scene.id}/", {"mode": "Radio"})

    def readers():
        by_page = {
            u
            for u in USERS
            if as_user(client, u).get(f"/reports/{scene.id}/{FIELD}.pdf").status_code == 200
        }
        route = f"{scene.path}forms/after-action.pdf?organization={FIELD}"
        assert by_page == {user for user in USERS if api.get(route, user=user).status_code == 200}
        return by_page

    assert readers() == {FIELD}
    as_user(client, FIELD).post(f"/reports/{scene.id}/", {"submit": ""})
    assert readers() == {FIELD, LEAD, "rhcc"}
    assert [
        u for u in (RECEIVING, LEAD, "rhcc") if "Zion" in as_user(client, u).get("/reports/").text
    ] == [LEAD, "rhcc"]
    Account.objects.filter(username=LEAD).update(ems_coordinator=False)
    assert readers() == {FIELD, "rhcc"}


@pytest.mark.parametrize(("hours", "reminded"), [(23, False), (25, True), (7 * 24 + 1, True)])
def test_reminders_go_once_to_those_who_still_owe(api, client, hours, reminded):
    scene = ended(api, at=ago(hours=hours))
    as_user(client, FIELD).post(f"/reports/{scene.id}/", {"submit": ""})
    duty.remind()
    duty.remind()
    sent = Announcement.objects.filter(text__contains="After-Action")
    assert sorted(one.organization.slug for one in sent) == [RECEIVING, LEAD, MUTUAL_AID] * reminded


def test_the_review_page(api, client):
    scene = Scene(api).declared(at="2026-07-04T15:00:00Z", description="<b>Crash</b>")
    scene.do(
        "report_capacity", hospital=RECEIVING, red=1, yellow=0, green=0, at="2026-07-04T15:04:00Z"
    )
    scene.depart(RECEIVING, "A1", "A2", category="red", at="2026-07-04T15:12:00Z")
    page = as_user(client, LEAD).get(f"/incidents/{scene.id}/")
    assert ("Last red left", "10:12", "12") in page.context["intervals"]
    assert "2 red against 1" in page.context["deviations"][0][2]
    assert (page.context["chart"].most, "<b>Crash" in page.text) == (2, False)
    replayed = client.get(f"/incidents/{scene.id}/?seq=2")
    assert ("2 of 1" in page.text, "0 of 1" in replayed.text) == (True, True)
