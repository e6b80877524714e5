"""A reach can rule out every design although each pair has a route within it."""

import random
from dataclasses import replace
from math import inf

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


def test_it_agrees_with_exhaustive_search_on_sparse_traffic_round_a_ring():
    network, verdicts = cases.network("AB BC CD DE EA"), set()
    two_hops = [Demand(*pair, 1) for a in ("AC", "BD", "CE", "DA", "EB") for pair in (a, a[::-1])]
    for seed in range(12):
        draw = random.Random(seed)
        problem = Problem(network, tuple(draw.sample(two_hops, 6)), None, draw.choice([200, 300]))
        looped = forced_loop(Instance(problem), Clock(inf)) is not None
        verdicts.add((looped, brute.optimum(problem) is None))
    assert verdicts == {(True, True), (False, False)}
