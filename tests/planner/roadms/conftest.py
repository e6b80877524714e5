import pytest

from tests.planner.api.conftest import api  # noqa: F401
from tests.planner.roadms.designs import run_with


@pytest.fixture
def switched(member, demand_set):
    """The line A-B-C-D, with a ROADM at B."""
    return run_with(member, demand_set, "B")
