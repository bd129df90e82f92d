import pytest

from tests.browser.driving import browsers_on, running_chromium
from tests.support.api import Scene
from tests.support.servers import started_like
from tests.support.services import MODE


# Not for the whole run: while Playwright is up, Django refuses to query from this thread.
@pytest.fixture(scope="package", autouse=True)
def chromium():
    with running_chromium() as chromium:
        yield chromium


@pytest.fixture(scope="package")
def lasting_server(first_run, tmp_path_factory):
    with started_like(first_run, tmp_path_factory.mktemp("lasting")) as server:
        yield server


@pytest.fixture
def server(request, first_run, own_server, tmp_path):
    """With no incidents. One process serves every test that is not marked `own_server`."""
    mark = request.node.get_closest_marker("own_server")
    if mark or MODE == "regional":
        with own_server(tmp_path, **mark.kwargs if mark else {}) as server:
            yield server
    else:
        server = request.getfixturevalue("lasting_server")
        server.reset_to(first_run)
        yield server
        server.assert_no_crash()


@pytest.fixture
def browsers(chromium, server):
    with browsers_on(server, chromium) as browsers:
        yield browsers


@pytest.fixture
def scene(server):
    return Scene(server.api).declared()
