import random
from dataclasses import replace
from itertools import combinations

import pytest

from optimizer.design import Design, Subnetwork
from optimizer.errors import InputError
from optimizer.network import Fibre, Link, Network
from optimizer.planning.light import Light
from optimizer.problem import Fixed, Problem
from optimizer.verify import verify
from tests.optimizer.cases import (
    SQUARE,
    STAR,
    STAR_DESIGN,
    best_known,
    demands,
    lightpath,
    network,
    serving,
    tree,
)

LINE, BACK = tree(1, "AB BC CD"), tree(2, "DC CB")
A_TO_C = lightpath("ABC", 1)


def broken(problem, trees, *paths):
    return [str(found) for found in verify(problem, Design(tuple(trees), paths)).violations]


@pytest.mark.parametrize(("name", "w"), [("abilene-1-tree-58", 58), ("cost239-3-trees-12", 12)])
def test_the_best_known_designs_are_valid_and_tight(name, w):
    problem, design = best_known(name)
    verdict = verify(problem, design)
    assert (verdict.violations, verdict.wavelengths) == ((), w)
    merged = [replace(p, wavelength=min(p.wavelength, w - 1)) for p in design.lightpaths]
    verdict = verify(problem, replace(design, lightpaths=tuple(merged)))
    assert {found.rule for found in verdict.violations} == {6}


def test_the_papers_star_needs_four():
    verdict = verify(serving(STAR, STAR_DESIGN, trees=1), STAR_DESIGN)
    assert (verdict.violations, verdict.wavelengths) == ((), 4)


@pytest.mark.parametrize(
    ("trees", "path", "message"),
    [
        ([LINE, tree(2, "CD")], A_TO_C, "rule 1: fibre C→D (link CD) is in subnetworks 1 and 2"),
        ([LINE, tree(2, "AC")], A_TO_C, "rule 1: fibre A→C (link AC) of subnetwork 2 is not in"),
        ([tree(1, "DC"), LINE], A_TO_C, "rule 1: 2 subnetworks have the id 1"),
        ([tree(1, "AB BC CD AD")], A_TO_C, "rule 2: link AD (A–D) closes a cycle in subnetwork 1"),
        ([LINE, tree(2, "BA DC")], A_TO_C, "rule 2: subnetwork 2 is not connected"),
        ([LINE, tree(2, "")], A_TO_C, "rule 2: subnetwork 2 has no fibres"),
        ([LINE, BACK, tree(3, "AD")], A_TO_C, "rule 3: there are 3 subnetworks; the limit is 2"),
        ([LINE], lightpath("ABC", 1, 9), "rule 4: lightpath A→C names subnetwork 9"),
        ([LINE], lightpath("ADC", 1), "rule 4: lightpath A→C needs a fibre A→D"),
        ([LINE], lightpath("ABABC", 1), "visits a node twice"),
        ([LINE], replace(A_TO_C, route=("A", "B")), "does not join its two ends"),
        ([LINE], replace(A_TO_C, route=()), "does not join its two ends"),
    ],
)
def test_a_break_of_each_rule_is_named(trees, path, message):
    [found] = broken(Problem(SQUARE, demands("AC"), trees=2), trees, path)
    assert message in found


def test_parallel_links_make_a_cycle():
    net = Network(network("AB").nodes, (Link("x", "A", "B"), Link("y", "A", "B")))
    both = Subnetwork(1, (Fibre("x", "A", "B"), Fibre("y", "B", "A")))
    [found] = broken(Problem(net, demands("AB")), [both], lightpath("AB", 1))
    assert "closes a cycle" in found


def test_lightpaths_match_requests_one_for_one():
    assert broken(Problem(SQUARE, demands("AC AC")), [LINE], A_TO_C, lightpath("AB", 2)) == [
        "rule 4: A→C has 2 request(s) but 1 lightpath(s)",
        "rule 4: A→B has 0 request(s) but 1 lightpath(s)",
    ]


def test_the_reach_holds_for_the_route_and_not_for_its_waste():
    assert broken(Problem(SQUARE, demands("AC"), reach_km=200), [LINE], A_TO_C) == []
    assert broken(Problem(SQUARE, demands("AC"), reach_km=199), [LINE], A_TO_C) == [
        "rule 4: lightpath A→C is 200.0 km long; the reach is 199.0 km"
    ]


@pytest.mark.parametrize(
    ("routes", "clash"),
    [
        ("AC CD", True),  # Light runs on past its target.
        ("ACB CD", True),  # And down every branch.
        ("ACB ACB", True),
        ("AC CA", False),  # It never turns back.
        ("CA CB", False),  # It is launched on one fibre only.
        ("AC EC", False),  # Waste may overlap waste.
        ("ACB BCA", False),
    ],
)
def test_what_may_share_a_wavelength(routes, clash):
    design = replace(STAR_DESIGN, lightpaths=tuple(lightpath(r, 7) for r in routes.split()))
    rules = {found.rule for found in verify(serving(STAR, design), design).violations}
    assert rules == ({6} if clash else set())


def test_light_stays_in_its_subnetwork():
    trees, paths = [tree(1, "AB"), tree(2, "BC")], [lightpath("AB", 1), lightpath("BC", 1, 2)]
    assert broken(Problem(SQUARE, demands("AB BC")), trees, *paths) == []


def test_clashes_agree_with_a_test_of_every_pair():
    """The same holds for the check of lightpaths that are to be kept."""
    net, trees = network("AB BC BD DE DF"), (tree(1, "AB BA BC CB BD DB DE ED FD"),)
    routes = "AB BA ABC CBA CBD ABDE EDB FDE FDBA DE ED FD BC DBC".split()  # noqa: SIM905
    draw, outcomes = random.Random(0), set()
    for _ in range(300):
        paths = tuple(lightpath(route, draw.randint(1, 4)) for route in draw.choices(routes, k=5))
        design = Design(trees, paths)
        light, problem = Light(design), serving(net, design)
        clashing = {
            a.wavelength
            for a, b in combinations(paths, 2)
            if a.wavelength == b.wavelength
            and (light.flood(a) & set(light.route(b)) or light.flood(b) & set(light.route(a)))
        }
        found = verify(problem, design).violations
        assert {int(each.message.split()[2][:-1]) for each in found} == clashing
        outcomes.add(bool(clashing))
        if clashing:
            with pytest.raises(InputError, match="clashes"):
                replace(problem, fixed=Fixed(trees, paths))
        else:
            assert verify(replace(problem, fixed=Fixed(trees, paths)), design).valid
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("trees", "path", "messages"),
    [
        ([LINE], A_TO_C, []),
        ([tree(1, "CD BC AB")], A_TO_C, []),
        ([tree(1, "AB BC")], A_TO_C, ["subnetwork 1 has lost fibre C→D"]),
        ([tree(1, "AB BC CD BA")], A_TO_C, ["subnetwork 1 has gained fibre B→A"]),
        ([LINE, BACK], A_TO_C, ["subnetwork 2 is new"]),
        ([LINE], lightpath("ABC", 2), ["A→C has left wavelength 1"]),
        ([tree(2, "AB BC")], lightpath("ABC", 1, 2), ["1 is missing", "2 is new", "A→C has left"]),
    ],
)
def test_what_is_fixed_must_stay(trees, path, messages):
    found = broken(Problem(SQUARE, demands("AC"), fixed=Fixed((LINE,), (A_TO_C,))), trees, path)
    assert len(found) == len(messages)
    assert all(f.startswith("rule 7") and m in f for f, m in zip(found, messages, strict=True))


def test_new_trees_may_be_allowed():
    problem = Problem(SQUARE, demands("AC"), fixed=Fixed((LINE,), new_trees=True))
    assert broken(problem, [LINE, BACK], A_TO_C) == []
