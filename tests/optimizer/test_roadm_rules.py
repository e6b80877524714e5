"""Problems with ROADM nodes, and the verifier on designs that have them."""

import random
from collections import Counter
from dataclasses import replace
from itertools import permutations

import pytest

from optimizer.demands import uniform_demands
from optimizer.design import Design, Subnetwork
from optimizer.document import read_design
from optimizer.errors import InputError
from optimizer.feasibility import obstacle
from optimizer.formats import read_network
from optimizer.network import Fibre, Link, Network
from optimizer.planning.drawing import check_drawing
from optimizer.problem import Fixed, Problem
from optimizer.verify import verify
from tests.optimizer import switched
from tests.optimizer.cases import demands, lightpath, network, serving, tree
from tests.optimizer.switched import LOLLIPOP, LOLLIPOP_DESIGN, RING, TAIL, through
from tests.shared_data import shared_file

KEPT = Fixed((RING, TAIL), roadms=("R",))


def lollipop(**limits):
    return serving(LOLLIPOP, LOLLIPOP_DESIGN, **limits)


def broken(*paths, trees=(RING, TAIL), net=LOLLIPOP, **limits):
    design = Design(trees, paths, ("R",))
    return list(map(str, verify(serving(net, design, roadms=1, **limits), design).violations))


@pytest.mark.parametrize(
    ("limits", "named", "most"),
    [
        ({}, "", 0),
        ({"roadms": 0, "trees": 2}, "", 0),
        ({"roadms": 99}, "", 6),
        ({"roadm_sites": ("R", "A", "R")}, "AR", 2),
        ({"roadm_sites": ("R",), "roadms": 3}, "R", 3),
        ({"fewest_roadms": True, "channels": 4}, "", 6),
        ({"fewest_roadms": True, "channels": 4, "roadms": 2}, "", 2),
        ({"fixed": KEPT}, "R", 1),
        ({"fixed": KEPT, "roadms": 1, "roadm_sites": ("R",)}, "R", 1),
    ],
)
def test_a_problem_knows_its_named_and_its_most_roadms(limits, named, most):
    problem = lollipop(**limits)
    assert (problem.named_roadms, problem.most_roadms) == (tuple(named), most)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"roadm_sites": ("Z",)}, "the ROADM site 'Z' is not a node"),
        ({"roadms": -1}, "it must be at least 0"),
        ({"roadms": 1, "roadm_sites": ("A", "B")}, "is 1, but 2 are named: A, B"),
        ({"roadms": 1, "trees": 3}, "a limit on trees does not combine"),
        ({"fixed": KEPT, "trees": 3}, "a limit on trees does not combine"),
        ({"fewest_roadms": True}, "need a channel budget"),
        ({"fixed": KEPT, "roadms": 0}, "is 0, but 1 is kept: R"),
        ({"fixed": KEPT, "roadms": 2}, "it has 1, and the limit on ROADM nodes is 2"),
        ({"fixed": KEPT, "roadm_sites": ("A",)}, "it has none at A"),
        ({"fixed": KEPT, "fewest_roadms": True, "channels": 4}, "the fewest cannot be sought"),
        ({"fixed": replace(KEPT, roadms=())}, "has a laser loop"),
        ({"fixed": replace(KEPT, lightpaths=(lightpath("RA", 1),))}, "names 0 link(s)"),
        ({"fixed": replace(KEPT, lightpaths=(through("ARDE", 1, 2),))}, "not in fixed subnetwork"),
    ],
)
def test_a_refusal_names_its_cause(limits, message):
    with pytest.raises(InputError) as error:
        lollipop(**limits)
    [problem] = error.value.problems
    assert message in problem


def test_the_papers_method_takes_no_roadms():
    lollipop(roadms=0).check_method("paper")
    lollipop(roadms=1).check_method("auto")
    with pytest.raises(InputError, match="designs passive networks"):
        lollipop(roadm_sites=("R",)).check_method("paper")


@pytest.mark.parametrize(
    ("limits", "messages"),
    [
        ({"roadms": 2}, []),
        ({"fixed": replace(KEPT, lightpaths=LOLLIPOP_DESIGN.lightpaths)}, []),
        ({}, ["rule 3: the design has 1 ROADM node(s); the limit is 0"]),
        ({"roadm_sites": ("D",)}, ["rule 3: D is named as a ROADM site, but is passive"]),
    ],
)
def test_a_design_has_the_named_roadms_and_no_more_than_allowed(limits, messages):
    assert list(map(str, verify(lollipop(**limits), LOLLIPOP_DESIGN).violations)) == messages


def test_a_kept_roadm_stays_and_an_unknown_one_is_named():
    design = Design((TAIL,), (through("RD", 1, 2),), ("Z",))
    problem = serving(LOLLIPOP, design, fixed=Fixed((TAIL,), roadms=("R",)))
    assert list(map(str, verify(problem, design).violations)) == [
        "rule 3: the ROADM node Z is not in the network",
        "rule 7: the fixed ROADM node R is missing",
    ]


def test_a_design_is_admitted_with_its_roadms_only_where_none_are_mentioned():
    assert lollipop().admitting(LOLLIPOP_DESIGN).most_roadms == 1
    assert lollipop(roadms=0).admitting(LOLLIPOP_DESIGN).most_roadms == 0
    assert lollipop(trees=2).admitting(Design(())) == lollipop(trees=2)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (lightpath("ARD", 1), "has 2 hop(s), but names 0 link(s)"),
        (through("ARD", 1, 2), "names subnetwork 2, but starts in 1"),
        (through("ARE", 1), "needs the fibre R→E (link ER), which is in no subnetwork"),
        (through("ARBAR", 1), "visits a node twice"),
        (through("BARDE", 1), "is 400.0 km long; the reach is 300.0 km"),
    ],
)
def test_a_bad_route_is_named(path, message):
    [found] = broken(path, reach_km=300)
    assert found.startswith("rule 4") and found.endswith(message)


def test_only_a_roadm_joins_subnetworks_and_it_holds_none_together():
    assert broken(through("RDE", 1), trees=(tree(1, "RD"), tree(2, "DE"))) == [
        "rule 4: lightpath R→E passes from subnetwork 1 to 2 at D, which is no ROADM"
    ]
    assert broken(through("ARD", 1), trees=(tree(1, "AR RD"),)) == [
        "rule 2: subnetwork 1 is not connected: nothing joins A and D"
    ]


def test_waste_ends_at_a_roadm_but_may_not_meet_a_route_on_its_way_there():
    assert broken(through("BA", 1), through("RD", 1, 2)) == []
    assert broken(through("BA", 1), through("ARD", 1)) == [
        "rule 6: on wavelength 1, the light of B→A reaches fibre A→R (link AR) on the route of A→D"
    ]


def test_a_lightpath_round_a_ring_clashes_with_itself():
    assert broken(through("BRA", 1)) == [
        "rule 6: on wavelength 1, the light of B→A reaches fibre B→R (link BR) on the route of B→A"
    ]


def test_light_returns_to_a_roadm_on_a_parallel_link():
    net = Network(network("AR").nodes, (Link("x", "A", "R"), Link("y", "A", "R")))
    ring = (Subnetwork(1, net.fibres),)
    out = replace(lightpath("RA", 1), links=("x",))
    back = {link: replace(lightpath("AR", 1), links=(link,)) for link in "xy"}
    assert broken(out, back["x"], trees=ring, net=net) == []
    [found] = broken(out, back["y"], trees=ring, net=net)
    assert f"reaches fibre {Fibre('y', 'A', 'R')}" in found


def test_the_example_design_is_valid_and_tight():
    design = read_design(shared_file("designs/nobel-germany-2-roadms-32.json").read_bytes())
    net = read_network(shared_file("sndlib/native/nobel-germany.txt").read_bytes()).network
    problem = Problem(net, uniform_demands(net), roadms=2)
    verdict = verify(problem, design)
    assert (design.roadms, verdict.violations) == (("Frankfurt", "Hannover"), ())
    assert verdict.wavelengths == 32
    merged = tuple(replace(p, wavelength=min(p.wavelength, 31)) for p in design.lightpaths)
    assert {v.rule for v in verify(problem, replace(design, lightpaths=merged)).violations} == {6}


def test_any_fibres_are_a_tree_just_when_brute_force_says_so():
    outcomes = Counter()
    for seed in range(300):
        (net, wiring), draw = switched.drawn(seed), random.Random(seed)
        drawn = (Subnetwork(1, tuple(draw.sample(net.fibres, draw.randint(2, 5)))),)
        sound = switched.is_tree(drawn[0].fibres, wiring.roadms)
        assert verify(Problem(net, (), roadms=3), Design(drawn, (), wiring.roadms)).valid == sound
        assert check_drawing(net, drawn, roadms=wiring.roadms).valid == sound
        outcomes[sound] += 1
    assert min(outcomes.values()) > 80


def test_verdicts_agree_with_following_the_light():
    """The same holds for the check of lightpaths that are to be kept."""
    outcomes = Counter()
    for seed in range(200):
        (net, wiring), draw = switched.drawn(seed), random.Random(seed)
        every = switched.ways(wiring)
        for _ in range(6):
            ways, reach = draw.choices(every, k=draw.randint(1, 3)), draw.choice([None, None, 500])
            paths = tuple(switched.along(wiring, way, 1) for way in ways)
            design = replace(wiring, lightpaths=paths)
            wired = [way for way in ways if switched.is_wired(wiring, way)]
            too_long = reach and any(switched.km(net, way) > reach for way in ways)
            expected = {4} if too_long or wired != ways else set()
            expected |= set() if switched.is_clean(wiring, wired) else {6}
            problem = serving(net, design, reach_km=reach, roadm_sites=design.roadms)
            assert {found.rule for found in verify(problem, design).violations} == expected, seed
            fixed = Fixed(design.subnetworks, paths, roadms=design.roadms)
            if expected:
                with pytest.raises(InputError, match="clashes" if expected == {6} else "route|km"):
                    replace(problem, fixed=fixed)
            else:
                assert verify(replace(problem, fixed=fixed), design).valid
            outcomes[frozenset(expected), len(ways) == 1] += 1
    assert len(outcomes) >= 7 and outcomes[frozenset({6}), True] > 5  # Some clash with themselves.


def test_a_demand_is_unrouted_just_when_no_lone_lightpath_serves_it():
    only_by_a_bad_route = 0
    for seed in range(400):
        (net, wiring), reach = switched.drawn(seed), [None, None, 500][seed % 3]
        wanted = demands(" ".join(map("".join, permutations(net.names, 2))))
        short = [w for w in switched.ways(wiring) if switched.km(net, w) <= (reach or 1e9)]
        wired = [way for way in short if switched.is_wired(wiring, way)]
        served = {(w[0].tail, w[-1].head) for w in wired if switched.is_clean(wiring, [w])}
        only_by_a_bad_route += served != {(way[0].tail, way[-1].head) for way in wired}
        check = check_drawing(net, wiring.subnetworks, wanted, reach, wiring.roadms)
        assert check.valid
        assert check.unrouted == tuple(d for d in wanted if (d.source, d.target) not in served)
        fixed = Fixed(wiring.subnetworks, roadms=wiring.roadms)
        assert bool(obstacle(Problem(net, wanted, None, reach, fixed=fixed))) != check.complete
    assert only_by_a_bad_route > 3


def test_a_new_tree_may_continue_a_kept_one_at_a_roadm_only():
    assert "no route for A→E. Neither do the free fibres" in obstacle(
        Problem(network("AR ER"), demands("AE"), fixed=Fixed((tree(1, "AR"),), new_trees=True))
    )
    kept = Fixed((tree(1, "AR"),), new_trees=True, roadms=("R",))
    assert obstacle(Problem(network("AR ER"), demands("AE"), fixed=kept)) is None
    closed = replace(kept, new_trees=False)
    assert "Allow new trees" in obstacle(Problem(network("AR ER"), demands("AE"), fixed=closed))
