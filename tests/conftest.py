import gc
import os
from pathlib import Path

import pytest
from django.core.cache import cache
from django.test import Client
from xdist.scheduler import LoadFileScheduling

from optimizer.solve import warm_up
from planner import actions
from tests import factories

TESTS = Path(__file__).parent
LONGEST_FIRST = (
    *("browser", "system/test_api_contract.py", "system/test_faults.py", "system"),
    *("planner/test_access.py", "optimizer/test_solve.py", "optimizer/test_reach.py"),
    *("optimizer/solver", "planner/pages", ""),
)


class ByServer(LoadFileScheduling):
    """A file stays in one process, and so do all the browser tests, which share their server."""

    def _split_scope(self, nodeid):
        return "browser" if nodeid.startswith("tests/browser/") else super()._split_scope(nodeid)


def pytest_xdist_make_scheduler(config, log):
    return ByServer(config, log) if config.getvalue("dist") == "loadfile" else None


def pytest_configure():
    paths = (os.environ.get("PYTHONPATH"), str(TESTS / "startup"))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads spin in each process that starts.


def pytest_collection_modifyitems(items):
    """So that no process is left with a long file when the others have ended."""
    folders = [TESTS / name for name in LONGEST_FIRST]
    paths = {item.path for item in items}
    ranks = {path: [path.is_relative_to(each) for each in folders].index(True) for path in paths}
    items.sort(key=lambda item: ranks[item.path])


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Or the first solve after a change to a kernel would spend its time limit waiting."""
    warm_up()
    gc.freeze()  # All that is loaded by now stays, so no collection need walk through it.


@pytest.fixture
def member(django_user_model):
    cache.clear()  # Ids start again in every test, and request rates are counted by id.
    return django_user_model.objects.create_user("ada")


@pytest.fixture
def other_member(django_user_model):
    return django_user_model.objects.create_user("bob")


@pytest.fixture
def administrator(django_user_model):
    return django_user_model.objects.create_user("root", is_staff=True)


@pytest.fixture
def signed_in(member):
    """A test client in which `member` is signed in."""
    client = Client()
    client.force_login(member, "planner.accounts.roles.MemberBackend")
    return client


@pytest.fixture
def topology(member):
    return actions.import_json(member, factories.RING, name="Ring")


@pytest.fixture
def demand_set(member, topology):
    return actions.add_uniform_demands(member, topology)


@pytest.fixture
def queued_run(member, demand_set):
    return actions.start_run(member, demand_set)


@pytest.fixture
def finished_run(member, demand_set):
    return factories.solved_run(member, demand_set, trees=1)


@pytest.fixture
def drawing(member, topology):
    line = factories.subnetwork(1, "AB", "BC", "CD")
    return actions.save_drawing(member, topology, [line], name="Line")


@pytest.fixture
def study(member, demand_set):
    """Two queued runs. `factories.solve_queued()` solves them."""
    return actions.start_study(member, [demand_set], trees=[1, 2], time_limit_s=0.5)
