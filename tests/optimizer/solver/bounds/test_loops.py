"""A reach can rule out every design although each pair has a route within it."""

import os
import random
from dataclasses import replace
from math import inf

import networkx as nx
import pytest

from optimizer.demands import Demand, uniform_demands
from optimizer.feasibility import longest_shortest_route
from optimizer.options import Options
from optimizer.problem import Problem
from optimizer.solve import solve
from optimizer.solver.bounds.loops import forced_loop
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from tests.optimizer import brute, cases


def at_least_reach(problem):
    return replace(problem, reach_km=longest_shortest_route(problem.network, problem.demands)[2])


def ring(reach_km):
    network = cases.network("AB BC CD DE EA")
    return Instance(Problem(network, uniform_demands(network), None, reach_km))


def test_shortest_routes_alone_would_join_a_whole_ring():
    assert "within the reach of 200.0 km would close a loop" in forced_loop(ring(200), Clock(inf))


@pytest.mark.parametrize("reach_km", [400, None])
def test_a_ring_that_may_be_cut_has_no_forced_loop(reach_km):
    assert forced_loop(ring(reach_km), Clock(inf)) is None


def test_nothing_is_claimed_without_time():
    assert forced_loop(ring(200), Clock(0)) is None


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_run_ends_with_the_proof_on_a_network_too_large_to_enumerate(method):
    result = solve(at_least_reach(cases.uniform("janos-us")), Options(method, 600))
    assert (result.status, result.ending, result.lower_bound) == ("infeasible", "proof", None)
    assert "would close a loop" in result.reason


def test_cases_prove_what_no_one_pair_does():
    instance = Instance(at_least_reach(cases.uniform("nobel-eu")))
    assert "Whichever routes within the reach" in forced_loop(instance, Clock(inf))


def test_it_agrees_with_exhaustive_search_on_sparse_traffic_round_a_ring():
    network, verdicts = cases.network("AB BC CD DE EA"), set()
    two_hops = [Demand(*pair, 1) for a in ("AC", "BD", "CE", "DA", "EB") for pair in (a, a[::-1])]
    for seed in range(12):
        draw = random.Random(seed)
        problem = Problem(network, tuple(draw.sample(two_hops, 6)), None, draw.choice([200, 300]))
        looped = forced_loop(Instance(problem), Clock(inf)) is not None
        verdicts.add((looped, brute.optimum(problem) is None))
    assert verdicts == {(True, True), (False, False)}


def has_loop_free_routes(problem, hops):
    graph = nx.Graph((link.a, link.b) for link in problem.network.links)

    def joined(trees, route):
        tree = route.union(*(each for each in trees if each & route))
        if len(set(map(frozenset, tree))) < len(set().union(*tree)):
            return [tree, *(each for each in trees if not each & route)]
        return None

    def can_add(trees, options):
        left = ([route for route in each if joined(trees, route)] for each in options)
        first, *others = sorted(left, key=len) or [None]
        return first is None or any(can_add(joined(trees, route), others) for route in first)

    paths = (nx.all_simple_edge_paths(graph, d.source, d.target, hops) for d in problem.demands)
    return can_add([], [list(map(set, each)) for each in paths])


def test_it_agrees_with_trying_every_choice_of_routes_on_two_linked_rings():
    """`LOOP_SEEDS` asks for more problems."""
    network, verdicts = cases.network("AB BC CD DE EA FG GH HI IJ JF AF BG CH DI EJ"), set()
    linked = {frozenset((link.a, link.b)) for link in network.links}
    apart = [d for d in uniform_demands(network) if {d.source, d.target} not in linked]
    for seed in range(int(os.environ.get("LOOP_SEEDS", 6))):
        problem = Problem(network, tuple(random.Random(seed).sample(apart, 36)), None, 300)
        reason = forced_loop(Instance(problem), Clock(inf))
        assert (reason is None) == has_loop_free_routes(problem, 3)
        verdicts.add(reason and reason.split()[0])
    assert verdicts == {None, "Whichever"}
