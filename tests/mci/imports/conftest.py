import io

import pytest
from django.core.management import call_command

from tests.support.api import FIELD


@pytest.fixture
def run(tmp_path, db):
    def run(name, content, *arguments):
        path, printed = tmp_path / "file", io.StringIO()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command(f"import_{name}", path, *arguments, stdout=printed, stderr=printed)
        return printed.getvalue()

    return run


@pytest.fixture
def roster(run, scene):
    return lambda content, *more: run(
        "roster", content, "--incident", scene.id, "--user", FIELD, *more
    )


@pytest.fixture
def census(run, scene):
    return lambda content, *more: run(
        "census", content, "--incident", scene.id, "--user", FIELD, *more
    )


@pytest.fixture
def listed(scene):
    """Everyone on the board, in order of tag: their name, and the other details asked for."""

    def listed(*details):
        names = scene.api.get(f"{scene.path}identities/", user="rhcc").json()["identities"]
        people = [row | names.get(tag, {}) for tag, row in sorted(scene.board["patients"].items())]
        if not details:
            return [one["name"] for one in people]
        return [tuple(one[key] for key in ("name", *details)) for one in people]

    return listed
