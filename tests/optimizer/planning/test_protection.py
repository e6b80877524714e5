import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from optimizer import catalogue
from optimizer.demands import uniform_demands
from optimizer.design import Design
from optimizer.document import result_from_document, result_to_document
from optimizer.network import Link, Network, Node
from optimizer.planning.budget import judge
from optimizer.planning.protection import unprotectable
from optimizer.planning.study import best_start
from optimizer.problem import Problem
from optimizer.result import LowerBound, Protection, Result, WithoutBackup
from tests.optimizer.cases import demands, lightpath
from tests.optimizer.protected import PASSIVE, PROBLEM, PROTECTED, TRIANGLE, changed, serves

BACKUPS = serves("BAHK", 4, 3, "backup"), serves("KHAB", 4, 4, "backup", 2)
FULL = replace(PROTECTED, lightpaths=(*PROTECTED.lightpaths, *BACKUPS))
FEWEST = replace(PROBLEM, roadms=None, fewest_roadms=True)


def by_trying_all(problem):
    graph, found = nx.MultiGraph(), set()
    graph.add_nodes_from(problem.network.names)
    graph.add_edges_from((link.a, link.b, link, {}) for link in problem.network.links)
    for a, b in combinations(graph, 2):
        routes = [{link for *_, link in way} for way in nx.all_simple_edge_paths(graph, a, b)]
        short = [r for r in routes if sum(link.km for link in r) <= (problem.reach_km or 99)]
        if not any(one.isdisjoint(other) for one, other in combinations(short, 2)):
            found |= {(a, b), (b, a)}
    return found


def test_unprotectable_pairs_agree_with_trying_all_routes():
    for seed in range(150):
        draw, names = random.Random(seed), "ABCDEFG"
        links = (Link(f"L{i}", *draw.sample(names, 2), draw.randint(0, 5)) for i in range(10))
        net = Network(tuple(map(Node, names)), tuple(links))
        problem = Problem(net, uniform_demands(net), reach_km=draw.choice([None, 4, 6, 8, 11]))
        assert unprotectable(problem) == by_trying_all(problem), seed


def test_a_shortest_route_that_traps_its_backup_proves_nothing():
    km = {"SA": 1, "AB": 1, "BT": 1, "SB": 3, "AT": 4}
    net = Network(tuple(map(Node, "SABT")), tuple(Link(ab, *ab, n) for ab, n in km.items()))
    assert unprotectable(Problem(net, demands("ST"), reach_km=5)) == set()
    net = replace(net, links=(*net.links[:3], Link("SB", "S", "B", 3), Link("AT", "A", "T", 3)))
    assert unprotectable(Problem(net, demands("ST"), reach_km=4)) == set()
    assert unprotectable(Problem(net, demands("ST"), reach_km=3.9)) == {("S", "T")}


def test_the_others_are_listed_with_their_reasons():
    result = judge(PROBLEM, Result("optimal", PROTECTED, 3))
    others = [WithoutBackup(*pair, 1, "unprotected") for pair in ("BK", "KB")]
    others += [WithoutBackup(*pair, 1, "unprotectable") for pair in ("SH", "HS")]
    assert result.protection == Protection(2, 2, 2, tuple(others))
    assert result.status == "feasible"
    assert judge(PROBLEM, Result("optimal", FULL, 4)).status == "optimal"
    document = result_to_document(result)
    assert document["protection"] == {"protected": 2, "unprotected": 2, "unprotectable": 2}
    assert document["without_backup"][2]["reason"] == "the network has no second route"
    assert result_from_document(document) == result


@pytest.mark.parametrize(
    ("design", "channels", "status", "sentence"),
    [
        (FULL, None, "feasible", "All that can be protected is protected with 2 ROADM nodes"),
        (FULL, 4, "feasible", "The budget is met, and all that can be protected is protected,"),
        (FULL, 3, "unknown", "No choice of ROADM nodes that fits the budget and protects all"),
        (PROTECTED, 4, "unknown", "No choice of ROADM nodes that fits the budget and protects"),
        (PROTECTED, None, "unknown", "No choice of ROADM nodes that protects all that can be"),
    ],
)
def test_the_fewest_roadms_must_protect_all_that_can_be(design, channels, status, sentence):
    result = judge(replace(FEWEST, channels=channels), Result("feasible", design, 4))
    assert result.status == status
    assert result.fewest_roadms.sentence.startswith(sentence)
    assert result_from_document(result_to_document(result)) == result


def test_a_proof_by_protected_flow_says_what_it_holds_for():
    bound = LowerBound(4, "protected flow")
    result = judge(replace(PROBLEM, channels=3), Result("optimal", FULL, 4, lower_bound=bound))
    assert result.status == "infeasible"
    assert result.reason.startswith("No design that protects all that can be protected fits in 3")


def test_a_study_starts_from_the_most_protected_design_whatever_its_w():
    bare, safe = (
        Design(PASSIVE.subnetworks, (lightpath("AB", 1),)),
        changed(PASSIVE, 1, wavelength=2),
    )
    assert best_start(Problem(TRIANGLE, demands("AB"), protect=True), [bare, safe]) is safe
    assert best_start(Problem(TRIANGLE, demands("AB")), [safe, bare]) is bare
    assert best_start(FEWEST, [PROTECTED, FULL]) is FULL


def test_all_of_the_metro_example_can_be_duplex_and_protected():
    metro = catalogue.get("metro-horseshoes").read()
    hubs = "Hub-East", "Hub-West"
    problem = Problem(metro.network, metro.demands, reach_km=200, roadm_sites=hubs, duplex=True)
    assert (len(metro.network.nodes), len(metro.network.links), metro.warnings) == (14, 16, ())
    assert unprotectable(problem) == set()
