"""A false bound is the worst fault. `TINY_SEEDS=150` makes these the long check."""

import os
from dataclasses import replace
from itertools import combinations
from math import ceil, inf

import pytest

from optimizer.demands import Demand, uniform_demands
from optimizer.feasibility import obstacle
from optimizer.options import Options
from optimizer.problem import Fixed, Problem
from optimizer.solve import solve
from optimizer.solver.bounds.capacity import TreeCapacity
from optimizer.solver.bounds.exact import BranchAndBound
from optimizer.solver.bounds.fibre_count import fibre_count_bound
from optimizer.solver.bounds.flow import FlowLp, node_cut_bound
from optimizer.solver.bounds.forced import forced_clique_bound
from optimizer.solver.bounds.loops import forced_loop
from optimizer.solver.bounds.one_tree import one_tree_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.master.configurations import ConfigurationLp
from tests.optimizer import brute, cases, tiny
from tests.optimizer.solver.colgen.helpers import record_for

SEEDS = int(os.environ.get("TINY_SEEDS", "25"))
LINKS = 6 if SEEDS > 25 else 5


def mirrored(seed, most_links):
    """Equal traffic both ways, which lets the branching skip mirror images."""
    problem = tiny.problem(seed, most_requests=4, most_links=min(most_links, 5))
    counts = {frozenset((d.source, d.target)): d for d in problem.demands}
    back = [Demand(d.target, d.source, d.count) for d in counts.values()]
    return replace(problem, demands=(*counts.values(), *back))


def other_bounds(instance):
    lp = FlowLp(instance)
    bounds = [node_cut_bound(instance), lp.solve(Clock(inf))]
    lp.limit_transit()
    bounds += lp.solve(Clock(inf)), forced_clique_bound(instance, Clock(inf))
    bounds.append(fibre_count_bound(instance, 0, Clock(inf)))
    capacity = TreeCapacity(instance)
    while not capacity.finished:
        bounds.append(capacity.advance(0))
    return [*bounds, one_tree_bound(instance)] if instance.trees == 1 else bounds


def branch_alone(problem):
    record = record_for(problem)
    exact = BranchAndBound(record)
    while exact.open_parts and not record.settled:
        exact.advance(exact.open_parts[0], 1_000_000, Clock(inf))
    return record


@pytest.mark.parametrize("make", [tiny.problem, tiny.built_problem, mirrored])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_bound_exceeds_the_optimum_and_the_exact_method_meets_it(make, seed):
    problem = make(seed, most_links=LINKS)
    optimum = brute.optimum(problem)
    result = solve(problem, Options(seed=seed))
    assert result.wavelengths == optimum
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if obstacle(problem):
        return
    record = branch_alone(problem)
    assert (record.result.status, record.result.wavelengths) == (result.status, optimum)
    if optimum is None:
        return
    assert max(other_bounds(record.instance)) <= optimum
    assert forced_loop(record.instance, Clock(inf)) is None
    lp = ConfigurationLp(record.instance, record.plan)
    lp.solve(Clock(inf))
    trees = Fixed(record.result.design.subnetworks)
    assert lp.converged
    assert ceil(lp.bound) <= brute.optimum(replace(problem, fixed=trees))


@pytest.mark.parametrize(("nodes", "trees"), [(4, 1), (4, 2), (5, 1), (5, 2), (6, 1), (7, 1)])
def test_no_bound_exceeds_the_exact_optimum_of_a_full_mesh(nodes, trees):
    """Here the bounds that ignore the links are at their tightest."""
    network = cases.network(" ".join(map("".join, combinations("ABCDEFG"[:nodes], 2))))
    record = branch_alone(Problem(network, uniform_demands(network), trees))
    assert record.result.status == "optimal"
    assert record.floor / 2 <= max(other_bounds(record.instance)) <= record.floor
