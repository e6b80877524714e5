"""The bound against every tree, with its loads chosen by an LP."""

from math import inf

import pytest

from optimizer.demands import Demand
from optimizer.options import Options
from optimizer.problem import Problem
from optimizer.solve import solve
from optimizer.solver.bounds.fibre_count import fibre_count_bound, serves_less
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from tests.optimizer import cases
from tests.optimizer.solver.bounds.small_trees import NODES, every_tree, most_by_cliques


@pytest.mark.parametrize("limit", [1, 2.5, 4, 7])
def test_no_small_tree_serves_what_is_ruled_out_and_little_more_is_proven(limit):
    most = max(most_by_cliques(graph, limit) / fibres for fibres, graph in every_tree())
    assert not serves_less(NODES, limit, most, Clock(inf))
    assert serves_less(NODES, limit, 1.35 * most, Clock(inf))


@pytest.mark.parametrize("nodes", [10, 18, 26])
def test_a_path_and_a_star_are_not_ruled_out(nodes):
    """Each serves every pair that it joins, on one wavelength for each two nodes."""
    assert not serves_less(nodes, nodes * (nodes - 1) / 2, nodes / 2, Clock(inf))


@pytest.mark.parametrize(("key", "least", "known"), [("geant", 48, 96), ("nobel-eu", 95, 237)])
def test_it_leaves_a_gap_of_at_most_three_fifths(key, least, known):
    assert least <= fibre_count_bound(Instance(cases.uniform(key)), 0, Clock(inf)) <= known


def test_uneven_traffic_counts_up_to_a_cap():
    problem = cases.uniform("geant")
    uneven = tuple(
        Demand(d.source, d.target, (1, 4, 5, 5, 90)[i % 5]) for i, d in enumerate(problem.demands)
    )
    assert fibre_count_bound(Instance(Problem(problem.network, uneven)), 0, Clock(inf)) > 3 * 48


@pytest.mark.parametrize(("roadms", "method"), [(None, "fibre count"), (1, "flow")])
def test_a_run_reports_it_only_for_passive_designs(roadms, method):
    result = solve(cases.uniform("geant", roadms=roadms), Options(work_limit=1))
    assert result.lower_bound.method == method
