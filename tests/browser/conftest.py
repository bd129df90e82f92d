import pytest

from tests.browser.driving import browsers_on
from tests.support.api import Scene


@pytest.fixture
def browsers(server):
    with browsers_on(server) as browsers:
        yield browsers


@pytest.fixture
def scene(server):
    return Scene(server.api).declared()
