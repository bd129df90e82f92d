import gc
from functools import partial

import pytest
from django.core.management import call_command

pytest.register_assert_rewrite(
    "tests.support.api", "tests.support.servers", "tests.browser.driving", "tests.faults.traffic"
)

from tests.support.api import CAST, PASSWORD, Api, LocalClient, Scene  # noqa: E402
from tests.support.servers import QUICK_SIGN_IN, Server, started_like  # noqa: E402
from tests.support.services import services  # noqa: E402

_TOKENS = {}
_TRACED_FOLDERS = ("triage", "incidents", "identity", "alerts")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Region X and the demo's accounts, plus one private ambulance crew."""
    from hospitals.models import Organization
    from mci.accounts.demo import create_demo_accounts
    from mci.accounts.models import Account
    from mci.links._demo import switch_on_links

    with django_db_blocker.unblock():
        call_command("load_directory", verbosity=0)
        create_demo_accounts(PASSWORD)
        switch_on_links()
        superior = Organization.objects.get(slug="superior-ambulance")
        crew = Account(username="superior", organization=superior, role="field")
        crew.set_password(PASSWORD)
        crew.save()
        api = Api(LocalClient())
        _TOKENS.update({user: api.token(user) for user in CAST})
    # Or each of the run's collections would walk through all the code that it has loaded.
    gc.collect()
    gc.freeze()


@pytest.fixture
def api(db):
    return Api(LocalClient(), _TOKENS)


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
        with Server(tmp_path_factory.mktemp("first-run"), **env, **QUICK_SIGN_IN) as server:
            pass
        yield server


@pytest.fixture
def store(first_run):
    """The environment for a server in this run's mode."""
    with services(like=first_run.env) as env:
        yield env


@pytest.fixture
def own_server(first_run):
    """`with own_server(folder, SETTING=...)` is `mci demo` in a new process."""
    return partial(started_like, first_run)


@pytest.fixture
def server(own_server, tmp_path):
    with own_server(tmp_path) as server:
        yield server


@pytest.fixture(scope="session")
def shared_server(first_run, tmp_path_factory):
    """For tests that keep to incidents of their own, and do not stop it."""
    with started_like(first_run, tmp_path_factory.mktemp("shared")) as server:
        yield server


@pytest.fixture(autouse=True)
def _in_its_tier(request, monkeypatch):
    if not any(map(request.node.get_closest_marker, ["server", "browser", "package"])):
        monkeypatch.setattr(Server, "start", lambda _: pytest.fail("Mark this test `server`."))


@pytest.hookimpl(tryfirst=True)  # Before -m picks by these marks.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker("browser")
        elif "first_run" in item.fixturenames:
            item.add_marker("server")
        untraced = any(map(item.get_closest_marker, ["server", "regional", "no_cover"]))
        if item.path.parent.name in _TRACED_FOLDERS and not untraced:
            item.add_marker("traced")  # Tracing doubles a test's time, so only these bear it.
        if item.path.parent.name == "screens":  # They compare rules, whatever the store.
            item.add_marker("embedded")
        if "db" in item.fixturenames and not item.get_closest_marker("django_db"):
            item.add_marker("django_db")
