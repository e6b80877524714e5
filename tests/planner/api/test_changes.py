"""Renaming and deleting."""

import pytest

from planner import actions
from planner.models import DemandSet, ProgressPoint, Run, StoredDesign, Topology, Upload
from tests.planner.api.conftest import Api, errors


def test_only_name_and_notes_change(api, queued_run):
    path = f"runs/{queued_run.pk}/"
    api.patch(path, {"name": " Plan B "})
    api.patch(path, {"notes": "For June"})
    assert errors(api.patch(path, {"trees": 2})).keys() == {"trees"}
    assert errors(api.patch(path, {"name": " "})).keys() == {"name"}
    run = api.get(path).json()
    assert (run["name"], run["notes"], run["trees"]) == ("Plan B", "For June", None)


def test_what_a_run_used_cannot_be_saved_over(topology):
    topology.links = []
    with pytest.raises(ValueError, match="Only the name and notes"):
        topology.save()


def test_deleting_what_runs_depend_on_needs_confirmation(api, finished_run):
    for path in (f"demand-sets/{finished_run.demand_set_id}/", "topologies/%d/"):
        path = path.replace("%d", str(finished_run.topology.pk))
        refused = errors(api.delete(path), 409)
        assert refused[None] == f"Run {finished_run.pk}: {finished_run.name}"
        assert "?with_runs=true" in refused["with_runs"]
    assert api.delete(f"{path}?with_runs=true").status_code == 204
    for model in (Topology, DemandSet, Run, StoredDesign, ProgressPoint, Upload):
        assert not model.objects.exists()


def test_another_members_run_protects_what_it_used(api, other_member, administrator, demand_set):
    actions.start_run(other_member, demand_set)
    path = f"topologies/{demand_set.topology_id}/?with_runs=true"
    assert "Only bob, who owns it, or an administrator" in errors(api.delete(path), 403)[None]
    assert Run.objects.exists()
    assert Api(administrator).delete(path).status_code == 204


def test_a_topology_keeps_the_file_that_it_shares_with_a_demand_set(api, member):
    topology = actions.import_from_catalogue(member, "star")
    own = topology.demand_sets.get(kind="file")
    assert api.delete(f"demand-sets/{own.pk}/").status_code == 204
    assert api.get(f"topologies/{topology.pk}/exports/original/").status_code == 200


def test_only_an_administrator_changes_an_example(api, administrator):
    path = f"topologies/{actions.import_from_catalogue(None, 'star').pk}/"
    assert errors(api.delete(path), 403)
    assert Api(administrator).delete(path).status_code == 204
