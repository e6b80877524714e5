import pytest

from planner import actions
from tests.planner.api.conftest import api  # noqa: F401
from tests.planner.protection.designs import ASKED, HORSESHOE, REQUESTS, run_with


@pytest.fixture
def horseshoe(member):
    """Its demand set."""
    return actions.add_listed_demands(member, actions.import_json(member, HORSESHOE), REQUESTS)


@pytest.fixture
def partly(member, horseshoe):
    """A and H have backups, B and K have none, and the spur S can have none."""
    return run_with(member, horseshoe, 2, **ASKED)
