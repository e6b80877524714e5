"""Asking for ROADM nodes, on the form and in the API."""

import re

import pytest

from planner import actions
from planner.models import Run
from tests.planner.api.conftest import errors
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import fields, follow, text_of, value
from tests.planner.roadms.designs import run_with

REFUSALS = [
    ({"roadm_sites": ["A", "Z"]}, "roadm_sites", "'Z' is not a node"),
    ({"roadms": 1, "roadm_sites": ["C", "A"]}, "roadm_sites", "is 1, but 2 are named: A, C"),
    ({"roadms": 1, "trees": 2}, "roadms", "limit on trees does not combine"),
    ({"roadm_sites": ["A"], "trees": 2}, "roadm_sites", "limit on trees does not combine"),
    ({"roadms": 1, "method": "paper"}, "method", "designs passive networks"),
    ({"fewest_roadms": True}, "fewest_roadms", "need a channel budget"),
    ({"roadms": -1}, "roadms", "greater than or equal to 0"),
]


def ticked(response):
    return re.findall(r'name="roadm_sites" value="([^"]*)"[^>]* checked', response.text)


@pytest.mark.parametrize(("asked", "field", "cause"), REFUSALS)
def test_a_refusal_names_its_cause(api, signed_in, demand_set, asked, field, cause):
    for call in ("runs/", "runs/check/"):
        assert cause in errors(api.post(call, {"demand_set": demand_set.pk} | asked))[field]
    for page in ("/runs/new/", "/runs/new/check/"):
        assert cause in text_of(signed_in.post(page, fields(demand_set, **asked)))
    assert not Run.objects.exists()


def test_the_form_and_the_api_ask_the_same(api, signed_in, demand_set):
    asked = {"roadms": 3, "roadm_sites": ["C", "A", "C"], "fewest_roadms": True, "channels": 4}
    signed_in.post("/runs/new/", fields(demand_set, **asked))
    answer = api.post("runs/", {"demand_set": demand_set.pk} | asked).json()
    assert [answer[name] for name in asked] == [3, ["A", "C"], True, 4]
    assert answer["name"] == "Ring · Uniform · fewest ROADM nodes"
    one, other = (run.problem for run in Run.objects.all())
    assert one == other and (one.named_roadms, one.most_roadms) == (("A", "C"), 3)
    again = signed_in.get(f"/runs/new/?like={answer['id']}")
    assert (value(again, "roadms"), ticked(again)) == ("3", ["A", "C"])


def test_sites_do_not_follow_the_form_to_another_topology(signed_in, member, demand_set):
    other = actions.import_json(member, {"links": [{"a": "A", "b": "Z"}]})
    moved = fields(actions.add_uniform_demands(member, other), roadm_sites=["A", "B"])
    response = signed_in.post("/runs/new/check/", moved | {"advised_for": demand_set.pk})
    assert re.findall(r'name="roadm_sites" value="(.*?)"', response.text) == ["A", "Z"]
    assert "Ready to run" in response.text and not ticked(response)


def test_a_run_over_its_budget_offers_the_fewest_nodes(signed_in, member, demand_set):
    run = run_on(member, demand_set, {1: PATH}, trees=1, channels=5, method="paper")
    form = follow(signed_in, signed_in.get(run.get_absolute_url()), "Find the fewest")
    assert "look for the fewest ROADM nodes that fit in 5 channels" in text_of(form)


def test_the_links_of_a_run_open_forms_that_are_ready(signed_in, member, demand_set):
    run = run_with(member, demand_set, "AC", fewest_roadms=True, channels=12, roadm_sites=["A"])
    page = signed_in.get(run.get_absolute_url())
    for words, sites in (("Keep these", []), ("Solve it passive", []), ("Start a new", ["A"])):
        form = follow(signed_in, page, words)
        assert "Ready to run" in form.text and ticked(form) == sites


@pytest.mark.parametrize("lit", [False, True])
def test_a_kept_design_brings_its_nodes(api, switched, lit):
    document = api.get(f"runs/{switched.pk}/design/").json()
    for fix in ({"run": switched.pk}, {"design": document}):
        asked = {"demand_set": switched.demand_set_id, "fix": fix, "keep_lightpaths": lit}
        fixed = Run.objects.get(pk=api.post("runs/", asked).json()["id"]).problem.fixed
        assert (fixed.roadms, fixed.subnetworks) == (("B",), switched.design.subnetworks)
        assert fixed.lightpaths == (switched.design.lightpaths if lit else ())
        assert "no ROADM node is added" in errors(api.post("runs/", asked | {"roadms": 2}))["fix"]


def test_a_start_needs_room_for_its_nodes(api, switched):
    asked = {"demand_set": switched.demand_set_id, "start_from": switched.pk}
    assert "1 ROADM node(s); the limit is 0" in errors(api.post("runs/", asked))["start_from"]
    run = Run.objects.get(pk=api.post("runs/", asked | {"roadms": 2}).json()["id"])
    assert run.options.start == switched.design


@pytest.mark.parametrize(
    ("rules", "broken"),
    [
        ({}, []),
        ({"roadms": 1, "roadm_sites": ["B"]}, []),
        ({"roadms": 0}, ["the design has 1 ROADM node(s); the limit is 0"]),
        ({"roadm_sites": ["A"]}, ["A is named as a ROADM site, but is passive"]),
    ],
)
def test_a_design_from_elsewhere_is_verified(api, switched, rules, broken):
    asked = {"demand_set": switched.demand_set_id, "design": switched.document} | rules
    verdict = api.post("verification/", asked).json()
    assert [violation["message"] for violation in verdict["violations"]] == broken
    assert (verdict["valid"], verdict["wavelengths"]) == (not broken, switched.wavelengths)


def test_a_limit_on_trees_cannot_judge_roadm_nodes(api, switched):
    asked = {"demand_set": switched.demand_set_id, "design": switched.document, "trees": 2}
    assert "does not combine" in errors(api.post("verification/", asked))["trees"]
