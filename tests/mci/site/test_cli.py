import re
import shutil
import ssl
import subprocess

from tests.support.api import Scene
from tests.support.servers import MCI, Server, mci, missing


def test_the_demo_keeps_everything_through_a_kill(server):
    scene = Scene(server.api).declared()
    scene.do("triage", tag="A1", category="red")
    before = scene.snapshot()
    server.stop()
    server.start()
    assert scene.snapshot() == before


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


def test_serve_refuses_demo_data(server):
    run = mci("serve", "--data", server.data, "--port", 0)
    assert run.returncode == 1
    assert "demo data" in run.stderr


def test_serve_makes_no_accounts_and_the_demo_refuses_real_ones(tmp_path):
    with Server(tmp_path, command=[*MCI, "serve"]) as server:
        assert "createsuperuser" in server.output
        assert "Start a drill" not in server.http.get("/sign-in/").text
    first = ["createsuperuser", "--data", tmp_path, "--noinput", "--username", "first"]
    assert mci(*first).returncode == 0
    assert "real accounts" in mci("demo", "--data", tmp_path, "--port", 0).stderr


def test_a_port_in_use_and_a_bad_folder_are_named(server):
    assert f"port {server.port}" in mci("demo", "--data", server.data, "--port", server.port).stderr
    assert mci("demo", "--data", server.log).stderr.startswith(f"Cannot use {server.log}")


def test_serve_with_tls(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    openssl = shutil.which("openssl") or missing("openssl was not found.")
    request = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=drill -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([openssl, *request.split(), "-out", cert, "-keyout", key], check=True)
    assert "Give both" in mci("serve", "--data", tmp_path, "--tls-cert", cert).stderr
    swapped = mci("serve", "--data", tmp_path, "--tls-cert", key, "--tls-key", cert)
    assert "must be a certificate and its key" in swapped.stderr

    serve = [*MCI, "serve", "--tls-cert", cert, "--tls-key", key]
    with Server(tmp_path, serve, verify=ssl.create_default_context(cafile=cert)) as server:
        assert server.url.startswith("https://")
        assert "; Secure" in server.http.get("/sign-in/").headers["set-cookie"]
