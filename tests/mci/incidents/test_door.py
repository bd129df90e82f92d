import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from mci.incidents import recording
from mci.incidents.models import Incident
from tests.support.api import FIELD, LEAD, Scene, ago, command, passengers


def triage(tag, category="green"):
    return command("triage", tag=tag, category=category)


def statuses(results):
    return [result["error"]["code"] if result["error"] else result["status"] for result in results]


def test_an_event(scene):
    result = scene.do("triage", tag="A1", category="red")
    (event,) = scene.events(after=1)
    assert (event["seq"], event["command"], event["type"]) == (2, result["id"], "triage")
    assert (event["by"], event["summary"]) == (FIELD, "A1: red")


def test_an_event_carries_only_the_rows_that_changed(scene):
    scene.depart("condell", "A1", "A2")
    seq = scene.do("triage", tag="A3", category="red")["seq"]
    (event,) = scene.events(after=seq - 1)
    assert set(event["changes"]) == {"incident", "patients"}
    assert set(event["changes"]["patients"]) == {"A3"}


def test_the_same_command_again_changes_nothing(scene):
    scene.do("all_clear")
    entry = triage("A1")
    (first,) = scene.batch([entry])
    (again,) = scene.batch([entry | {"at": ago(hours=1), "seen": 1, "method": None}])
    assert first["warnings"]
    assert again == first | {"status": "duplicate"}


def test_a_retry_outlives_its_authors_permission(scene):
    handover = command("transfer_command", hospital="condell")
    clear = command("all_clear")
    scene.batch([clear, handover], by=LEAD)
    assert statuses(scene.batch([clear, handover], by=LEAD)) == ["duplicate", "duplicate"]


def test_an_id_with_other_content(scene):
    entry = triage("A1")
    assert statuses(scene.batch([entry, entry | {"category": "red"}])) == ["applied", "id_reused"]


def test_one_rejection_does_not_stop_the_rest(scene):
    batch = [triage("A1"), triage("A2", "blue"), 7, {"type": ["triage"]}, triage("A3")]
    assert statuses(scene.batch(batch)) == ["applied", *["invalid"] * 3, "applied"]
    assert set(scene.board["patients"]) == {"A1", "A3"}


def test_an_atomic_batch_is_all_or_nothing(scene):
    old, new = triage("A0"), [triage(f"A{n}") for n in range(1, 40)]
    scene.batch([old])
    results = scene.batch([old, *new, new[0], triage("X", "blue")], atomic=True)
    assert statuses(results) == ["duplicate", *["batch_rejected"] * 40, "invalid"]
    assert statuses(scene.batch(new, atomic=True)) == ["applied"] * 39


def test_a_fault_in_one_command_blocks_no_other(scene, monkeypatch):
    save = recording.append

    def fail_for_a2(entry, **options):
        save(entry, **options)
        if entry.event.payload["tag"] == "A2":
            raise KeyError

    monkeypatch.setattr(recording, "append", fail_for_a2)
    results = scene.batch([triage("A1"), triage("A2"), triage("A3")])
    assert statuses(results) == ["applied", "failed", "applied"]


def test_an_undeclared_incident(api):
    assert Scene(api).refused("triage", tag="A1", category="red")["code"] == "unknown_incident"
    assert not Incident.objects.exists()


@pytest.mark.slow
def test_a_backlog_from_declaration_on_and_its_pages(api):
    scene = Scene(api)
    declare = command("declare", department=FIELD, estimated_patients=600)
    results = scene.batch([declare, *(triage(f"A{n}") for n in range(599))])
    assert [result["seq"] for result in results] == list(range(1, 601))
    assert api.get(f"{scene.path}events/?after=99").json()["more"] is True
    assert api.get(f"{scene.path}events/?after=100").json()["more"] is False


def test_queries_do_not_grow_with_the_board(scene):
    def queries(tag):
        with CaptureQueriesContext(connection) as captured:
            scene.post([command("depart", unit="M", hospital="condell", patients=passengers(tag))])
            scene.snapshot()
        return len(captured)

    queries("first")
    few = queries("second")
    scene.depart("condell", *map(str, range(300)))
    assert queries("third") == few


MOVE = {"unit": "M1", "hospital": "condell", "patients": passengers("A1")}
CAPACITY = {"hospital": "condell", "red": 1, "yellow": 1, "green": 1}
CONTRADICTION = {"can_walk": False, "breathing": False, "respiratory_rate": 20}
RED = {"tag": "A1", "category": "red"}


@pytest.mark.parametrize(
    ("type", "fields", "field"),
    [
        ("nonsense", {}, "type"),
        ("triage", RED | {"id": "7"}, "id"),
        ("triage", RED | {"at": "2026-01-01T10:00:00"}, "at"),
        ("triage", RED | {"at": 1700000000}, "at"),
        ("triage", RED | {"at": "0001-01-01T00:00:00+14:00"}, "at"),
        ("triage", RED | {"seen": 10**30}, "seen"),
        ("triage", RED | {"tag": "  "}, "tag"),
        ("triage", RED | {"tag": 17}, "tag"),
        ("triage", RED | {"tag": "A\x001"}, "tag"),
        ("triage", RED | {"tag": "ß" * 60}, "tag"),
        ("triage", RED | {"tag": "\u0958" * 60}, "tag"),  # Two characters each, once normalized.
        ("triage", RED | {"colour": "red"}, "colour"),
        ("triage", {"tag": "A1"}, "category"),
        ("triage", {"tag": "A1", "method": "start"}, "findings"),
        ("triage", RED | {"findings": {}}, "method"),
        ("triage", {"tag": "A1", "method": "start", "findings": {}}, "findings.can_walk"),
        ("triage", RED | {"method": "sort", "findings": {"gcs_total": 1}}, "findings.gcs_total"),
        ("report_capacity", CAPACITY | {"red": -1}, "red"),
        ("report_capacity", CAPACITY | {"red": 1.5}, "red"),
        ("report_capacity", CAPACITY | {"green": None}, "green"),
        ("report_capacity", CAPACITY | {"hospital": "gurnee-fd"}, "hospital"),
        ("open_poll", {"hospitals": ["condell", "nowhere"]}, "hospitals.1"),
        ("open_poll", {"hospitals": []}, "hospitals"),
        ("depart", MOVE | {"patients": []}, "patients"),
        ("depart", MOVE | {"patients": ["A1"]}, "patients.0"),
        ("depart", MOVE | {"hospital": None}, "hospital"),
        ("depart", MOVE | {"other_destination": "Clinic"}, "hospital"),
        ("set_scale", {"scale": "huge"}, "scale"),
        ("revise", {"location": {"lat": 42.3}}, "location"),
        ("send_message", {"to": "nobody", "text": "Hello"}, "to"),
        ("request", {"kind": "pizza"}, "kind"),
        ("request", {"kind": "extra_patients", "hospital": "condell"}, "quantity"),
        ("mark_roll", {"tags": ["S1"]}, "injured"),
        ("triage", {"tag": "A1", "method": "start", "findings": CONTRADICTION}, "findings"),
        ("strike", {"command": "00000000-0000-0000-0000-000000000000", "reason": ""}, "command"),
        ("declare", {"estimated_patients": 3}, "department"),
        ("declare", {"department": FIELD, "estimated_patients": 3, "callback": "\0"}, "callback"),
    ],
)
def test_bad_input_names_the_field_and_changes_nothing(scene, type, fields, field):
    error = scene.refused(type, **fields)
    assert error["code"] == "invalid"
    assert error["detail"].startswith(f"{field}:")


def test_a_batch_gives_the_board_that_its_commands_give_singly(api):
    def board(size):
        scene = Scene(api).declared(estimated_patients=7)
        post = {"position": "triage", "organization": "zion-fd"}
        commands = [
            command("assign_position", holder="Engine 1", **post),
            command("depart", **MOVE),
            command("report_capacity", **CAPACITY),
            command("set_scale", scale="large"),
            triage("A1", "red"),
            command("depart", **MOVE | {"patients": passengers("A2", "A3", category="red")}),
            command("assign_position", holder="", **post),
        ]
        commands += [commands[1], command("strike", command=commands[5]["id"], reason="")]
        results = []
        for start in range(0, len(commands), size):
            results += scene.batch(commands[start : start + size])
        said = [(result["status"], result["seq"], result["warnings"]) for result in results]
        incident, hospital = scene.incident, scene.hospital("condell")
        scene.do("close")  # Or the next would be warned that its tags are in use here.
        return said, incident["counts"], incident["incident_command"], hospital["remaining"]

    assert board(size=100) == board(size=1)


def test_a_new_patient_who_is_triaged_twice_in_one_batch_is_counted_once(scene):
    scene.batch([triage("A1", "yellow"), triage("A2"), triage("A1", "red")])
    assert len(scene.patient("A1")["history"]) == 2
    assert (scene.incident["counts"]["yellow"], scene.incident["counts"]["red"]) == (0, 1)


def test_a_tag_that_is_new_to_a_batch_is_known_to_the_rest_of_it(scene):
    scene.do("triage", tag="OLD", category="red")
    scene.batch(
        [
            triage("A1", "yellow"),
            command("correct_tag", tag="A1", new_tag="A2"),
            command("describe_patient", tag="A2", sex="male"),
            command("describe_patient", tag="OLD", sex="female"),
            triage("A3", "red"),
            command("describe_patient", tag="A3", sex="male"),
        ]
    )
    assert {tag: (p["category"], p["sex"]) for tag, p in scene.board["patients"].items()} == {
        "OLD": ("red", "female"),
        "A2": ("yellow", "male"),
        "A3": ("red", "male"),
    }
