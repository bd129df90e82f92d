import re
import uuid

import pytest

from mci.incidents.commands import HANDLERS
from tests.support.servers import ROOT

COMMANDS = f"incidents/{uuid.UUID(int=1)}/commands/"


def error(answer):
    assert set(answer.json()["error"]) == {"code", "detail"}
    return answer.status_code, answer.json()["error"]["code"]


def test_every_route_but_the_tokens_needs_a_sign_in(api, scene):
    schema = api.get("schema/?format=json").json()
    del schema["paths"]["/api/v1/auth/token/"], schema["paths"]["/api/v1/auth/guest/"]
    assert len(schema["paths"]) >= 14
    for path, methods in [*schema["paths"].items(), ("/api/v1/schema/", ["get"])]:
        route = re.sub(r"{\w+}", "x", re.sub("{incident}|{device}", scene.id, path)).removeprefix(
            "/api/v1/"
        )
        for method in methods:
            assert error(api.request(method.upper(), route, user=None)) == (
                401,
                "not_authenticated",
            )


def test_the_schema_publishes_every_command(api):
    schemas = api.get("schema/?format=json").json()["components"]["schemas"].values()
    types = {schema.get("properties", {}).get("type", {}).get("const") for schema in schemas}
    assert set(HANDLERS) <= types


def test_healthz_needs_no_sign_in(client):
    assert client.get("/healthz").status_code == 200


@pytest.mark.parametrize("route", ["triage/start/", "auth/token/", COMMANDS])
@pytest.mark.parametrize(
    "body",
    [b"{", b"[]", b"null", b'{"a": NaN}', b"\xff\xfe", b'{"a": "\\ud800"}', b"[" * 100_000],
    ids=lambda body: repr(body[:15]),
)
def test_broken_json(api, route, body):
    assert error(api.request("POST", route, body)) == (400, "invalid")


def test_failures_have_one_shape(api):
    assert error(api.get("nowhere/")) == (404, "not_found")
    assert error(api.post("triage/start", {})) == (404, "not_found")
    assert error(api.get("hospitals/nowhere/")) == (404, "not_found")
    assert error(api.get("incidents/not-a-uuid/")) == (404, "not_found")
    assert error(api.get(f"incidents/{uuid.uuid4()}/")) == (404, "unknown_incident")
    assert error(api.get("triage/start/")) == (405, "method_not_allowed")
    as_text = {"Content-Type": "text/plain"}
    assert error(api.post("triage/start/", {}, headers=as_text)) == (415, "unsupported_media_type")
    assert error(api.request("POST", COMMANDS, b" " * 5_000_001)) == (413, "too_large")


@pytest.mark.parametrize(
    ("envelope", "field"),
    [
        ({}, "commands"),
        ({"commands": {}}, "commands"),
        ({"commands": [{}] * 1001}, "commands"),
        ({"commands": [], "sent_at": "yesterday"}, "sent_at"),
        ({"commands": [], "atomic": "yes"}, "atomic"),
    ],
)
def test_a_bad_envelope(api, envelope, field):
    answer = api.post(COMMANDS, envelope)
    assert error(answer) == (400, "invalid")
    assert answer.json()["error"]["detail"].startswith(field)


@pytest.mark.parametrize("after", ["-1", "x", "9" * 30])
def test_a_bad_seq(api, scene, after):
    assert (
        api.get(f"{scene.path}events/?after={after}").json()["error"]["detail"].startswith("after")
    )


def test_the_manuals_example_works_and_it_names_every_command(api):
    manual = (ROOT / "docs/api.md").read_text()
    answer = api.request("POST", COMMANDS, re.search(r"```json(.*?)```", manual, re.DOTALL)[1])
    assert [result["status"] for result in answer.json()["results"]] == ["applied"] * 3
    assert [name for name in HANDLERS if f"`{name}`" not in manual] == []
