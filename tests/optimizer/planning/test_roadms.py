"""The planning questions, asked of designs with ROADM nodes."""

import pickle
import struct
from dataclasses import replace

import numpy as np
import pytest

from optimizer.design import Design, Subnetwork
from optimizer.network import Link
from optimizer.planning.budget import judge
from optimizer.planning.drawing import check_drawing
from optimizer.planning.equipment import Equipment, Switch
from optimizer.planning.light import Light
from optimizer.planning.packed import PackedDesign, pack
from optimizer.planning.study import best_start, expand
from optimizer.problem import Problem
from optimizer.result import FewestRoadms, LowerBound, Result
from tests.optimizer import switched
from tests.optimizer.cases import STAR_DESIGN, demands, fibre, lightpath, network, serving, tree
from tests.optimizer.switched import LOLLIPOP, LOLLIPOP_DESIGN, RING, through

TWO = Result("feasible", LOLLIPOP_DESIGN, 2, lower_bound=LowerBound(2, "flow"))


def judged(result=TWO, **limits):
    problem = serving(LOLLIPOP, LOLLIPOP_DESIGN, **limits)
    verdict = judge(problem, result)
    assert judge(problem, verdict) == verdict
    return verdict


@pytest.mark.parametrize("seed", range(40))
def test_a_packed_design_has_the_same_lightpaths_loads_and_figures(seed):
    net, design, ways = switched.lit_design(seed)
    packed = pickle.loads(pickle.dumps(pack(design)))
    assert packed.take([2, 0]) == [design.lightpaths[2], design.lightpaths[0]]
    assert packed.take([]) == []
    assert packed == design and hash(packed) == hash(design)
    assert packed.routes(str) == ["".join(path.route) for path in design.lightpaths]
    ends = [(packed.trees.fibres[a], packed.trees.fibres[b]) for a, b, _ in packed.rows.tolist()]
    assert ends == [(way[0], way[-1]) for way in ways]

    light, lit = Light(packed), [set(switched.shine(design, way)) for way in ways]
    assert list(map(light.route, design.lightpaths)) == ways
    assert list(map(light.flood, design.lightpaths)) == lit
    for each, load in light.loads().items():
        useful, everything = (
            {p.wavelength for p, own in zip(design.lightpaths, fibres, strict=True) if each in own}
            for fibres in (ways, lit)
        )
        assert (set(load.useful), set(load.waste)) == (useful, everything - useful)

    equipment = Equipment(net, packed)
    alone = [(f.hops, f.km, f.loss_db) for f in map(equipment.figures, design.lightpaths)]
    together = np.column_stack([equipment.hops, equipment.lengths_km, equipment.losses_db])
    np.testing.assert_allclose(together, alone, atol=1e-9)
    assert equipment.lengths_km.tolist() == [switched.km(net, way) for way in ways]


def test_the_stored_layout_has_a_row_for_each_segment():
    design = replace(LOLLIPOP_DESIGN, lightpaths=(through("ARDE", 7),))
    stored = struct.pack("<iiqiiq", 1, 1, 7, ~6, 8, 7)
    assert pack(design).to_bytes() == stored
    assert PackedDesign.from_bytes(design.subnetworks, stored, ["R"]) == design
    assert pack(STAR_DESIGN).to_bytes()[32:48] == struct.pack("<iiq", 2, 1, 2)


def test_a_design_with_no_lightpaths_keeps_its_roadms():
    packed = pack(replace(LOLLIPOP_DESIGN, lightpaths=()))
    assert (packed.lightpaths, packed.roadms) == ((), ("R",))
    assert packed != Design(packed.subnetworks)
    assert Equipment(LOLLIPOP, packed).worst_loss_db == 0


def test_a_roadm_has_switches_and_no_couplers():
    equipment = Equipment(LOLLIPOP, LOLLIPOP_DESIGN)
    roadm = equipment.roadm_at("R")
    assert (equipment.at("R"), equipment.roadm_at("D"), equipment.switches) == ((), None, 6)
    assert (roadm.degree, roadm.added, roadm.dropped, roadm.passed) == (3, 1, 0, 3)
    assert roadm.leaving == (
        Switch(fibre("RA"), 1, local=1, passed=0),
        Switch(fibre("RB"), 1, local=0, passed=1),
        Switch(fibre("RD"), 2, local=0, passed=2),
    )


def test_losses_start_anew_at_a_roadm():
    """A→R has a 2:1 combiner at A. R→D has a 1:3 splitter, and D→E a 2:1 combiner."""
    equipment, path = Equipment(LOLLIPOP, LOLLIPOP_DESIGN), LOLLIPOP_DESIGN.lightpaths[0]
    assert equipment.segment_losses_db(path) == pytest.approx((3.0103, 7.7815), abs=1e-3)
    assert equipment.figures(path).loss_db == pytest.approx(7.7815, abs=1e-3)


def test_a_roadm_breaks_a_loop_and_parts_a_tree():
    assert check_drawing(LOLLIPOP, [RING], roadms=["R"]).valid
    [fault] = check_drawing(LOLLIPOP, [tree(1, "AB AR RD")], roadms=["R", "D"]).faults
    assert fault.fibres == (fibre("RD"),)
    assert fault.message.endswith(
        "nothing joins link DR to A, since the ROADM at R ends every link that meets it"
    )


@pytest.mark.parametrize(
    ("trees", "pair"),
    [([tree(1, "RA AB BR")], "BA"), ([tree(1, "ED DR"), tree(2, "RD DF")], "EF")],
    ids=["floods itself", "passes a node twice"],
)
def test_a_way_that_is_no_valid_route_serves_nothing(trees, pair):
    check = check_drawing(LOLLIPOP, trees, demands(f"{pair} {pair[0]}R"), roadms=["R"])
    assert check.unrouted == demands(pair)


def test_of_parallel_links_between_roadms_the_shortest_serves():
    links = Link("short", "A", "B", 100), Link("long", "A", "B", 900)
    net = replace(network("AB"), links=links)
    trees = [Subnetwork(number, link.fibres) for number, link in enumerate(links)]
    assert check_drawing(net, trees, demands("AB"), 100, ["A", "B"]).complete


def test_the_fewest_roadms_are_found_only_by_a_design_that_fits():
    assert judged(channels=2, roadms=1).fewest_roadms is None
    assert judged(channels=2, fewest_roadms=True).fewest_roadms == FewestRoadms(1, 0)
    assert judged(channels=2, fewest_roadms=True, roadm_sites=("R",)).fewest_roadms.proven
    over = judged(replace(TWO, fewest_roadms=FewestRoadms(1, 1)), channels=1, fewest_roadms=True)
    assert (over.status, over.fewest_roadms) == ("infeasible", FewestRoadms(None, 1))
    assert {each.fibre for each in over.budget.overflow} == set(
        map(fibre, ["FD", "DR", "DE", "RB", "BA", "AR", "BR", "RD", "DF"])
    )


@pytest.mark.parametrize(
    ("limits", "which", "advice"),
    [
        ({"fewest_roadms": True}, "each, even with ROADM nodes, needs", "More time may"),
        ({"roadms": 2}, "each with at most 2 ROADM nodes needs", "or more ROADM nodes may"),
        ({"roadm_sites": ("R",)}, "each with the named ROADM nodes needs", "or more ROADM"),
    ],
)
def test_a_verdict_on_the_budget_says_which_designs_it_holds_for(limits, which, advice):
    assert which in judged(channels=1, **limits).reason
    assert advice in judged(replace(TWO, lower_bound=None), channels=1, **limits).reason


@pytest.mark.parametrize(
    ("found", "at_least", "ending"),
    [
        (0, 0, "met with no ROADM node."),
        (3, 3, "3 ROADM nodes, which is proven to be the fewest."),
        (3, 1, "the fewest found. Fewer are not ruled out, but at least 1 is needed."),
        (None, 2, "fits the budget was found; at least 2 are needed."),
    ],
)
def test_the_fewest_are_called_proven_only_when_they_are(found, at_least, ending):
    assert FewestRoadms(found, at_least).sentence.endswith(ending)


def test_a_study_goes_from_few_roadms_to_many():
    steps = expand([1], reaches=[None, 900], roadms=[4, 0, 1])
    assert [(step.reach_km, step.roadms, step.tighter) for step in steps] == [
        *((900, 0, ()), (900, 1, (0,)), (900, 4, (0, 1))),
        *((None, 0, (0,)), (None, 1, (0, 1, 3)), (None, 4, (0, 1, 2, 3, 4))),
    ]
    assert [step.roadms for step in expand([1], roadms=[2, None])] == [None, 2]


def test_a_search_for_the_fewest_starts_from_the_fewest_that_fit():
    passive = Design((tree(1, "AB BC"),), (lightpath("AB", 1), lightpath("BC", 2)))
    one = Design((tree(1, "AB"), tree(2, "BC")), (through("AB", 1), through("BC", 1, 2)), ("B",))
    problem = Problem(network("AB BC"), demands("AB BC"), roadms=1)
    assert best_start(problem, [passive, one]) is one
    assert best_start(replace(problem, roadms=0), [passive, one]) is passive
    assert best_start(replace(problem, fewest_roadms=True, channels=2), [one, passive]) is passive
    assert best_start(replace(problem, fewest_roadms=True, channels=1), [passive, one]) is one
