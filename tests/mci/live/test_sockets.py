import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from websockets import ConnectionClosed

from tests.support.api import FIELD, PASSWORD, Scene, apply_events, assert_adds_up, command
from tests.support.guests import cut_off, invite
from tests.support.servers import refused
from tests.support.services import until


@pytest.fixture
def scene(shared_server):
    return Scene(shared_server.api).declared()


def frame(socket):
    return json.loads(socket.recv(timeout=30))


def events_up_to(socket, seq):
    events = []
    for _ in range(1000):
        events += frame(socket)["events"]
        if events and events[-1]["seq"] >= seq:
            break
    return events


def test_the_backlog_then_live_then_heartbeats(shared_server, scene):
    for tag in "123":
        scene.do("triage", tag=tag, category="red")
    with shared_server.socket(f"{scene.path}?after=2") as socket:
        assert events_up_to(socket, 4) == scene.events(after=2)
        scene.do("all_clear")
        assert events_up_to(socket, 5) == scene.events(after=4)
        assert frame(socket) == {"events": []}


def test_many_writers_and_watchers_end_with_one_board(shared_server, scene):
    def write(writer):
        commands = [command("triage", tag=f"{writer}-{n}", category="red") for n in range(15)]
        return [scene.post([entry, shared])[0]["status"] for entry in commands]

    def watch(_):
        start = scene.snapshot()
        with shared_server.socket(f"{scene.path}?after={start['seq']}") as socket:
            events = events_up_to(socket, 93)
        assert [event["seq"] for event in events] == list(range(start["seq"] + 1, 94))
        return apply_events(start["board"], events)

    shared = command("triage", tag="shared", category="green")
    with ThreadPoolExecutor(12) as pool:
        writers, watchers = pool.map(write, range(6)), pool.map(watch, range(6))
        assert list(writers) == [["applied"] * 15] * 6
        with shared_server.socket(scene.path) as socket:
            assert len(events_up_to(socket, 92)) == 92
        scene.do("all_clear")
        assert list(watchers) == [scene.board] * 6
    assert_adds_up(scene.board)


def test_racing_declarations_make_one_incident(shared_server):
    scene = Scene(shared_server.api)
    declare = command("declare", department=FIELD, estimated_patients=12)
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(lambda _: scene.post([declare])[0]["status"], range(6))
    assert sorted(results) == ["applied", *["duplicate"] * 5]


def test_the_feed_lists_open_incidents(shared_server):
    def wait_until_listed(socket, listed):
        for _ in range(20):
            incidents = frame(socket).get("incidents")
            if incidents is not None and (scene.id in [i["id"] for i in incidents]) == listed:
                return True
        return False

    scene = Scene(shared_server.api)
    with shared_server.socket("feed/", user="condell") as socket:
        assert wait_until_listed(socket, False)
        scene.declared()
        assert wait_until_listed(socket, True)
        scene.do("close")
        assert wait_until_listed(socket, False)


def test_who_is_refused(shared_server, scene):
    assert refused(shared_server, scene.path, None)
    assert refused(shared_server, "feed/", None)
    assert refused(shared_server, scene.path, None, Authorization="Token wrong")
    assert refused(shared_server, f"incidents/{uuid.uuid4()}/")
    assert refused(shared_server, f"{scene.path}?after=x")
    assert refused(shared_server, "nowhere/")


def session_cookie(server, user):
    with httpx.Client(base_url=server.url, trust_env=False, timeout=60) as browser:
        form = {"username": user, "password": PASSWORD}
        form["csrfmiddlewaretoken"] = browser.get("/sign-in/").cookies["csrftoken"]
        return f"sessionid={browser.post('/sign-in/', data=form).cookies['sessionid']}"


def test_a_session_counts_only_from_our_own_pages(shared_server, scene):
    cookie = session_cookie(shared_server, FIELD)
    assert not refused(shared_server, scene.path, None, Cookie=cookie, Origin=shared_server.url)
    assert refused(shared_server, scene.path, None, Cookie=cookie, Origin="http://other.example")


def test_closing_ends_the_view_of_those_who_took_no_part(shared_server, scene):
    with shared_server.socket(scene.path, "evanston") as outsider:
        events_up_to(outsider, 1)
        scene.do("close")
        assert events_up_to(outsider, 2)[-1]["type"] == "close"
        with pytest.raises(ConnectionClosed, match="4403"):
            frame(outsider)
    assert refused(shared_server, scene.path, "evanston")
    assert not refused(shared_server, scene.path, "highland-park")


@pytest.mark.parametrize(
    ("user", "by_session", "revoke"),
    [
        ("zion-fd", False, "accounts.update(is_active=False)"),
        ("lovell", False, "accounts.get().tokens.all().delete()"),
        ("glenbrook", True, "accounts.update(password='another')"),
        ("skokie-fd", True, "Session.objects.all().delete()"),
    ],
)
def test_a_revoked_users_sockets_close_and_no_others(
    shared_server, scene, user, by_session, revoke
):
    who = {"user": user}
    if by_session:
        who = {"user": None, "Cookie": session_cookie(shared_server, user)}
    with (
        shared_server.socket(scene.path, **who) as board,
        shared_server.socket("feed/", **who) as feed,
        shared_server.socket(scene.path) as other,
    ):
        shared_server.run(
            "shell", "-c", f"accounts = Account.objects.filter(username={user!r}); {revoke}"
        )
        for socket in (board, feed):
            with pytest.raises(ConnectionClosed, match="4401"):
                until(lambda socket=socket: frame(socket) is None)
        scene.do("all_clear")
        assert events_up_to(other, 2)[-1]["type"] == "all_clear"
    assert refused(shared_server, scene.path, **who)


@pytest.mark.parametrize("end", ["cut off", "close"])
def test_a_guests_sockets_tell_of_its_incident_alone_and_end_with_its_visit(shared_server, end):
    scene, other = (Scene(shared_server.api).declared() for _ in range(2))
    slug, tag = invite(scene, "guest"), other.id.upper()[-12:]
    other.do("triage", tag=tag, category="red")
    assert refused(shared_server, other.path, "guest")
    with (
        shared_server.socket(scene.path, "guest") as board,
        shared_server.socket("feed/", "guest") as feed,
    ):
        assert scene.warnings("triage", tag=tag, category="red") == ["tag_in_other_incident"]
        assert events_up_to(board, 3)[-1]["warnings"] == []
        heard = until(lambda: (one := frame(feed)).get("incidents") and one)
        assert [one["id"] for one in heard["incidents"]] == [scene.id]
        assert other.id not in json.dumps(heard)
        cut_off(scene, slug) if end == "cut off" else scene.do("close")
        for socket in (board, feed):
            with pytest.raises(ConnectionClosed, match=r"440[13]"):
                until(lambda socket=socket: frame(socket) is None)
    assert all(refused(shared_server, path, "guest") for path in (scene.path, "feed/"))
