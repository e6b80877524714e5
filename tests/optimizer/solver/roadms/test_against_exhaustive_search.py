"""Tiny networks with rings, parallel links and a reach. `ROADM_SEEDS` asks for more of them."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest

from optimizer.demands import Demand
from optimizer.options import Options
from optimizer.problem import Fixed, Problem
from optimizer.solve import solve
from tests.optimizer import switched
from tests.optimizer.solver.roadms import exhaustive

SEEDS = range(int(os.environ.get("ROADM_SEEDS", 10)))
OPTIONS = Options(work_limit=6)


def as_demands(pairs):
    return tuple(Demand(*pair, count) for pair, count in Counter(pairs).items())


def drawn_problem(seed):
    (network, wiring), draw = switched.drawn(seed), random.Random(seed)
    demands = as_demands(tuple(draw.sample(network.names, 2)) for _ in range(5))
    return Problem(network, demands, reach_km=draw.choice([None, None, 500, 700])), wiring


def assert_lp_holds(problem, result):
    assert result.lp_bound <= exhaustive.on_wiring(problem, result.design) <= result.wavelengths


@pytest.mark.parametrize("seed", SEEDS)
def test_placed_and_named_sites(seed):
    problem, wiring = drawn_problem(seed)
    count = len(wiring.roadms)
    problem = replace(problem, roadms=count, roadm_sites=wiring.roadms[: seed % 2])
    best, result = exhaustive.optimum(problem, count), solve(problem, OPTIONS)
    assert result.wavelengths == best
    if best is not None:
        assert result.lower_bound.value <= best
        assert_lp_holds(problem, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_kept_wiring(seed):
    (network, wiring), draw = switched.drawn(seed), random.Random(seed)
    ways = [way for way in switched.ways(wiring) if switched.is_wired(wiring, way)]
    demands = as_demands((way[0].tail, way[-1].head) for way in draw.choices(ways, k=8))
    fixed = Fixed(wiring.subnetworks, roadms=wiring.roadms)
    problem = Problem(network, demands, reach_km=draw.choice([None, 600]), fixed=fixed)
    best, result = exhaustive.on_wiring(problem, wiring), solve(problem, OPTIONS)
    assert result.wavelengths == best
    if best is None:
        assert result.status == "infeasible"
    else:
        assert max(result.lp_bound, result.lower_bound.value) <= best


@pytest.mark.parametrize("seed", SEEDS)
def test_kept_lightpaths_stay_and_more_join_them(seed):
    network, design, _ = switched.lit_design(seed)
    pairs = [(path.source, path.target) for path in design.lightpaths]
    fixed = Fixed(design.subnetworks, design.lightpaths, seed % 2 == 0, design.roadms)
    result = solve(Problem(network, as_demands(pairs + pairs[:4]), fixed=fixed), OPTIONS)
    assert set(design.lightpaths) < set(result.design.lightpaths)
    assert result.design.roadms == design.roadms


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fewest_sites(seed):
    problem, _ = drawn_problem(seed)
    nodes = len(problem.network.nodes)
    if (channels := exhaustive.optimum(problem, nodes)) is None:
        pytest.skip("the reach leaves no design")
    fewest = next(n for n in range(nodes + 1) if exhaustive.optimum(problem, n) == channels)
    result = solve(replace(problem, channels=channels, fewest_roadms=True), Options(work_limit=14))
    assert result.fewest_roadms.at_least <= fewest == result.fewest_roadms.found
    assert result.wavelengths == channels
    assert result.status != "optimal" or result.fewest_roadms.proven
