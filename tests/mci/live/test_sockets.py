"""On a real server, both embedded and on PostgreSQL and Redis."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from websockets import ConnectionClosed, InvalidStatus

from tests.support.api import FIELD, PASSWORD, Scene, apply_events, assert_adds_up, command


@pytest.fixture
def scene(any_server):
    return Scene(any_server.api).declared()


def frame(socket):
    return json.loads(socket.recv(timeout=30))


def events_up_to(socket, seq):
    events = []
    for _ in range(1000):
        events += frame(socket)["events"]
        if events and events[-1]["seq"] >= seq:
            break
    return events


def test_the_backlog_then_live_then_heartbeats(any_server, scene):
    for tag in "123":
        scene.do("triage", tag=tag, category="red")
    with any_server.socket(f"{scene.path}?after=2") as socket:
        assert events_up_to(socket, 4) == scene.events(after=2)
        scene.do("all_clear")
        assert events_up_to(socket, 5) == scene.events(after=4)
        assert frame(socket) == {"events": []}


def test_many_writers_and_watchers_end_with_one_board(any_server, scene):
    def write(writer):
        commands = [command("triage", tag=f"{writer}-{n}", category="red") for n in range(15)]
        return [scene.post([entry, shared])[0]["status"] for entry in commands]

    def watch(_):
        start = scene.snapshot()
        with any_server.socket(f"{scene.path}?after={start['seq']}") as socket:
            events = events_up_to(socket, 93)
        assert [event["seq"] for event in events] == list(range(start["seq"] + 1, 94))
        return apply_events(start["board"], events)

    shared = command("triage", tag="shared", category="green")
    with ThreadPoolExecutor(12) as pool:
        writers, watchers = pool.map(write, range(6)), pool.map(watch, range(6))
        assert list(writers) == [["applied"] * 15] * 6
        with any_server.socket(scene.path) as socket:
            assert len(events_up_to(socket, 92)) == 92
        scene.do("all_clear")
        assert list(watchers) == [scene.board] * 6
    assert_adds_up(scene.board)


def test_racing_declarations_make_one_incident(any_server):
    scene = Scene(any_server.api)
    declare = command("declare", department=FIELD, estimated_patients=12)
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(lambda _: scene.post([declare])[0]["status"], range(6))
    assert sorted(results) == ["applied", *["duplicate"] * 5]


def test_the_feed_lists_open_incidents(any_server):
    def wait_until_listed(socket, listed):
        for _ in range(20):
            incidents = frame(socket).get("incidents")
            if incidents is not None and (scene.id in [i["id"] for i in incidents]) == listed:
                return True
        return False

    scene = Scene(any_server.api)
    with any_server.socket("feed/", user="condell") as socket:
        assert wait_until_listed(socket, False)
        scene.declared()
        assert wait_until_listed(socket, True)
        scene.do("close")
        assert wait_until_listed(socket, False)


def refused(server, path, user=FIELD, **headers):
    try:
        with server.socket(path, user, **headers):
            return False
    except InvalidStatus as refusal:
        return refusal.response.status_code == 403


def test_who_is_refused(any_server, scene):
    assert refused(any_server, scene.path, None)
    assert refused(any_server, "feed/", None)
    assert refused(any_server, scene.path, None, Authorization="Token wrong")
    assert refused(any_server, f"incidents/{uuid.uuid4()}/")
    assert refused(any_server, f"{scene.path}?after=x")
    assert refused(any_server, "nowhere/")


def test_a_session_counts_only_from_our_own_pages(any_server, scene):
    with httpx.Client(base_url=any_server.url, trust_env=False) as browser:
        form = {"username": FIELD, "password": PASSWORD}
        form["csrfmiddlewaretoken"] = browser.get("/sign-in/").cookies["csrftoken"]
        cookie = f"sessionid={browser.post('/sign-in/', data=form).cookies['sessionid']}"
    assert not refused(any_server, scene.path, None, Cookie=cookie, Origin=any_server.url)
    assert refused(any_server, scene.path, None, Cookie=cookie, Origin="http://other.example")


def test_closing_ends_the_view_of_those_who_took_no_part(any_server, scene):
    with any_server.socket(scene.path, "evanston") as outsider:
        events_up_to(outsider, 1)
        scene.do("close")
        assert events_up_to(outsider, 2)[-1]["type"] == "close"
        with pytest.raises(ConnectionClosed, match="4403"):
            frame(outsider)
    assert refused(any_server, scene.path, "evanston")
    assert not refused(any_server, scene.path, "highland-park")
