from dataclasses import replace

import numpy as np
import pytest

from optimizer.demands import Demand, uniform_demands
from optimizer.errors import InputError
from optimizer.network import Node
from optimizer.options import Options
from optimizer.problem import Problem
from optimizer.solve import solve
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import layout_of
from optimizer.solver.roadms.configurations import WiringLp
from optimizer.solver.roadms.recipes import Recipe
from optimizer.solver.roadms.wirer import Wirer
from optimizer.verify import verify
from tests.optimizer import switched
from tests.optimizer.cases import SQUARE, demands, network, uniform

BRIEF = Options(work_limit=8)


@pytest.fixture(scope="module")
def germany():
    problem = replace(uniform("nobel-germany"), roadms=2)
    return problem, solve(problem, BRIEF)


def test_two_roadms_halve_the_wavelengths(germany):
    _, result = germany
    assert len(result.design.roadms) == 2
    assert result.wavelengths <= 34
    assert result.wavelengths - 2 < result.lp_bound <= result.wavelengths
    assert (result.lower_bound.value, result.lower_bound.method) == (22, "flow")
    assert result.filtered.wavelengths == 22


def test_one_seed_gives_one_design(germany):
    problem, result = germany
    assert solve(problem, BRIEF).design == result.design


def test_a_start_with_fewer_roadms_is_never_lost(germany):
    problem, fewer = germany
    result = solve(replace(problem, roadms=3), Options(work_limit=1, start=fewer.design))
    assert result.wavelengths <= fewer.wavelengths


def test_the_masters_columns_mend_a_poor_colouring(germany):
    problem, result = germany
    problem = replace(problem, demands=tuple(replace(d, count=3) for d in problem.demands))
    paths = [path for path in result.design.lightpaths for _ in range(3)]
    apart = [replace(path, wavelength=number) for number, path in enumerate(paths, 1)]
    instance = Instance(problem)
    lp = WiringLp(instance, layout_of(instance, replace(result.design, lightpaths=tuple(apart))))
    lp.solve(Clock(60), work=100_000_000)
    verdict = verify(problem, lp.colouring(Clock(60)).trimmed(instance).design(instance))
    assert verdict.valid
    assert lp.bound <= verdict.wavelengths <= 3 * result.wavelengths


def test_every_node_a_roadm_is_the_filtered_network():
    result = solve(replace(uniform("geant"), roadms=22), BRIEF)
    assert (result.status, result.wavelengths, result.filtered.wavelengths) == ("optimal", 24, 24)


@pytest.mark.parametrize(("channels", "found"), [(12, 0), (7, 1)])
def test_fewest_is_proven_where_passive_designs_are_ruled_out(channels, found):
    star = network("AB AC AD AE AF")
    problem = Problem(star, uniform_demands(star), channels=channels, fewest_roadms=True)
    result = solve(problem, Options(work_limit=30))
    assert (result.fewest_roadms.found, result.fewest_roadms.at_least) == (found, found)
    assert (result.status, result.wavelengths) == ("optimal", 5 if found else 12)


def test_fewest_is_not_optimal_without_that_proof():
    result = solve(replace(uniform("abilene"), channels=18, fewest_roadms=True), BRIEF)
    assert result.fewest_roadms.found > 1
    assert not result.fewest_roadms.proven
    assert (result.status, result.wavelengths, result.lower_bound.value) == ("feasible", 18, 18)


def test_a_budget_under_the_flow_bound_is_infeasible():
    result = solve(replace(uniform("abilene"), channels=17, fewest_roadms=True), BRIEF)
    assert (result.status, result.lower_bound.value) == ("infeasible", 18)
    assert "even with ROADM nodes" in result.reason


def test_a_ring_needs_a_roadm_to_serve_every_short_way():
    ring = network("AB BC CD DE AE")
    problem = Problem(ring, demands("AC BD CE DA EB"), reach_km=200)
    assert solve(problem, BRIEF).status == "infeasible"
    assert solve(replace(problem, roadms=2), BRIEF).wavelengths <= 4


def test_no_requests_and_lone_nodes():
    lonely = replace(SQUARE, nodes=(*SQUARE.nodes, Node("Z")))
    assert solve(Problem(lonely, (), roadm_sites=("Z",)), BRIEF).design.roadms == ("Z",)
    problem = Problem(lonely, uniform_demands(SQUARE), roadms=5, roadm_sites=("Z",))
    assert solve(problem, BRIEF).wavelengths == 2


def test_the_papers_method_refuses_roadms():
    with pytest.raises(InputError, match="designs passive networks"):
        solve(Problem(SQUARE, (Demand("A", "B", 1),), roadms=1), Options("paper"))


@pytest.mark.parametrize("seed", range(12))
def test_every_move_leaves_trees(seed):
    net, wiring = switched.drawn(seed)
    instance = Instance(Problem(net, uniform_demands(net), roadms=len(wiring.roadms)))
    wirer, random = Wirer(instance), np.random.default_rng(seed)
    sites = [instance.number[name] for name in wiring.roadms]
    wirer.begin(wirer.state_of(sites, range(instance.fibres)), random)
    for _ in range(5):
        wirer.anneal(Recipe(5.0, 3.0, 0.01, seed % 2 == 0, True), 300_000, Clock(60))
        site, owner = np.split(wirer.state, [instance.nodes])
        roadms = [instance.names[node] for node in np.flatnonzero(site)]
        groups = [[instance.named[f] for f in np.flatnonzero(owner == o)] for o in set(owner)]
        assert all(switched.is_tree(group, roadms) for group in groups)
