import shutil

import pytest
from django.core.management import call_command

pytest.register_assert_rewrite(
    "tests.support.api", "tests.support.servers", "tests.browser.driving", "tests.faults.traffic"
)

from tests.support.api import PASSWORD, Api, LocalClient, Scene  # noqa: E402
from tests.support.servers import Server  # noqa: E402
from tests.support.services import services  # noqa: E402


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
    """A stopped `mci demo`, whose data spares each test the migrations."""
    with services() as env:
        with Server(tmp_path_factory.mktemp("first-run"), **env) as server:
            pass
        yield server


@pytest.fixture
def store(first_run):
    """The environment for a server in this run's mode."""
    with services(like=first_run.env) as env:
        yield env


@pytest.fixture
def server(first_run, store, tmp_path):
    """`mci demo` in its own process."""
    with Server(shutil.copytree(first_run.data, tmp_path / "data"), **store) as server:
        yield server


@pytest.fixture(scope="module")
def shared_server(first_run, tmp_path_factory):
    data = shutil.copytree(first_run.data, tmp_path_factory.mktemp("shared") / "data")
    with services(like=first_run.env) as env, Server(data, **env) as server:
        yield server
