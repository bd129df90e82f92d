import uuid
from datetime import date, timedelta

import pytest

from dispatch.accreditation import bars, reminders, reviews
from dispatch.catalog import find
from dispatch.models import Call, Dispatcher
from mci.accounts.models import Account
from tests.support.api import sign_in

TODAY = date(2025, 7, 9)  # In the period from Monday, June 30, to Sunday, July 13.
RULES = find("kern-2019").accreditation
TRAINED = {"protocol_hours": 8, "practical_hours": 12, "practical_calls": 10}


def days(count):
    return TODAY + timedelta(days=count)


def person(**fields):
    usual = {"certificate_expires": days(300), "cpr_expires": days(300), **TRAINED}
    return Dispatcher(name="Console 1", **usual | fields)


def expired(days_ago, **fields):
    return {"certificate_expires": days(-days_ago), "local_expires": days(30), **fields}


@pytest.mark.parametrize(
    ("fields", "barred_by"),
    [
        ({}, []),
        ({"certificate_expires": TODAY, "cpr_expires": TODAY}, []),
        ({"cpr_expires": days(-1)}, ["CPR"]),
        ({"certificate_expires": days(-1)}, ["IAED", "Local"]),
        (expired(1), ["IAED"]),
        (expired(90, recertified=True), []),
        (expired(91, recertified=True), ["IAED"]),
        (expired(1, recertified=True, local_expires=None), ["Local"]),
        (expired(1, recertified=True, cpr_expires=days(-1)), ["CPR"]),
        ({"protocol_hours": 7.5}, ["7.5 of 8"]),
        ({"practical_hours": 11}, ["11 of 12"]),
        ({"practical_calls": 9}, ["9 of 10"]),
        ({"by_challenge": True, "practical_calls": 5, "practical_hours": 0}, []),
        ({"by_challenge": True, "practical_calls": 4}, ["4 of 5"]),
    ],
)
def test_who_may_work(fields, barred_by):
    found = bars(person(**fields), RULES, TODAY)
    assert all(line.startswith(start) for line, start in zip(found, barred_by, strict=True))


def test_reminders():
    assert reminders(person(), RULES, TODAY) == []
    assert reminders(person(**expired(10, recertified=True)), RULES, TODAY) == [
        "In the 90-day grace until 09/27/2025",
        "Local accreditation expires 08/08/2025",
    ]


@pytest.mark.django_db
def test_two_reviews_every_two_weeks_or_each_call_if_there_were_fewer():
    account = Account.objects.get(username="dispatcher")
    who = person(organization=account.organization)
    who.save()
    for case, on in enumerate([date(2025, 6, 29), date(2025, 6, 30), date(2025, 7, 14)]):
        who.reviews.create(case=str(case), on=on)
    period = reviews(who, RULES, TODAY)
    assert (period.last_day, period.done, period.due) == (date(2025, 7, 13), 1, 1)

    who.account, needed = account, []
    for _ in range(4):
        needed.append(reviews(who, RULES, TODAY).needed)
        whose = {"account": account, "organization": account.organization}
        Call.objects.create(id=uuid.uuid4(), at="2025-07-01T12:00Z", victims=1, **whose)
    assert needed == [0, 1, 2, 2]


@pytest.mark.django_db
def test_keeping_the_roster(client):
    sign_in(client, "dispatcher")
    form = {"do": "save", "name": "Console 1", "active": "on", "recertified": "on", **TRAINED}
    form |= {"certificate_expires": "2020-01-01", "cpr_expires": "2100-01-01", "education_hours": 3}
    for slip in ({"protocol_hours": "nan"}, {"certificate_expires": "9999-12-31"}):
        assert list(client.post("/dispatch/roster/new/", form | slip).context["form"].errors) == [
            *slip
        ]
    assert "May not work" in client.post("/dispatch/roster/new/", form, follow=True).text

    page = f"/dispatch/roster/{Dispatcher.objects.get().pk}/"
    renewed = client.post(page, form | {"certificate_expires": "2100-01-01"}, follow=True)
    assert "May not work" not in renewed.text
    assert not Dispatcher.objects.get().recertified

    today = client.get(page).context["review"].initial["on"]
    for case in ("25-100", "25-100", "25-101"):
        assert "due by" in client.get("/dispatch/roster/").text
        client.post(page, {"do": "review", "case": case, "on": today})
    assert "None due" in client.get("/dispatch/roster/").text
    client.post(page, {"do": "remove", "case": "25-101"})
    assert "1 due by" in client.get("/dispatch/roster/").text
