"""The call log, the monthly report, and an agency's own plans."""

import io
import json
import re
import uuid

import openpyxl
import pytest

from dispatch.catalog import examples, read_plan
from dispatch.engine import respond
from dispatch.models import Call, Dispatcher, OwnPlan
from hospitals.models import Organization
from mci.accounts.models import Account
from mci.site.chores import purge
from tests.support.api import PASSWORD, ago, sign_in
from tests.support.servers import ROOT

pytestmark = pytest.mark.django_db

JULY = "2025-07-10T12:00:00-05:00"
OVERRIDE = {"sent": "=1+1", "reason": "The caller went quiet"}


def log(api, code="29D1", id=None, user="dispatcher", **fields):
    body = json.dumps({"plan": "kern-2019", "code": code, **fields})
    return api.request("PUT", f"dispatch/calls/{id or uuid.uuid4()}/", body, user=user).json()


def follow_up(api, call, user="dispatcher", **news):
    return api.post(f"dispatch/calls/{call['id']}/", news, user=user).json()


def recent(api, user="dispatcher"):
    return api.get("dispatch/calls/", user=user).json()["calls"]


@pytest.fixture
def desk(client):
    sign_in(client, "dispatcher")
    return client


@pytest.fixture
def neighbor():
    center = Organization.objects.get(slug="foxcom")
    account = Account(username="neighbor", role="dispatcher", organization=center)
    account.set_password(PASSWORD)
    account.save()
    return account.username


def test_a_call_is_logged_once_with_its_response(api):
    call = log(api, "17b1", place="12 Drill Lane", answers={"hot_authorized": "true"})
    assert (call["code"], call["response"]["priority"]) == ("17-B-1", 2)
    assert log(api, "17b1", id=call["id"]) == call
    assert recent(api) == [call]


def test_a_call_that_the_plan_cannot_answer_is_still_logged(api):
    assert [
        (c["code"], c["response"]) for c in (log(api, "99z"), log(api, answers={"staged": "x"}))
    ] == [*(("99z", None), ("29D1", None))]


def test_an_answer_to_a_question_that_is_gone_spoils_nothing(api):
    assert log(api, answers={"gone": "true"})["response"]["priority"] == 1


def test_overrides_and_notifications_are_kept_and_safe_to_repeat(api):
    call = log(api)
    (clock,) = call["response"]["clocks"]
    first = follow_up(api, call, override=OVERRIDE, notified={clock: ago(seconds=9)})
    assert follow_up(api, call, override=OVERRIDE, notified={clock: ago()}) == first
    later = follow_up(api, call, override=OVERRIDE | {"sent": "Two engines"})
    assert [(one["sent"], one["by"]) for one in later["overrides"]] == [
        *(("=1+1", "dispatcher"), ("Two engines", "dispatcher"))
    ]
    assert (
        "override.reason"
        in follow_up(api, call, override=OVERRIDE | {"reason": " "})["error"]["detail"]
    )


def test_another_agency_sees_and_changes_nothing(api, client, desk, neighbor):
    call = log(api, place="12 Drill Lane")
    desk.post("/dispatch/plans/", {"copy": "boston-2015"})
    expiries = {"certificate_expires": "2030-01-01", "cpr_expires": "2030-01-01"}
    person = Dispatcher.objects.create(organization=Call.objects.get().organization, **expiries)
    assert recent(api, neighbor) == []
    assert log(api, id=call["id"], user=neighbor)["error"]["code"] == "id_reused"
    assert follow_up(api, call, neighbor, struck=True)["error"]["code"] == "not_found"
    theirs = f"dispatch/plans/{OwnPlan.objects.get().slug}/codes/SHOT/"
    assert [api.get(theirs, user=user).status_code for user in ("dispatcher", neighbor)] == [
        200,
        404,
    ]
    sign_in(client, neighbor)
    assert client.get(f"/dispatch/plans/{OwnPlan.objects.get().slug}/").status_code == 404
    assert client.get(f"/dispatch/roster/{person.pk}/").status_code == 404
    assert client.get("/dispatch/roster/").context["rows"] == []
    assert len(client.get("/dispatch/plans/").context["plans"]) == 4
    assert len(client.get("/dispatch/activity/").context["sheets"]["Activity"]) == 1


def test_the_monthly_report(api, desk):
    for code in ["29D1", "29d01", "29D0", "29B1", "4O1", "25B3V", "99z"]:
        call = log(api, code, at=JULY)
    log(api, "29D1", at="2025-08-01T04:59:00Z")  # Still July in the region.
    log(api, "29D1", at="2025-08-01T05:00:00Z")
    log(api, "29D1", at=JULY, drill=True)
    follow_up(api, log(api, "29D1", at=JULY), struck=True)
    follow_up(api, log(api, "29D1", at=JULY), override=OVERRIDE)
    assert call["response"] is None

    book = openpyxl.load_workbook(
        io.BytesIO(desk.get("/dispatch/activity/?month=2025-07&xlsx").content)
    )
    assert [(row[1], *row[3:]) for row in book["Activity"].values] == [
        ("Card", "Level", "Determinant", "Suffix", "Calls", "Overrides"),
        (4, "Omega", 1, None, 1, 0),
        (25, "Bravo", 3, "V", 1, 0),
        (29, "Bravo", 1, None, 1, 0),
        (29, "Delta", 0, None, 1, 1),
        (29, "Delta", 1, None, 4, 1),
        (None, None, None, None, 1, 0),
    ]
    sent = {cell.value: cell.data_type for cell in book["Overrides"]["D"]}
    assert (book["Overrides"].max_row, sent["=1+1"]) == (3, "s")
    assert dict(book["Totals"].values)["Calls"] == 9
    for month in ("July", "0001-01", ""):
        assert "such as 2026-07" in desk.get(f"/dispatch/activity/?month={month}&xlsx").text


def test_the_purge_takes_places_and_free_text_and_leaves_the_counts(api):
    follow_up(api, log(api, place="12 Drill Lane", at=ago(days=366)), override=OVERRIDE)
    log(api, place="14 Drill Lane", at=ago(days=364))
    purge(365)
    assert [(call.code, call.place, call.is_override) for call in Call.objects.all()] == [
        *(("29-D-1", "14 Drill Lane", False), ("29-D-1", "[purged]", True))
    ]
    follow_up(api, {"id": Call.objects.last().pk}, override=OVERRIDE)
    purge(365)
    assert "quiet" not in str(Call.objects.values())


def test_the_manuals_example_rule_works():
    rule = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/dispatch.md").read_text(), re.DOTALL)[1]
    plan = read_plan(f"{examples()['bc-2007']}rules:\n{rule}")
    clocks = [
        respond(plan, code, victims, {}).clocks
        for code, victims in [("29B1", 3), ("29B1", 2), ("29A1", 3)]
    ]
    assert clocks == [{"Page the shift commander": 120}, {}, {}]


def test_an_agency_copies_edits_and_chooses_a_plan(api, desk, look_up):
    page = desk.post("/dispatch/plans/", {"copy": "bc-2007"})["Location"]
    slug = page.split("/")[-2]
    before = log(api, plan=slug)
    text = examples()["bc-2007"].replace("29-D-1: [hot, false, HLA", "29-D-1: [hot, false, BLS")
    assert desk.post(page, {"text": text.replace("\n", "\r\n"), "version": 1}).status_code == 302
    assert [look_up(plan, "29D1")["resource"] for plan in (slug, "bc-2007")] == ["BLS", "HLA"]
    assert recent(api) == [before]

    assert (
        "Someone else has saved"
        in desk.post(page, {"text": examples()["bc-2007"], "version": 1}).text
    )
    desk.post("/dispatch/plans/", {"choose": slug})
    assert api.get("dispatch/plans/", user="dispatcher").json()["chosen"] == slug


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("grammar: words", "grammar: [words", "Line "),
        ("grammar: words", "grammar: morse", "grammar: Input should be"),
        ("      CHOKE: [", "      CARST: [", "CARST is there twice"),
        ("      CHOKE: [", "      carst: [", "Row carst is there twice"),
        ("      CHOKE: [", "      COUGH: [", "its card is not under cards"),
        ("CHOKE: [boston_ems]", "CHOKE: []", "Row CHOKE needs a value"),
        ("CARST: [boston_ems]", "CARST: [^]", "Row CARST needs a value"),
        ("city_incident: true}", "city_incidnt: true}", "Rule 2.1: city_incidnt is no question"),
        ("private_unit: available}", "private_unit: free}", "private_unit cannot be free"),
        ("set: {ambulance: private}", "set: {ambulanse: private}", "ambulanse is not under fields"),
        ("fields:\n", "fields:\n  rules: {label: X}\n", "The name rules is taken"),
        (
            "set: {ambulance: private}",
            "set: {ambulance: privat}",
            "Rule 2.4.1: ambulance cannot be",
        ),
        ("when: {card: CARST}", "when: {suffix: e}", "Rule 1.2: suffix cannot be e"),
        ("grammar: words", "grammar: &a words\nx: *a", "* is not allowed"),
        ("grammar: words", "grammar: !!python/name:os.getcwd", "Line "),
        ("grammar: words", "grammar: !!int words", "not plain YAML"),
        ("grammar: words", "grammar: " + "[" * 5000, "not plain YAML"),
    ],
    ids=lambda text: text[:25],
)
def test_a_faulty_edit_is_explained_and_not_lost(desk, old, new, cause):
    page = desk.post("/dispatch/plans/", {"copy": "boston-2015"})["Location"]
    text = examples()["boston-2015"].replace(old, new, 1)
    form = desk.post(page, {"text": text, "version": 1}).context["form"]
    assert cause in form.errors["text"][0]
    assert form["text"].value() == text
    assert OwnPlan.objects.get().text.replace("Copy of ", "") == examples()["boston-2015"]


def test_an_edit_that_leaves_a_code_with_no_response_is_refused(desk):
    page = desk.post("/dispatch/plans/", {"copy": "kern-2019"})["Location"]
    text = examples()["kern-2019"].replace("level: [D, E]", "level: [D]")
    assert "No rule gives 1-E-1 a response" in desk.post(page, {"text": text, "version": 1}).text
