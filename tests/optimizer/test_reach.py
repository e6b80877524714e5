"""Both methods against exhaustive search under a reach. `REACH_SEEDS=5000` is the long check."""

import os
from dataclasses import replace
from pathlib import Path

import pytest

from optimizer.formats import read_network
from optimizer.options import Options
from optimizer.problem import Problem
from optimizer.solve import solve
from tests.optimizer import brute, tiny

SEEDS = int(os.environ.get("REACH_SEEDS", "30"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_neither_method_claims_what_exhaustive_search_denies(seed):
    problem = tiny.reach_problem(seed)
    optimum = brute.optimum(problem)
    auto, paper = (solve(problem, Options(method, seed=seed)) for method in ("auto", "paper"))
    assert auto.wavelengths == optimum
    assert auto.status == ("infeasible" if optimum is None else "optimal")
    if optimum is None:
        assert paper.status in ("infeasible", "unknown")
    else:
        assert paper.status != "infeasible"
        assert paper.lower_bound.value <= optimum <= (paper.wavelengths or optimum)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_problem_whose_best_column_presolve_loses_needs_three(method):
    reading = read_network((Path(__file__).parents[1] / "field/false-proof.json").read_bytes())
    problem = Problem(reading.network, reading.demands, trees=1, reach_km=722)
    result = solve(problem, Options(method))
    assert (result.status, result.wavelengths) == ("optimal", 3)
    assert solve(replace(problem, channels=3), Options(method)).budget.fit == "fits"
