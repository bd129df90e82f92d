import re
import ssl

import pytest

from tests.support.api import Scene
from tests.support.servers import MCI, Server, certificate, mci
from tests.support.services import services


def test_the_demo_keeps_everything_through_a_kill(server):
    scene = Scene(server.api).declared()
    scene.do("triage", tag="A1", category="red")
    before = scene.snapshot()
    server.stop()
    server.start()
    assert scene.snapshot() == before


@pytest.mark.server
@pytest.mark.embedded
def test_the_demo_prints_a_password_that_works_and_lasts(tmp_path):
    with Server(tmp_path, MCI_DEMO_PASSWORD="") as server:
        password = re.search(r"Password: (\S+)", server.output)[1]
        server.stop()
        server.start()
        assert password in server.output
        answer = server.api.post(
            "auth/token/", {"username": "rhcc", "password": password}, user=None
        )
        assert answer.status_code == 200


def test_serve_refuses_demo_data(first_run):
    run = mci("serve", "--data", first_run.data, "--port", 0, **first_run.env)
    assert run.returncode == 1
    assert "demo data" in run.stderr


@pytest.mark.server
def test_serve_makes_no_accounts_and_the_demo_refuses_real_ones(tmp_path):
    with services() as env:
        serve_then_demo(tmp_path, env)


def serve_then_demo(tmp_path, env):
    with Server(tmp_path, command=[*MCI, "serve"], **env) as server:
        assert "mci setup" in server.output
        assert "Start a drill" not in server.http.get("/sign-in/").text
    first = ["createsuperuser", "--data", tmp_path, "--noinput", "--username", "first"]
    assert mci(*first, **env).returncode == 0
    assert "real accounts" in mci("demo", "--data", tmp_path, "--port", 0, **env).stderr


@pytest.mark.embedded
def test_a_port_in_use_and_a_bad_folder_are_named(shared_server):
    server = shared_server
    assert f"port {server.port}" in mci("demo", "--data", server.data, "--port", server.port).stderr
    assert mci("demo", "--data", server.log).stderr.startswith(f"Cannot use {server.log}")


@pytest.mark.server
@pytest.mark.embedded
def test_serve_with_tls(tmp_path):
    cert, key = certificate(tmp_path)
    assert "Give both" in mci("serve", "--data", tmp_path, "--tls-cert", cert).stderr
    swapped = mci("serve", "--data", tmp_path, "--tls-cert", key, "--tls-key", cert)
    assert "must be a certificate and its key" in swapped.stderr

    serve = [*MCI, "serve", "--tls-cert", cert, "--tls-key", key]
    with Server(tmp_path, serve, verify=ssl.create_default_context(cafile=cert)) as server:
        assert server.url.startswith("https://")
        assert "; Secure" in server.http.get("/sign-in/").headers["set-cookie"]
