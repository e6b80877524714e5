import pytest

from planner import actions
from planner.comparison import compare
from tests import factories
from tests.planner.pages.designs import PATH, SHORTCUT, run_on
from tests.planner.pages.markup import text_of
from tests.planner.roadms.designs import run_with


def address(*runs):
    return f"/compare/?runs={','.join(str(run.pk) for run in runs)}"


def changes(*runs):
    return {f["from"] + f["to"]: f["change"] for f in compare(runs)["changed_fibres"]}


def test_renumbered_subnetworks_are_no_change(signed_in, member, demand_set, two_trees):
    swapped = run_on(member, demand_set, {1: SHORTCUT, 2: PATH})
    assert changes(two_trees, swapped) == {}
    response = signed_in.get(address(two_trees, swapped))
    assert "No fibre changed" in text_of(response)
    first, second = ([k.colour for k in p.figure.legend[:2]] for p in response.context["panels"])
    assert first == second[::-1]


def test_fibres_are_added_removed_or_moved(member, demand_set, one_tree, two_trees):
    assert changes(one_tree, two_trees) == {"AD": "added"}
    assert changes(two_trees, one_tree) == {"AD": "removed"}
    split = run_on(member, demand_set, {5: "BA CB DC", 9: "AB BC CD"})
    moved = changes(one_tree, split)
    assert set(moved.values()) == {"moved"}
    assert set(moved) in ({"AB", "BC", "CD"}, {"BA", "CB", "DC"})


def test_differences_only_hides_what_is_alike(signed_in, one_tree, two_trees):
    everything = text_of(signed_in.get(address(one_tree, two_trees)))
    different = text_of(signed_in.get(address(one_tree, two_trees) + "&only=differences"))
    assert "Seed 0 0" in everything and "Seed" not in different
    assert "Limit on trees (differs) 1 2" in different


def test_other_topologies_compare_with_a_warning(signed_in, member, one_tree):
    longer = [link | {"km": 900} for link in factories.RING["links"]]
    namesake = actions.import_json(member, factories.RING | {"links": longer}, name="Ring")
    other = run_on(member, actions.add_uniform_demands(member, namesake), {1: PATH})
    response = signed_in.get(address(one_tree, other))
    text = text_of(response)
    assert "What is not comparable These runs are on different topologies" in text
    assert "Topology (differs) Ring Ring" in text
    assert "Fibres that changed" not in text
    assert len({panel.group for panel in response.context["panels"]}) == 2


def test_other_demands_are_pointed_out(member, topology, one_tree):
    other = run_on(member, actions.add_random_demands(member, topology), {1: PATH})
    assert "different demands" in compare([one_tree, other])["caveats"][0]


def test_six_runs_compare_even_without_designs(signed_in, member, demand_set, one_tree):
    waiting = [actions.start_run(member, demand_set) for _ in range(5)]
    response = signed_in.get(address(*waiting, one_tree))
    assert f"Run {waiting[0].pk} is still queued" in text_of(response)
    assert [panel.run for panel in response.context["panels"]] == [*waiting, one_tree]


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ("", "2 to 6 different runs, not 0"),
        ("1,1", "not 1"),
        ("1,2,3,4,5,6,7", "not 7"),
        ("1,x", "'x' is not a run's number"),
        ("999998,99999999999", "There is no run 99999999999"),
    ],
)
def test_a_bad_list_says_what_is_wrong(signed_in, runs, message):
    assert message in text_of(signed_in.get(f"/compare/?runs={runs}"), 400)


def test_ticked_boxes_lead_to_the_shareable_address(signed_in, one_tree, two_trees):
    response = signed_in.get("/compare/", {"runs": [two_trees.pk, one_tree.pk]})
    assert response.url == address(two_trees, one_tree)


def test_demands_are_the_same_in_any_order_but_not_with_other_counts(member, topology):
    def run_with(*pairs):
        requests = [{"source": s, "target": t, "count": int(n)} for s, t, n in pairs]
        return run_on(member, actions.add_listed_demands(member, topology, requests), {1: PATH})

    first = run_with("AB1", "CD2")
    assert compare([first, run_with("CD2", "AB1")])["same_demands"]
    assert not compare([first, run_with("AB2", "CD1")])["same_demands"]


def results(runs, baseline=None):
    return {row["key"]: row for row in compare(runs, baseline=baseline)["results"]}


def test_differences_are_from_the_baseline(signed_in, member, demand_set, one_tree):
    runs = [one_tree, run_with(member, demand_set, "AC", 9)]
    first, second = (run.pk for run in runs)
    rows = results(runs)
    assert rows["wavelengths"]["differences"] == [None, -3]
    assert (rows["wavelengths"]["best"], rows["roadm_count"]["best"]) == ([0, 1], [1, 0])
    assert rows["cost"]["best"] == [True, False] and rows["cost"]["differences"][1] > 0
    assert rows["subnetworks"]["best"] == rows["lower_bound"]["best"] == [False, False]

    turned = f"{address(*runs)}&baseline={second}"
    text = text_of(signed_in.get(turned))
    assert f"Against run {second}, run {first} needs 3 more wavelengths, has 2 fewer ROADM" in text
    assert "Wavelengths (W) (differs) 12 +3 9 ★" in text
    found = signed_in.get(turned.replace("/compare/", "/api/v1/comparison/")).json()
    assert found["baseline"] == second and found["summary"][0] in text
    assert {f["change"] for f in found["changed_fibres"] if f["link"] == "DA"} == {"removed"}


@pytest.mark.parametrize("route", ["/compare/", "/api/v1/comparison/"])
def test_a_baseline_must_be_among_the_runs(signed_in, one_tree, two_trees, route):
    response = signed_in.get(route, {"runs": f"{one_tree.pk},{two_trees.pk}", "baseline": "x"})
    assert "The baseline must be one of the runs" in text_of(response, 400)


def test_no_run_is_better_for_a_tie_or_for_less_traffic(member, topology, one_tree, two_trees):
    assert results([one_tree, two_trees])["wavelengths"]["best"] == [False, False]
    heavy = run_on(member, actions.add_random_demands(member, topology, low=2, high=2), {1: PATH})
    row = results([one_tree, heavy])["wavelengths"]
    assert (row["difference_texts"], row["best"]) == (["", "+12"], [False, False])
