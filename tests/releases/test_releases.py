"""What each release stored opens whole. Never edit or remake a release's file."""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.releases.record import as_dispatcher
from tests.support.api import Scene
from tests.support.pdf import pdf_text
from tests.support.servers import Server, mci
from tests.support.services import services

RELEASES = sorted(Path(__file__).parent.glob("*.zip"))


def as_far_as(old, new):
    """`new`, less any fields that have been added since `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: as_far_as(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_far_as, old, new))
    return new


def test_the_first_release_is_kept():
    assert RELEASES[0].name == "1.zip"


@pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.stem)
@pytest.mark.server
def test_it_reads_the_same_prints_and_takes_entries(file, tmp_path):
    with ZipFile(file) as archive:
        answers = json.loads(archive.read("answers.json"))
        has_requests = "requests.json" in archive.namelist()
        requests = json.loads(archive.read("requests.json")) if has_requests else []
    with services() as env:
        restored = mci("restore", file, "--data", tmp_path, **env)
        assert restored.returncode == 0, restored.stderr
        with Server(tmp_path, MCI_RETENTION_DAYS="0", **env) as server:
            for request, old in requests:
                assert as_far_as(old, as_dispatcher(server, *request)) == old
            printed = ""
            for incident, routes in answers.items():
                scene = Scene(server.api, incident)
                for route, old in routes.items():
                    assert as_far_as(old, server.api.get(scene.path + route).json()) == old
                printed += pdf_text(server.api.get(f"{scene.path}forms/packet.pdf").content)
                # A strike recomputes rows from their stored facts.
                departure = next(e for e in scene.events() if e["type"] == "depart")
                scene.do("strike", command=departure["command"], reason="")
    for text in ("Zoë Drillpatient", "Drill Parent", "By drill radio"):
        assert text in printed
