import pytest

from planner import actions
from planner.models import Run
from tests.factories import RING
from tests.planner.api.conftest import errors


@pytest.fixture
def runs(member, other_member, demand_set):
    for name, owner, trees, wavelengths in (
        ("north", member, 1, 9),
        ("south", other_member, 1, 7),
        ("east", member, 2, None),
        ("west coast", member, None, 8),
    ):
        run = actions.start_run(owner, demand_set, name=name, trees=trees)
        if wavelengths:
            Run.objects.filter(pk=run.pk).update(state="finished", wavelengths=wavelengths)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("", ["west coast", "east", "south", "north"]),
        ("state=queued&state=running", ["east"]),
        ("owner=bob", ["south"]),
        ("trees=1&ordering=name", ["north", "south"]),
        ("q=COAST+ring", ["west coast"]),
        ("q=%25", []),
        ("best=true", ["west coast", "south"]),
        ("ordering=wavelengths", ["south", "west coast", "north", "east"]),
        ("ordering=-wavelengths", ["north", "west coast", "south", "east"]),
        ("page=2&page_size=3", ["north"]),
    ],
)
def test_runs_are_filtered_ordered_and_paged(api, runs, query, names):
    assert [run["name"] for run in api.get(f"runs/?{query}").json()["results"]] == names


@pytest.mark.parametrize(
    "query", ["state=done", "ordering=colour", "page_size=1001", "page=0", "topology=x", "q=%00"]
)
def test_a_bad_query_names_its_parameter(api, query):
    assert errors(api.get(f"runs/?{query}")).keys() == {query.partition("=")[0]}


def test_demand_sets_are_filtered_by_topology_and_kind(api, member, demand_set):
    actions.add_random_demands(member, demand_set.topology)
    actions.add_uniform_demands(member, actions.import_json(member, RING))
    found = api.get(f"demand-sets/?topology={demand_set.topology_id}&kind=uniform").json()
    assert [item["id"] for item in found["results"]] == [demand_set.pk]


@pytest.mark.parametrize(("path", "queries"), [("topologies", 4), ("demand-sets", 3), ("runs", 4)])
def test_queries_do_not_grow_with_rows(api, member, django_assert_num_queries, path, queries):
    for _ in range(3):
        topology = actions.import_json(member, RING)
        actions.start_run(member, actions.add_uniform_demands(member, topology))
    api.get("runs/")  # A token's first use of the day is recorded.
    with django_assert_num_queries(queries):
        assert len(api.get(f"{path}/").json()["results"]) == 3
