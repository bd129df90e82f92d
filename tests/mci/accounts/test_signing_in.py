from datetime import timedelta

import pyotp
import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from mci.accounts.models import Account, Authenticator
from tests.support.api import LEAD, PASSWORD, sign_in

pytestmark = pytest.mark.django_db

# Addresses set aside for examples. They are only labels on a test client's requests.
HOSPITAL, GUESSER = "192.0.2.1", "198.51.100.1"
SECRET = "A" * 32


def gets_in(address=HOSPITAL, client=None, user=LEAD, **form):
    return sign_in(client or Client(), user, REMOTE_ADDR=address, **form).status_code == 302


def guess(times, address, client=None):
    for _ in range(times):
        assert not gets_in(address, client, password="wrong")


def token_error(api, **form):
    answer = api.post("auth/token/", {"username": LEAD, "password": PASSWORD} | form, user=None)
    return answer.status_code, answer.json().get("error", {}).get("code")


def test_ten_wrong_tries_hold_up_that_address_for_five_minutes():
    guess(9, GUESSER)
    assert gets_in(GUESSER)
    guess(10, GUESSER)
    assert "Try again in 5 minutes" in sign_in(Client(), LEAD, REMOTE_ADDR=GUESSER).text
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=5, seconds=1))
    assert gets_in(GUESSER)


def test_a_guesser_cannot_lock_a_hospital_out():
    guess(30, GUESSER)
    assert gets_in(HOSPITAL)
    assert gets_in(GUESSER, user="condell")


def test_not_even_from_its_own_network(api):
    desk, address = Client(), "127.0.0.1"
    api.token(LEAD)
    assert gets_in(address, desk)
    guess(30, address)
    assert not gets_in(address)
    assert api.get("me/", user=LEAD).status_code == desk.get("/api/v1/me/").status_code == 200
    desk.post("/sign-out/")
    assert gets_in(address, desk)


def test_a_known_browser_has_a_limit_too_and_is_known_for_one_account_only():
    desk, other = Client(), Client()
    assert gets_in(client=desk)
    guess(10, HOSPITAL, desk)
    assert not gets_in(client=desk)
    assert gets_in(GUESSER, other, user="condell")
    guess(10, GUESSER)
    assert not gets_in(GUESSER, other)


def test_one_ipv6_network_is_one_address():
    for number in range(10):
        guess(1, f"2001:db8::{number}")
    assert not gets_in("2001:db8::ffff")
    assert gets_in("2001:db8:0:1::1")


def test_the_token_route_has_the_same_limit(api):
    for _ in range(9):
        assert token_error(api, password="wrong") == (401, "authentication_failed")
    assert token_error(api, password="wrong") == token_error(api) == (429, "throttled")
    assert token_error(api, username="x" * 300) == (401, "authentication_failed")


def test_the_right_password_clears_a_programs_count(api):
    for _ in range(11):
        token_error(api, password="wrong")
        assert token_error(api) == (200, None)


@pytest.mark.parametrize("page", ["/account/", "/admin/password_change/"])
def test_guessing_at_a_signed_in_desk_has_the_same_limit(client, page):
    sign_in(client, "admin")
    form = {"do": "password", "new_password1": "quite-another", "new_password2": "quite-another"}
    for _ in range(10):
        client.post(page, form | {"old_password": "Almost-right"})
    assert "Too many wrong tries" in client.post(page, form | {"old_password": PASSWORD}).text
    stored = AccessAttempt.objects.get().post_data
    assert "Almost-right" not in stored
    assert "quite-another" not in stored


def test_no_wrong_password_is_stored():
    assert not gets_in(password="Almost-right", code="123456")
    stored = str(AccessAttempt.objects.values().get())
    assert "Almost-right" not in stored
    assert "'code=123456" not in stored.replace("\\n", "'")


@pytest.fixture
def app():
    Authenticator.objects.create(account=Account.objects.get(username=LEAD), secret=SECRET)
    return pyotp.TOTP(SECRET)


def test_a_code_is_asked_for_only_after_the_right_password(app):
    assert 'name="code"' not in sign_in(Client(), LEAD, "wrong").text
    assert 'name="code"' in sign_in(Client(), LEAD).text


def test_a_code_works_once_and_only_near_its_time(app):
    now = timezone.now()
    assert not gets_in(code=app.at(now - timedelta(minutes=5)))
    assert not gets_in(code=app.at(now), password="wrong")
    assert gets_in(code=app.at(now))
    assert not gets_in(code=app.at(now))


def test_no_other_way_in_skips_the_code(api, app):
    assert token_error(api) == token_error(api, code="é") == (401, "code_needed")
    assert (
        Client().post("/admin/login/", {"username": LEAD, "password": PASSWORD}).status_code == 200
    )
    assert token_error(api, code=app.now()) == (200, None)


def test_wrong_codes_count_as_wrong_tries(app):
    for _ in range(10):
        assert not gets_in(code="1")
    assert not gets_in(code=app.now())


def test_adding_and_removing_an_authenticator(client):
    sign_in(client, LEAD)
    key = client.get("/account/").context["app"].key
    form = {"do": "app", "secret": key, "password": PASSWORD, "code": pyotp.TOTP(key).now()}
    for slip in ({"code": "1"}, {"password": "wrong"}):
        assert client.post("/account/", form | slip).context["app"].key == key
    assert gets_in()
    client.post("/account/", form)
    assert not gets_in()
    client.post("/account/", form | {"password": "wrong"})
    assert not gets_in()
    client.post("/account/", form)
    assert gets_in()


def test_changing_the_password_and_revoking_tokens(api, client):
    elsewhere, new = Client(), "quite-another-one"
    for browser in (client, elsewhere):
        sign_in(browser, LEAD)
    api.token(LEAD)
    form = {"do": "password", "old_password": PASSWORD, "new_password1": new, "new_password2": new}
    client.post("/account/", form)
    assert [one.get("/api/v1/me/").status_code for one in (client, elsewhere)] == [200, 401]
    assert gets_in(password=new)
    client.post("/account/", {"do": "tokens"})
    assert api.get("me/", user=LEAD).status_code == 401
