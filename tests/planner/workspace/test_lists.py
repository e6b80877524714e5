"""Telling things apart, finding them again, and seeing why a form was refused."""

from planner import actions
from tests import factories
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import fields, text_of


def test_topologies_of_one_name_get_their_ids(signed_in, member, study, topology):
    pages = ("/topologies/", "/runs/", "/studies/", "/runs/new/", "/studies/new/", "/projects/{}/")
    pages = [page.format(topology.project_id) for page in pages]
    assert not any("Ring #" in text_of(signed_in.get(page)) for page in pages)
    actions.import_json(member, factories.RING, name="Ring")
    assert all(f"Ring #{topology.pk}" in text_of(signed_in.get(page)) for page in pages)


def test_a_name_gives_the_method_and_says_that_trees_are_a_limit(member, demand_set):
    run = actions.start_run(member, demand_set, trees=2, method="paper")
    assert run.name == "Ring · Uniform · up to 2 trees · paper’s method"


def test_the_history_finds_ids_methods_and_outcomes(signed_in, member, demand_set):
    over = run_on(member, demand_set, {1: PATH}, channels=5, name="a")
    paper = run_on(member, demand_set, {1: PATH}, method="paper", name="b")
    waiting = actions.start_run(member, demand_set, name="c")
    for query, found in {
        f"q=Run {over.pk}": [over],
        f"q=%23{paper.pk} ring": [paper],
        f"q=run {paper.pk} elsewhere": [],
        "q=paper": [paper],
        "outcome=over_budget": [over],
        "outcome=no_design": [waiting],
    }.items():
        assert signed_in.get(f"/runs/?{query}").context["runs"] == found, query


def test_a_refusal_comes_first_and_the_advice_follows_the_reach(signed_in, demand_set):
    sent = fields(demand_set, reach_km=100, advised_for=demand_set.pk)
    text = text_of(signed_in.post("/runs/new/", sent))
    assert text.index("the run was not started") < text.index("Topology and demand set")
    for shown in (text, text_of(signed_in.post("/runs/new/check/", sent))):
        assert "A reach of 100 km is too short" in shown
        assert "1,500" not in shown
