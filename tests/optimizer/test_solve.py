"""What a run promises: its limits, its reports and its proofs."""

import time
from dataclasses import replace
from itertools import pairwise

import pytest

from optimizer.demands import Demand, random_demands, uniform_demands
from optimizer.errors import InputError
from optimizer.network import Link, Network, Node
from optimizer.options import Options
from optimizer.problem import Fixed, Problem
from optimizer.solve import solve
from optimizer.solver import warmup
from optimizer.solver.kernels import cache
from optimizer.verify import verify
from tests.optimizer import cases

OPEN = cases.uniform("cost239", trees=2)
"""No run proves this one optimal."""


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_the_star_needs_four(method):
    result = solve(cases.serving(cases.STAR, cases.STAR_DESIGN, trees=1), Options(method))
    assert (result.wavelengths, result.lp_bound, result.lp_converged) == (4, 4, True)


@pytest.mark.parametrize(
    ("key", "trees", "optimum", "proof"),
    [
        ("abilene", 1, 58, "branch and bound"),
        ("abilene", 2, 52, "branch and bound"),
        ("italy", 1, 38, "branch and bound"),
        ("cost239", 1, 46, "one tree"),
    ],
)
def test_small_networks_end_with_a_proof(key, trees, optimum, proof):
    result = solve(cases.uniform(key, trees=trees), Options(time_limit_s=600))
    assert (result.status, result.ending, result.gap) == ("optimal", "proof", 0)
    assert (result.wavelengths, result.lower_bound.method) == (optimum, proof)
    assert result.lp_converged


def test_a_work_limit_gives_one_design_for_each_seed():
    first, again, other = (solve(OPEN, Options(seed=seed, work_limit=8)) for seed in (1, 1, 2))
    assert first.ending == "work limit"
    assert first.design == again.design != other.design


def test_reports_only_improve_and_each_design_is_valid():
    reports = []
    result = solve(OPEN, Options(work_limit=8), reports.append)
    found = [report.best for report in reports if report.best.design]
    assert found[-1] == result
    assert [best.wavelengths for best in found] == sorted(
        (b.wavelengths for b in found), reverse=True
    )
    assert all(verify(OPEN, best.design).valid for best in found)


def test_a_cancelled_run_keeps_its_design_and_a_bound_for_its_trees():
    stages = []
    result = solve(
        OPEN,
        Options(time_limit_s=600),
        lambda p: stages.append(p.stage),
        lambda: "search" in stages,
    )
    assert (result.status, result.ending) == ("feasible", "cancelled")
    assert 0 < result.lp_bound <= result.wavelengths


def test_patience_ends_a_run_that_has_stopped_improving():
    assert solve(OPEN, Options(time_limit_s=600, patience_s=0.2)).ending == "patience"


def test_a_run_is_never_worse_than_its_start():
    start = solve(OPEN, Options(work_limit=12))
    result = solve(replace(OPEN, trees=3), Options(time_limit_s=0.01, start=start.design))
    assert result.wavelengths <= start.wavelengths


def test_a_reach_that_no_single_tree_meets_is_proven_infeasible():
    ring = Problem(cases.SQUARE, cases.demands("AB BC CD DA"), trees=1, reach_km=100)
    result = solve(ring)
    assert (result.status, result.design) == ("infeasible", None)
    assert "at most 1 tree and a reach of 100.0 km" in result.reason
    assert solve(replace(ring, trees=2)).status == "optimal"


def test_no_requests_need_no_wavelengths():
    result = solve(Problem(cases.SQUARE, ()))
    assert (result.status, result.wavelengths, result.design.subnetworks) == ("optimal", 0, ())


def test_the_papers_method_refuses_built_trees():
    problem = Problem(cases.SQUARE, cases.demands("AB"), fixed=Fixed((cases.tree(1, "AB"),)))
    with pytest.raises(InputError, match="use 'auto'"):
        solve(problem, Options("paper"))


def test_a_run_that_ends_before_the_compiler_has_its_start_design_and_cheap_bounds(monkeypatch):
    monkeypatch.setattr(warmup, "_is_group_compiling", lambda _: True)
    stages = []
    result = solve(OPEN, Options(), lambda p: stages.append(p.stage), lambda: "compiling" in stages)
    assert (result.status, result.lower_bound.method, result.lp_bound) == ("feasible", "flow", None)


def test_waiting_for_the_compiler_uses_up_no_patience(monkeypatch):
    ready = time.monotonic() + 0.6
    monkeypatch.setattr(warmup, "_is_group_compiling", lambda _: time.monotonic() < ready)
    result = solve(OPEN, Options(patience_s=0.3))
    assert "search" in {stage.name for stage in result.stages}


def test_more_requests_than_the_limit_are_refused_with_the_likely_cause():
    with pytest.raises(InputError, match=r"1,000,000,000 requests.*500,000.*capacity"):
        Problem(cases.SQUARE, (Demand("A", "B", 10**9),))


@pytest.mark.parametrize("generate", [uniform_demands, lambda net: random_demands(net, 0, 1, 1)])
def test_traffic_between_too_many_pairs_is_refused_before_it_is_listed(generate):
    with pytest.raises(InputError, match=r"24,995,000 requests.*5,000 nodes"):
        generate(Network(tuple(Node(str(i)) for i in range(5000)), ()))


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_network_too_large_for_the_search_gets_its_start_design(method):
    names = [str(i) for i in range(3001)]
    line = Network(tuple(map(Node, names)), tuple(Link(a, a, b) for a, b in pairwise(names)))
    demands = Demand("0", "5"), Demand("6", "9", 2), Demand("2000", "10")
    result = solve(Problem(line, demands, trees=1), Options(method))
    assert (result.ending, result.wavelengths, result.lower_bound.value) == ("completed", 3, 2)


def test_code_compiled_for_another_cpu_does_not_count_as_compiled(monkeypatch):
    assert (cache.FOLDER / "search.done").exists()
    monkeypatch.setattr(cache, "_processor", lambda: "another")
    assert not (cache._find_folder() / "search.done").exists()
