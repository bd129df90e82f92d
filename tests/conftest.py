import shutil

import pytest
from django.core.management import call_command

pytest.register_assert_rewrite("tests.support", "tests.browser.driving")

from tests.support.api import PASSWORD, Api, LocalClient, Scene  # noqa: E402
from tests.support.servers import Server, regional_services  # noqa: E402


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Region X and the demo's accounts, plus one private ambulance crew."""
    from hospitals.models import Organization
    from mci.accounts.demo import create_demo_accounts
    from mci.accounts.models import Account

    with django_db_blocker.unblock():
        call_command("load_directory", verbosity=0)
        create_demo_accounts(PASSWORD)
        superior = Organization.objects.get(slug="superior-ambulance")
        crew = Account(username="superior", organization=superior, role="field")
        crew.set_password(PASSWORD)
        crew.save()


@pytest.fixture
def api(db):
    return Api(LocalClient())


@pytest.fixture
def scene(api):
    """A medium scale incident in Gurnee, so Highland Park leads."""
    return Scene(api).declared(estimated_patients=12)


@pytest.fixture
def small_scene(api):
    """A small scale incident in Gurnee, so Vista East, the closest ER, leads."""
    return Scene(api).declared(estimated_patients=7)


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """A data folder as `mci demo` leaves it, which spares each test the migrations."""
    with Server(tmp_path_factory.mktemp("first-run")) as server:
        return server.data


@pytest.fixture
def server(first_run, tmp_path):
    """`mci demo` in its own process, embedded."""
    with Server(shutil.copytree(first_run, tmp_path / "data")) as server:
        yield server


@pytest.fixture(scope="module", params=["embedded", "regional"])
def any_server(request, tmp_path_factory):
    """The same, once embedded and once on PostgreSQL and Redis."""
    data = tmp_path_factory.mktemp("data")
    if request.param == "embedded":
        with Server(data) as server:
            yield server
    else:
        with regional_services() as env, Server(data, **env) as server:
            yield server
