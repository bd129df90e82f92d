import uuid

import pytest
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from hospitals.models import Organization
from mci.accounts.demo import create_demo_accounts
from mci.accounts.models import Account, Device, Token
from tests.support.api import PASSWORD, sign_in

pytestmark = pytest.mark.django_db


def test_the_demo_has_an_account_for_each_hospital_and_department():
    roles = dict(Account.objects.filter(is_demo=True).values_list("username", "role"))
    assert len(roles) == 29 + 35 + 3
    assert [roles[name] for name in ("condell", "zion-fd", "rhcc", "dispatcher", "admin")] == [
        *("ecrn", "field", "rhcc", "dispatcher", "admin")
    ]


def test_starting_the_demo_again_signs_nobody_out(client):
    sign_in(client, "condell")
    create_demo_accounts(PASSWORD)
    assert client.get("/api/v1/me/").json()["organization"] == "condell"


def test_one_click_for_each_role_in_the_demo(client, settings):
    settings.MCI_DEMO = True
    offered = client.get("/sign-in/").context["one_click"]
    assert {account.role for account, _ in offered} == {
        "field",
        "ecrn",
        "rhcc",
        "dispatcher",
        "admin",
    }
    assert client.post("/sign-in/demo/condell/", follow=True).redirect_chain[-1][0] == "/hospital/"
    assert client.post("/sign-in/demo/superior/").status_code == 404


def test_no_one_click_outside_the_demo(client):
    assert "Start a drill" not in client.get("/sign-in/").text
    assert client.post("/sign-in/demo/admin/").status_code == 404


@pytest.mark.parametrize(
    "page", ["/", "/field/", "/hospital/", "/rhcc/", "/directory/", "/incidents/", "/drills/"]
)
def test_pages_need_a_sign_in(client, page):
    assert client.get(page).url.startswith("/sign-in/")


def test_a_role_must_fit_its_organization():
    account = Account(
        username="x", role="ecrn", organization=Organization.objects.get(slug="zion-fd")
    )
    with pytest.raises(ValidationError, match="has no ECRN role"):
        account.clean()


def test_tokens_are_not_stored_and_can_be_revoked(api):
    key = api.token("condell")
    assert key not in str(Token.objects.values())
    assert api.get("me/", user="condell").status_code == 200
    Token.objects.all().delete()
    assert api.get("me/", user="condell").status_code == 401


def test_an_inactive_account_loses_its_tokens(api):
    api.token("condell")
    Account.objects.filter(username="condell").update(is_active=False)
    assert api.get("me/", user="condell").status_code == 401


def test_each_device_keeps_a_short_call_sign_of_its_own(api):
    one, two = (f"devices/{uuid.uuid4()}/" for _ in range(2))
    signs = [api.request("PUT", path).json()["call_sign"] for path in (one, two, one)]
    assert signs[0] == signs[2] != signs[1]
    signs = [Device(pk=pk).call_sign for pk in range(1, 12_000)]
    assert len(set(signs)) == len(signs)
    assert (signs[0], signs[528], signs[529], len(signs[-1])) == ("AA", "ZZ", "AAA", 3)


def test_a_wrong_password(api):
    answer = api.post("auth/token/", {"username": "condell", "password": "no"}, user=None)
    assert (answer.status_code, answer.json()["error"]["code"]) == (401, "authentication_failed")


def test_a_session_write_needs_the_csrf_token():
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(Account.objects.get(username="condell"))
    post = {"path": "/api/v1/triage/start/", "data": {}, "content_type": "application/json"}
    assert browser.post(**post).json()["error"]["code"] == "forbidden"
    token = browser.get("/api/v1/me/").json()["csrf_token"]
    assert browser.post(**post, headers={"X-CSRFToken": token}).status_code == 200


@pytest.mark.parametrize("model", list(admin.site._registry), ids=lambda model: model.__name__)
def test_admin_pages_open_for_administrators_only(api, client, model):
    api.token("condell")
    name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
    sign_in(client, "rhcc")
    assert client.get(reverse(f"{name}_changelist")).status_code == 302
    sign_in(client, "admin")
    listed = client.get(reverse(f"{name}_changelist")).context["cl"].result_list
    for record in listed[:1]:
        assert client.get(reverse(f"{name}_change", args=[record.pk])).status_code == 200


def test_an_administrator_adds_a_provider_and_its_crew(client):
    sign_in(client, "admin")
    provider = {"slug": "new", "name": "New", "active": "on"}
    provider |= {"phones-TOTAL_FORMS": 0, "phones-INITIAL_FORMS": 0}
    client.post(reverse("admin:hospitals_privateprovider_add"), provider)
    crew = {
        "username": "crew",
        "role": "field",
        "password1": "plain words 9",
        "password2": "plain words 9",
    }
    crew["organization"] = Organization.objects.get(slug="new", kind="private_provider").pk
    client.post(reverse("admin:accounts_account_add"), crew)
    assert sign_in(client, "crew", "plain words 9").status_code == 302


def test_createsuperuser(monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", "plain words 9")
    call_command("createsuperuser", username="first", interactive=False, verbosity=0)
    assert Account.objects.get(username="first").is_staff


def edit(client, username, **changes):
    account = Account.objects.get(username=username)
    form = {"username": username, "organization": account.organization_id, "role": account.role}
    return client.post(reverse("admin:accounts_account_change", args=[account.pk]), form | changes)


def test_making_an_account_active_again_revives_no_session_or_token(api, client):
    tablet = Client()
    sign_in(tablet, "zion-fd")
    api.token("zion-fd")
    sign_in(client, "admin")
    assert edit(client, "zion-fd").status_code == 302
    assert edit(client, "zion-fd", is_active="on").status_code == 302
    assert (
        tablet.get("/api/v1/me/").status_code == api.get("me/", user="zion-fd").status_code == 401
    )


def test_the_only_administrator_cannot_be_ended(client):
    sign_in(client, "admin")
    assert "only administrator" in edit(client, "admin").text
    Account.objects.create_superuser("second", PASSWORD)
    assert edit(client, "admin").status_code == 302


def test_a_corrected_number_is_written_like_the_rest(client):
    sign_in(client, "admin")
    center = Organization.objects.get(slug="cencom")
    phone = {"id": center.phones.get().pk, "line": "dispatch", "number": "8475550177"}
    form = {"name": center.name, "active": "on", "phones-TOTAL_FORMS": 1, "phones-INITIAL_FORMS": 1}
    form |= {f"phones-0-{name}": value for name, value in phone.items()}
    client.post(reverse("admin:hospitals_dispatchcenter_change", args=[center.pk]), form)
    assert center.phones.get().number == "(847) 555-0177"
