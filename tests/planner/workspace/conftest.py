import pytest

from tests.planner.api.conftest import Api
from tests.planner.pages.designs import PATH, run_on


@pytest.fixture
def api(member):
    return Api(member)


@pytest.fixture
def designed(member, demand_set):
    """A finished run on the path A-B-C-D."""
    return run_on(member, demand_set, {1: PATH})


@pytest.fixture
def copy_of(api):
    def copy(topology, **edits):
        pk = topology["id"] if isinstance(topology, dict) else topology.pk
        response = api.post(f"topologies/{pk}/copy/", edits)
        assert response.status_code == 201, response.content
        return response.json()

    return copy
