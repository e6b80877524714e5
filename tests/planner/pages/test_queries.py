"""Each page takes a fixed number of queries, the session's and the user's included."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from optimizer.edits import Edits
from planner import actions
from tests import factories
from tests.planner.pages.designs import PATH, finish_queued, run_on

QUERIES = {
    "/runs/": 9,
    "/runs/?best=true&ordering=-gap&q=ring": 9,
    "/runs/new/": 12,
    "/runs/new/?like={kept}": 19,
    "/runs/{run}/": 6,
    "/runs/{run}/cuts/": 5,
    "/runs/{run}/optics/": 6,
    "/runs/{run}/parts/": 6,
    "/runs/{kept}/": 7,
    "/runs/{queued}/": 7,
    "/runs/{queued}/live/": 6,
    "/runs/{run}/export/tables.xlsx": 4,
    "/compare/?runs={compared}": 5,
    "/topologies/": 8,
    "/topologies/catalogue/": 3,
    "/topologies/{topology}/": 9,
    "/topologies/{topology}/delete/": 10,
    "/demand-sets/{demand_set}/": 6,
    "/topologies/{topology}/drawings/new/?from=drawing:{drawing}": 10,
    "/drawings/{drawing}/": 11,
    "/topologies/{copy}/": 11,
    "/topologies/{topology}/copy/": 5,
    "/topologies/{topology}/demand-sets/new/": 4,
    "/topologies/{topology}/edit/": 6,
    "/runs/new/?like={run}&demand_set={brought}": 15,
    "/projects/": 5,
    "/projects/new/": 3,
    "/projects/{project}/": 10,
    "/projects/{plan}/delete/": 4,
    "/studies/": 7,
    "/studies/new/": 12,
    "/studies/{study}/": 7,
    "/studies/{study}/export/results.xlsx": 4,
}


@pytest.mark.parametrize("rows", [2, 7])
def test_query_counts_do_not_grow_with_rows(signed_in, member, django_user_model, demand_set, rows):
    topology, runs = demand_set.topology, []
    for number in range(rows):
        owner = django_user_model.objects.create_user(f"owner{number}")
        actions.add_uniform_demands(owner, actions.import_json(owner, factories.RING))
        runs.append(run_on(owner, actions.add_uniform_demands(owner, topology), {1: PATH}))
        drawing = actions.save_drawing(owner, topology, runs[-1].document["subnetworks"])
        kept = run_on(member, demand_set, {1: PATH}, fix=drawing)
        study = actions.start_study(owner, [demand_set], seeds=range(number + 1), fix=drawing)
        finish_queued({1: PATH})
        copy = actions.copy_topology(owner, topology, Edits(lengths={"AB": 90}))
        run_on(owner, copy.demand_sets.first(), {1: PATH})
        project = actions.add_project(owner, name="Plan")
        actions.approve(owner, run_on(owner, demand_set, {1: PATH}, project=project))
        actions.approve(owner, runs[0])
    ids = {
        "copy": copy.pk,
        "brought": copy.demand_sets.first().pk,
        "project": topology.project_id,
        "plan": actions.add_project(member, name="Empty").pk,
        "kept": kept.pk,
        "drawing": drawing.pk,
        "study": study.pk,
        "run": runs[0].pk,
        "queued": actions.start_run(member, demand_set).pk,
        "compared": ",".join(str(run.pk) for run in runs[:6]),
        "topology": topology.pk,
        "demand_set": demand_set.pk,
    }
    counts = {}
    for address in QUERIES:
        with CaptureQueriesContext(connection) as queries:
            assert signed_in.get(address.format(**ids)).status_code == 200
        counts[address] = len(queries)
    assert counts == QUERIES
