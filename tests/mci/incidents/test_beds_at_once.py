"""Incidents share beds, and not locks."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.api import LEAD, RECEIVING, Scene, command, passengers
from tests.support.services import until


def red(tag):
    return command("depart", unit=tag, hospital=RECEIVING, patients=passengers(tag, category="red"))


def free_red(server):
    return server.api.get("incidents/").json()["hospitals"][RECEIVING]["free"]["red"]


@pytest.mark.regional
def test_an_incident_goes_on_while_another_is_locked(server):
    locked, other = (Scene(server.api).declared() for _ in range(2))
    locked.do("report_capacity", hospital=RECEIVING, red=1, yellow=0, green=0)
    locked.do("open_poll", by=LEAD, hospitals=[RECEIVING])
    answer = command("report_capacity", hospital=RECEIVING, red=5, yellow=0, green=0)
    with psycopg.connect(server.env["DATABASE_URL"]) as holder:
        holder.execute("SELECT 1 FROM incidents_incident WHERE id = %s FOR UPDATE", [locked.id])
        results = other.post([red("B1"), red("B2"), answer])
        assert [[w["code"] for w in r["warnings"]] for r in results] == [[], ["over_capacity"], []]
        assert free_red(server) == 3
        assert other.api.get(f"{other.path}advice/").status_code == 200


def test_two_scenes_that_send_at_once_lose_no_patient_and_the_hospital_is_told(server):
    scenes = [Scene(server.api).declared() for _ in range(2)]
    scenes[0].do("report_capacity", hospital=RECEIVING, red=19, yellow=0, green=0)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: scenes[n % 2].post([red(f"T{n}")]), range(20)))
    assert free_red(server) == -1
    until(lambda: any(("rhcc", "over") in scene.ringing() for scene in scenes))
