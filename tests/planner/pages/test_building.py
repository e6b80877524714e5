"""Runs that keep built trees, or start from an earlier design."""

import json

import pytest
from django.core.files.base import ContentFile

from planner import actions
from planner.models import Run, Upload
from tests import factories
from tests.planner.pages.designs import PATH, SHORTCUT, run_on
from tests.planner.pages.markup import fields, selected, text_of


def start(client, demand_set, **changes):
    response = client.post("/runs/new/", fields(demand_set, **changes))
    assert response.status_code == 302, text_of(response)
    return Run.objects.latest("id")


@pytest.mark.parametrize("boxes", [{}, {"keep_lightpaths": "on"}, {"new_trees": "on"}])
def test_an_earlier_runs_trees_are_kept(signed_in, demand_set, one_tree, boxes):
    fixed = start(signed_in, demand_set, fix=f"run:{one_tree.pk}", **boxes).problem.fixed
    assert fixed.subnetworks == one_tree.design.subnetworks
    assert len(fixed.lightpaths) == 12 * ("keep_lightpaths" in boxes)
    assert fixed.new_trees == ("new_trees" in boxes)


def test_boxes_that_are_out_of_sight_do_nothing(signed_in, demand_set):
    assert start(signed_in, demand_set, new_trees="on").problem.fixed is None


def test_a_design_file_is_sent_once_and_then_chosen(signed_in, demand_set, one_tree):
    file = ContentFile(json.dumps(one_tree.document).encode(), name="built.json")
    response = signed_in.post("/runs/new/check/", fields(demand_set, fix_file=file))
    assert "The bounds will hold only for designs that keep those trees" in text_of(response)
    run = start(signed_in, demand_set, fix=selected(response, "fix"))
    assert run.fixed.name == "built.json"
    assert run.problem.fixed.subnetworks == one_tree.design.subnetworks


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b'{"subnetworks": []}', b"\xff\x00"])
def test_a_file_that_is_no_design_is_refused(signed_in, demand_set, content):
    file = ContentFile(content, name="built.json")
    text = text_of(signed_in.post("/runs/new/", fields(demand_set, fix_file=file)))
    assert "The run was not started Keep the trees of:" in text
    assert not Run.objects.exists()


@pytest.mark.parametrize("name", ["fix", "start_from"])
@pytest.mark.parametrize("choice", ["run:99", "run:", "run:²", "x", f"drawing:{'9' * 30}"])
def test_a_design_that_is_gone_is_refused(signed_in, demand_set, name, choice):
    assert "no longer there" in text_of(signed_in.get(f"/runs/new/?{name}={choice}"))


def test_another_members_file_is_not_on_offer(signed_in, other_member, demand_set):
    theirs = Upload.objects.create(filename="private.json", content=b"{}", owner=other_member)
    text = text_of(signed_in.get(f"/runs/new/?fix=upload:{theirs.pk}"))
    assert "no longer there" in text and "private.json" not in text


def test_a_start_must_meet_the_new_limits(signed_in, demand_set, two_trees):
    choice = f"run:{two_trees.pk}"
    refused = signed_in.post("/runs/new/", fields(demand_set, start_from=choice, trees=1))
    assert "does not meet this run's demands and limits" in text_of(refused)
    assert start(signed_in, demand_set, start_from=choice).options.start == two_trees.design


def test_the_choice_is_dropped_with_its_topology(signed_in, member, demand_set, one_tree):
    same = actions.add_random_demands(member, demand_set.topology)
    other = actions.add_uniform_demands(member, actions.import_json(member, factories.RING))
    choice = {"advised_for": demand_set.pk, "fix": f"run:{one_tree.pk}"}
    for moved_to, left in ((same, choice["fix"]), (other, "")):
        response = signed_in.post("/runs/new/check/", fields(moved_to, **choice))
        assert selected(response, "fix") == left


def test_run_again_keeps_trees_whose_run_is_deleted(signed_in, member, demand_set, one_tree):
    kept = run_on(member, demand_set, {1: PATH}, fix=one_tree)
    actions.delete(member, one_tree)
    choice = selected(signed_in.get(f"/runs/new/?like={kept.pk}"), "fix")
    assert start(signed_in, demand_set, fix=choice).problem.fixed == kept.problem.fixed
    assert selected(signed_in.get(f"/runs/new/?like={kept.pk}&fix="), "fix") == ""


def test_run_again_can_keep_the_lightpaths_as_well(signed_in, member, demand_set, one_tree):
    kept = run_on(member, demand_set, {1: PATH}, fix=one_tree)
    again = start(signed_in, demand_set, fix=f"snapshot:{kept.fixed_id}", keep_lightpaths="on")
    assert again.problem.fixed.lightpaths == one_tree.design.lightpaths


def test_the_pages_say_what_the_bounds_hold_for(signed_in, member, demand_set, one_tree):
    kept = run_on(member, demand_set, {1: PATH}, {"status": "optimal"}, fix=one_tree)
    run_on(member, demand_set, {1: PATH, 2: SHORTCUT}, trees=2)
    response = signed_in.get(kept.get_absolute_url())
    text = text_of(response)
    assert kept.numbers.restrictions.sentence in text and "Optimal as built" in text
    assert "Proven bound, with what is kept" in text and "whatever its trees" not in text
    address = f"/compare/?runs={kept.pk},{one_tree.pk}"
    assert address in response.text
    assert f"Run {kept.pk} keeps built trees" in text_of(signed_in.get(address))
