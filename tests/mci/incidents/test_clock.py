from datetime import UTC, datetime, timedelta

import pytest

from tests.support.api import ago, command


def minutes_ago(text):
    return round((datetime.now(UTC) - datetime.fromisoformat(text)) / timedelta(minutes=1))


@pytest.mark.parametrize("hours_slow", [0, 3, -3, 24 * 365 * 30])
def test_times_are_shifted_by_the_devices_error(scene, hours_slow):
    at = ago(hours=hours_slow, minutes=20)
    scene.do("triage", tag="A1", category="red", at=at, sent_at=ago(hours=hours_slow))
    event = scene.events()[-1]
    assert minutes_ago(scene.patient("A1")["triaged_at"]) == minutes_ago(event["at"]) == 20
    assert datetime.fromisoformat(event["device_at"]) == datetime.fromisoformat(at)
    assert minutes_ago(event["received_at"]) == 0
    assert not event["time_uncertain"]


def test_paper_notes_keep_their_own_time(scene):
    scene.do("triage", tag="A1", category="red", at=ago(hours=5))
    assert minutes_ago(scene.patient("A1")["triaged_at"]) == 300


@pytest.mark.parametrize("at", [ago(hours=-3), "1970-01-01T00:05:00Z"], ids=["future", "reset"])
def test_an_impossible_time_becomes_now_and_is_marked(scene, at):
    scene.do("triage", tag="A1", category="red", at=at, sent_at=ago())
    event = scene.events()[-1]
    assert (minutes_ago(event["at"]), event["time_uncertain"]) == (0, True)


def test_a_device_can_mark_a_time_uncertain(scene):
    scene.do("triage", tag="A1", category="red", at=ago(minutes=1), time_uncertain=True)
    assert scene.events()[-1]["time_uncertain"]


def test_a_slow_request_does_not_reorder_one_devices_entries(scene):
    entry = {"tag": "A1", "device": "tablet"}
    scene.do("triage", **entry, category="green", at=ago(seconds=21), sent_at=ago(seconds=20))
    scene.do("triage", **entry, category="red", at=ago(seconds=19), sent_at=ago())
    assert scene.patient("A1")["category"] == "red"


def test_nor_the_later_entries_of_its_batch(scene):
    slow = {"device": "tablet", "at": ago(seconds=41), "sent_at": ago(seconds=40)}
    scene.do("triage", tag="A1", category="green", **slow)
    later = [
        command("triage", tag=tag, category="red", at=ago(seconds=seconds))
        for tag, seconds in [("A2", 39), ("A1", 38)]
    ]
    scene.batch(later, device="tablet", sent_at=ago())
    assert scene.patient("A1")["category"] == "red"
