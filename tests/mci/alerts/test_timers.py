"""Deadlines and deliveries in real processes: embedded, and with a Celery worker and beat."""

from collections import Counter
from contextlib import ExitStack

import pytest

from tests.support.api import FIELD, Scene, command
from tests.support.gateways import add_channel, webhook
from tests.support.servers import worker
from tests.support.services import MODE, until

QUICK = {
    "MCI_LEAD_ACKNOWLEDGE_SECONDS": "1",
    "MCI_POLL_CHASE_SECONDS": "1",
    "MCI_POLL_PHONE_SECONDS": "1",
    "MCI_DELIVERY_RETRY_SECONDS": "0.5",
}
EVERY_STEP = {"escalate": 3, "chase_poll": 1, "give_up_poll": 1}


def unanswered(server):
    scene = Scene(server.api)
    scene.post([command("declare", department=FIELD, estimated_patients=12)])
    scene.post([command("open_poll", hospitals=["lovell"])], by="rhcc")
    return scene


def timed(scene):
    return Counter(event["type"] for event in scene.events() if event["type"] in EVERY_STEP)


def test_each_deadline_makes_one_event_and_alerts_get_out(own_server, tmp_path):
    with ExitStack() as running:
        # Once it has heard the worker, the server leaves all to it.
        server = running.enter_context(
            own_server(tmp_path, **QUICK, MCI_WORKER_SILENT_SECONDS="3600")
        )
        hook = running.enter_context(webhook())
        add_channel(server, hook.address)
        if MODE == "regional":
            running.enter_context(worker(server))
            until(lambda: "worker is back" in server.output)
            server.stop()
            server.start()

        hook.status = 500
        scene = unanswered(server)
        until(lambda: hook.tries)
        hook.status = 200
        until(lambda: timed(scene).total() >= 5 and hook.received)

        assert timed(scene) == EVERY_STEP
        assert scene.hospital("lovell")["poll"] == "phone_them"
        until(lambda: len(hook.received) == 2)  # As lead, and to phone Lovell.
        assert "silent" not in server.output


def test_deadlines_survive_a_kill(own_server, tmp_path):
    with own_server(tmp_path, **QUICK) as server:
        scene = unanswered(server)
        server.stop()
        server.start()
        until(lambda: timed(scene).total() >= 5)
        assert timed(scene) == EVERY_STEP


@pytest.mark.regional
def test_the_server_stands_in_for_a_dead_worker_and_says_so(own_server, tmp_path):
    with own_server(tmp_path, **QUICK, MCI_WORKER_SILENT_SECONDS="3") as server:
        with worker(server):
            scene = unanswered(server)
        until(lambda: timed(scene).total() >= 5)
        assert timed(scene) == EVERY_STEP
        assert server.api.get("incidents/").json()["worker_silent"]
        assert "this server runs deadlines" in server.output
