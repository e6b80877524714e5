import re

import pytest

from optimizer.result import PROOFS, Filtered, LowerBound, MasterLp, Progress, Result
from planner import actions
from planner.models import Run
from tests.planner.pages.designs import PATH, claimed, result_on, run_on
from tests.planner.pages.markup import of_class, section, text_of


def column(response, index):
    rows = re.findall(r"<tr[^>]*>\s*(<td.*?)</tr>", response.text, re.DOTALL)
    return [re.findall(r"<td[^>]*>(.*?)</td>", row)[index] for row in rows]


def test_each_number_says_what_it_holds_for(signed_in, two_trees):
    text = text_of(signed_in.get(two_trees.get_absolute_url()))
    assert "Wavelengths (W) 12 Verified" in text
    assert "LP bound, for these trees only 4.5 LP gap 162.1%" in text
    assert "Proven bound, for every design 2 Gap 83.4%" in text
    assert "stopped at 3.5 without converging. It is not a bound" in text
    assert "optimal" not in text.lower()


def test_a_proven_run_is_called_optimal(signed_in, member, demand_set):
    proof = {
        "status": "optimal",
        "lower_bound": LowerBound(12, "master LP"),
        "master_lp": MasterLp(11.5, True),
    }
    text = text_of(signed_in.get(run_on(member, demand_set, {1: PATH}, proof).get_absolute_url()))
    assert "this design is optimal" in text
    assert "converged at 11.5" in text


def test_a_queued_run_shows_its_place(signed_in, member, demand_set, queued_run):
    second = actions.start_run(member, demand_set)
    assert "Next in the queue" in text_of(signed_in.get(queued_run.get_absolute_url()))
    assert "Number 2 in the queue" in text_of(signed_in.get(second.get_absolute_url()))


def test_live_updates_bring_a_design_once_and_reload_at_the_end(signed_in, member, demand_set):
    attempt = claimed(member, demand_set)
    result = result_on(attempt.run.problem, {1: PATH})
    attempt.record(Progress(15, "pricing", result))
    first = signed_in.get(f"/runs/{attempt.run.pk}/live/")
    assert "Stage: pricing 15 s of at most 60 s" in text_of(first)
    assert '<progress value="0.250"' in first.text
    assert "FSN diagram of the best design so far" in first.text

    again = re.search(r'hx-get="([^"]+)"', first.text)[1]
    assert "FSN diagram" not in text_of(signed_in.get(again))
    attempt.finish(result, 60)
    assert signed_in.get(again).headers["HX-Refresh"] == "true"


def test_cancelling_keeps_the_design(signed_in, member, demand_set):
    attempt = claimed(member, demand_set)
    attempt.record(Progress(3, "pricing", result_on(attempt.run.problem, {1: PATH})))
    text = text_of(signed_in.post(f"/runs/{attempt.run.pk}/cancel/", follow=True))
    assert "Cancelled after 3 s" in text
    assert "Wavelengths (W) 12" in text


@pytest.mark.parametrize(
    ("end", "advice"),
    [
        (lambda a: a.fail("Because."), "Run it again"),
        (lambda a: a.finish(Result("infeasible", reason="Because."), 1), "with looser limits"),
        (lambda a: a.finish(Result("unknown", reason="Because."), 1), "with more time"),
    ],
    ids=["failed", "infeasible", "unknown"],
)
def test_a_run_without_a_design_says_why_and_what_next(signed_in, member, demand_set, end, advice):
    end(attempt := claimed(member, demand_set))
    address = attempt.run.get_absolute_url()
    text = text_of(signed_in.get(address))
    assert "Because." in text and advice in text and "Run again with changes" in text
    assert section(signed_in, address, "fibres").status_code == 404
    assert signed_in.get(f"{address}export/design.json").status_code == 404


def test_a_traced_lightpath_names_its_route_and_its_waste(signed_in, two_trees):
    response = section(signed_in, f"{two_trees.get_absolute_url()}?source=A&target=B", "trace")
    fibres = two_trees.topology.network.fibres
    route, waste = (
        {fibres[int(n)].tail + fibres[int(n)].head for n in numbers.split()}
        for numbers in re.search(r'data-route="(.*?)" data-waste="(.*?)"', response.text).groups()
    )
    assert (route, waste) == ({"AB"}, {"BC", "CD"})


def test_fibres_sort_by_number_with_unused_ones_last(signed_in, two_trees):
    address = two_trees.get_absolute_url()
    for ordering, expected in (("subnetwork", "1111112–"), ("-subnetwork", "2111111–")):
        response = section(signed_in, f"{address}?fibres={ordering}", "fibres")
        assert "".join(column(response, 3)) == expected


def test_lightpaths_sort_search_and_page(signed_in, member, topology):
    demands = actions.add_random_demands(member, topology, low=3, high=3)
    address = run_on(member, demands, {1: PATH}).get_absolute_url()
    last = section(signed_in, f"{address}?lightpaths=-wavelength&page=2", "lightpaths")
    assert column(last, 4) == [str(wavelength) for wavelength in range(11, 0, -1)]
    found = section(signed_in, f"{address}?q=a+D", "lightpaths")
    assert sorted(column(found, 1)) == list("AAADDD")


@pytest.mark.parametrize("value", ["", "0", "-1", "x", "9" * 30, "²", "%00"])
def test_a_mangled_address_still_shows_the_run(signed_in, two_trees, value):
    names = ("lightpath", "lightpaths", "fibres", "band", "page", "view", "source", "target", "q")
    names += ("equipment", "node")
    query = "&".join(f"{name}={value}" for name in names)
    assert "FSN diagram" in text_of(signed_in.get(f"{two_trees.get_absolute_url()}?{query}"))


def test_a_run_can_be_renamed(signed_in, two_trees):
    signed_in.post(f"/runs/{two_trees.pk}/edit/", {"name": "Plan B", "notes": "For May"})
    assert Run.objects.values_list("name", "notes").get() == ("Plan B", "For May")


def test_deleting_takes_only_the_runs_that_were_shown(signed_in, member, demand_set, two_trees):
    address = f"/topologies/{demand_set.topology_id}/delete/"
    assert "Deleted with it: 1 run" in text_of(signed_in.get(address))
    later = actions.start_run(member, demand_set)
    stale = signed_in.post(address, {"runs": two_trees.pk}, follow=True)
    assert "Nothing was deleted" in text_of(stale)
    signed_in.post(address, {"runs": f"{later.pk},{two_trees.pk}"})
    assert not Run.objects.exists()


def test_the_proof_is_named_and_explained(signed_in, two_trees):
    assert f"Proof: flow. {PROOFS['flow']}" in text_of(signed_in.get(two_trees.get_absolute_url()))


def test_the_roadm_network_stands_beside_ours(signed_in, member, demand_set):
    run = run_on(member, demand_set, {1: PATH}, {"filtered": Filtered(3, 2)})
    text = text_of(signed_in.get(run.get_absolute_url()))
    assert "With ROADMs instead 3 Flow bound 2" in text and "costs this design 9 more" in text


@pytest.mark.parametrize(
    ("channels", "verdict", "overflowing"),
    [
        (12, "The design fits in 12 channels", 0),
        (11, "Channel budget of 11: undecided", 3),
        (1, "Channel budget of 1: proven too small", 6),
    ],
)
def test_the_budget_has_a_verdict(signed_in, member, demand_set, channels, verdict, overflowing):
    """Wavelength 12 is D → C's, which floods the three fibres towards A."""
    run = run_on(member, demand_set, {1: PATH}, channels=channels)
    response = signed_in.get(run.get_absolute_url())
    text = text_of(response)
    assert verdict in text and "Wavelengths (W) 12 Verified" in text
    assert (f"{overflowing} fibres beyond the budget" in text) == bool(overflowing)
    assert len(re.findall(r"\d beyond the budget</title>", response.text)) == overflowing
    assert ("Over budget</span>" in signed_in.get("/runs/").text) == bool(overflowing)


def test_equipment_is_counted_and_a_node_is_drawn(signed_in, two_trees):
    address = two_trees.get_absolute_url()
    text = text_of(section(signed_in, address, "equipment"))
    assert "Splitters 4 × 1:2 Combiners 4 × 2:1" in text
    assert "B 1 2 × 1:2 2 × 2:1 2 2" in text and "A 2 – – 1 0" in text
    [svg] = re.findall(
        r"<svg xmlns.*?</svg>", section(signed_in, f"{address}?node=B", "wiring").text
    )
    assert len(of_class(svg, "cord")) == 2  # From A on to C, and from C on to A.
    words = re.findall(r">((?:add|drop) \d|\d:\d)<", svg)
    assert sorted(words) == ["1:2", "1:2", "2:1", "2:1", "add 1", "add 2", "drop 1", "drop 2"]


def test_a_hubs_wiring_stays_small_and_its_nodes_sort_by_number(signed_in, member):
    leaves = [f"N{number}" for number in range(1, 13)]
    links = [{"id": leaf, "a": "Hub", "b": leaf} for leaf in leaves]
    star = actions.import_json(member, {"nodes": ["Hub", *leaves], "links": links})
    tree = [(fibre.tail, fibre.head) for fibre in star.network.fibres]
    run = run_on(member, actions.add_uniform_demands(member, star), {1: tree})
    response = section(signed_in, run.get_absolute_url(), "equipment")
    assert column(response, 0) == ["Hub", *leaves]
    assert response.text.count(">1:12<") == 12 and 'class="cord"' not in response.text


def test_a_length_is_rounded_once(signed_in, member):
    links = [{"id": "AB", "a": "A", "b": "B", "km": 249.7496}]
    pair = actions.import_json(member, {"nodes": ["A", "B"], "links": links})
    run = run_on(member, actions.add_uniform_demands(member, pair), {1: "AB BA"})
    for address in (pair.get_absolute_url(), f"{run.get_absolute_url()}?lightpath=1"):
        assert set(re.findall(r"\b2[45]\d\.\d\b", text_of(signed_in.get(address)))) == {"249.7"}
