import logging
import socket
from contextlib import closing

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from prometheus_client.parser import text_string_to_metric_families

from hospitals.models import Organization
from mci.alerts.models import Channel, Delivery
from mci.alerts.sending import validate_address
from mci.incidents import recording
from mci.incidents.models import Announcement, Deadline, Incident
from mci.site.doctor import examine
from mci.site.logs import DiscreetFormatter
from tests.support.api import FIELD, LEAD, PASSWORD, Scene, ago, command
from tests.support.servers import MCI, Server, mci
from tests.support.services import free_port, services


@pytest.mark.server
def test_the_first_run(tmp_path):
    with services() as env:
        env |= {"MCI_DATA": str(tmp_path)}
        assert "It is empty. Check --data" in mci("doctor", **env).stdout
        assert "too common" in mci("setup", **env, MCI_ADMIN_PASSWORD="password").stderr
        assert "no administrator" in mci("doctor", **env).stdout
        assert mci("setup", **env, MCI_ADMIN_PASSWORD=PASSWORD).returncode == 0
        key = (tmp_path / "secret").read_text()
        assert "already an administrator: admin" in mci("setup", **env).stdout
        with Server(tmp_path, command=[*MCI, "serve"], **env) as server:
            assert server.api.get("me/", user="admin").json()["role"] == "admin"
            lost = "Authenticator.objects.create(account=Account.objects.get(username='admin'))"
            server.run("shell", "-c", lost)
            assert mci("setup", "--reset", **env, MCI_ADMIN_PASSWORD="a new one 7").returncode == 0
            form = {"username": "admin", "password": "a new one 7"}
            assert server.api.post("auth/token/", form, user=None).status_code == 200
        assert (tmp_path / "secret").read_text() == key
        doctor = mci("doctor", **env | {"REDIS_URL": ""})
        assert doctor.returncode == 0, doctor.stdout
        assert "Resource Hospitals with no alert channel: Condell" in doctor.stdout


@pytest.mark.server
@pytest.mark.embedded
def test_the_doctor_names_a_service_that_is_down(tmp_path):
    closed = f"127.0.0.1:{free_port()}"
    env = {"DATABASE_URL": f"postgres://mci:hush@{closed}/mci", "REDIS_URL": f"redis://{closed}"}
    doctor = mci("doctor", "--data", tmp_path, **env, MCI_DEBUG="1")
    problems = [line.split()[1] for line in doctor.stdout.splitlines() if "PROBLEM" in line]
    assert (doctor.returncode, problems) == (1, ["HTTPS:", "Redis:", "Database:"])
    assert "hush" not in doctor.stdout + doctor.stderr


def test_the_doctor_finds_what_is_wrong_in_the_data(scene, settings):
    def troubled():
        return {name for name, found in examine().items() if any(one.serious for one in found)}

    settings.REDIS_URL = ""
    assert troubled() == {"Accounts"}  # The demo's.
    Deadline.objects.update(due_at=ago(minutes=2))
    Incident.objects.update(seq=2)
    pager = Channel.objects.create(organization=Organization.objects.get(slug=LEAD), name="pager")
    Delivery.objects.create(
        announcement=Announcement.objects.first(), channel=pager, state="failed"
    )
    assert troubled() == {"Accounts", "Timers", "Incident logs", "Alerts"}


def test_metrics(server):
    scene = Scene(server.api).declared()
    headers = {"Authorization": f"Token {server.api.token(FIELD)}", "Accept": "text/plain"}
    with server.socket(scene.path) as live:
        live.recv(30)
        text = server.http.get("/metrics", headers=headers).text
    values = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert (values["mci_sockets",], values["mci_open_incidents",]) == (1, 1)
    route = "api/v1/incidents/<uuid:incident>/commands/"
    assert values["mci_request_seconds_count", "200", route] == 1
    assert scene.id not in text


def test_a_crash_is_logged_without_the_values_in_it(scene, monkeypatch, caplog, settings):
    def crash(entry, **options):
        try:
            raise KeyError(entry.event.payload["tag"])
        except KeyError as error:
            raise ValueError(entry.event.summary) from error

    monkeypatch.setattr(recording, "append", crash)
    assert scene.refused("triage", tag="DRILLPATIENT", category="red")["code"] == "failed"
    (handler,) = (h for h in logging.getLogger().handlers if h.name == "stderr")
    assert isinstance(handler.formatter, DiscreetFormatter)
    logged = "\n".join(map(handler.format, caplog.records))
    assert all(word in logged for word in ("KeyError", "ValueError", "in crash", scene.id))
    assert "DRILLPATIENT" not in logged


@pytest.mark.parametrize("chunked", [False, True])
def test_a_large_body_is_refused_before_it_ends(server, chunked):
    head = "POST /api/v1/triage/start/ HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    if chunked:
        start = f"{head}Transfer-Encoding: chunked\r\n\r\n{10**9:x}\r\n{' ' * 5_000_001}"
    else:
        start = f"{head}Content-Length: 5000001\r\n\r\n"
    with closing(socket.create_connection(("127.0.0.1", server.port), timeout=30)) as link:
        link.sendall(start.encode())
        assert link.recv(12) == b"HTTP/1.1 413"
    answer = server.api.post("triage/start/", " " * 5_000_000)
    assert answer.json()["error"] == {
        "code": "too_large",
        "detail": "The request is over 5,000,000 bytes.",
    }


def test_a_runaway_program_holds_up_no_other_account(api, scene, settings, monkeypatch):
    monkeypatch.setattr("mci.api.throttling.WINDOW_SECONDS", 10**10)  # A new one, with no end.
    settings.MCI_REQUESTS_IN_10_MINUTES = 3
    answers = [api.get("me/") for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert "3 requests in 10 minutes" in answers[-1].json()["error"]["detail"]
    assert int(answers[-1]["Retry-After"]) > 0
    assert scene.post([command("join")], by=LEAD)[0]["status"] == "applied"


def test_a_refused_channel_is_not_logged(caplog):
    with pytest.raises(ValidationError, match="json://"):
        validate_address("http://127.0.0.1/hook/hush")
    assert "hush" not in caplog.text


@pytest.mark.embedded
@pytest.mark.django_db
def test_sqlite_waits_for_the_disk():
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA synchronous").fetchone() == (2,)  # FULL


def test_text_has_a_stated_limit(scene):
    scene.do("send_message", text="x" * 5000)
    assert "at most 5000" in scene.refused("send_message", text="x" * 5001)["detail"]
