"""Duplex and protection. The verifier passes each design, so these ask how good it is."""

import random
from dataclasses import replace

import pytest

from optimizer import catalogue
from optimizer.demands import uniform_demands
from optimizer.options import Options
from optimizer.planning.cuts import Cuts
from optimizer.problem import Fixed, Problem
from optimizer.solve import solve
from tests.optimizer import switched
from tests.optimizer.cases import demands, network, uniform
from tests.optimizer.solver.roadms import exhaustive
from tests.optimizer.solver.roadms.test_against_exhaustive_search import SEEDS, as_demands

BRIEF = Options(work_limit=5)


@pytest.mark.parametrize(("duplex", "protect"), [(True, False), (False, True), (True, True)])
@pytest.mark.parametrize("seed", SEEDS)
def test_against_exhaustive_search(seed, duplex, protect):
    (net, _), draw = switched.drawn(seed), random.Random(seed)
    pairs = [tuple(draw.sample(net.names, 2)) for _ in range(3)]
    traffic = as_demands(pairs + [pair[::-1] for pair in pairs] * duplex)
    limits = {"reach_km": draw.choice([None, None, 700]), "roadms": seed % 3}
    problem = Problem(net, traffic, **limits, duplex=duplex, protect=protect)
    optima, result = exhaustive.optima(problem, seed % 3), solve(problem, BRIEF)
    if not optima:
        assert result.design is None
        return
    backups = result.protection.protected if protect else 0
    assert backups == max(optima)
    assert result.lp_bound <= (
        result.wavelengths if protect else exhaustive.on_wiring(problem, result.design)
    )
    assert optima[backups] <= result.wavelengths <= optima[backups] + 1
    bound = result.lower_bound
    assert bound.value <= (optima[backups] if bound.needs_protection else min(optima.values()))
    assert result.status != "optimal" or not protect or result.protection.unprotected == 0


@pytest.fixture(scope="module")
def metro():
    reading = catalogue.get("metro-horseshoes").read()
    hubs = ("Hub-East", "Hub-West")
    problem = Problem(reading.network, reading.demands, roadm_sites=hubs, duplex=True, protect=True)
    return problem, solve(problem, BRIEF)


def test_horseshoes_between_two_hubs_survive_every_cut(metro):
    problem, result = metro
    assert (result.protection.unprotected, result.protection.unprotectable) == (0, 0)
    assert Cuts(problem.network, result.design).worst.lost == 0
    assert result.lower_bound.needs_protection
    assert result.wavelengths - 1 < result.lp_bound <= result.wavelengths


@pytest.mark.parametrize("roles", [("working",), ("working", "backup")])
def test_kept_lightpaths_keep_or_gain_their_backups(metro, roles):
    problem, before = metro
    paths = [path for path in before.design.lightpaths if path.role in roles]
    if len(roles) == 1:
        paths = [replace(path, request=None, role="") for path in paths]
    fixed = Fixed(before.design.subnetworks, tuple(paths), roadms=before.design.roadms)
    grown = tuple(replace(demand, count=demand.count + 1) for demand in problem.demands)
    result = solve(replace(problem, demands=grown, fixed=fixed), BRIEF)
    assert result.protection.unprotected == 0
    lit = {(path.links, path.route, path.wavelength) for path in result.design.lightpaths}
    assert lit > {(path.links, path.route, path.wavelength) for path in paths}


def test_a_start_with_backups_is_never_lost(metro):
    problem, before = metro
    result = solve(problem, Options(work_limit=1, seed=1, start=before.design))
    assert result.protection.unprotected == 0
    assert result.wavelengths <= before.wavelengths


@pytest.mark.parametrize(("trees", "most"), [(1, 45), (2, 24)])
def test_duplex_heeds_a_limit_on_trees(trees, most):
    result = solve(replace(uniform("italy"), trees=trees, duplex=True), BRIEF)
    assert len(result.design.subnetworks) == trees
    assert result.wavelengths - 1 < result.lp_bound <= result.wavelengths <= most
    assert (result.status == "optimal") == (trees == 1)


def test_a_bridge_cannot_be_protected_and_does_not_stop_a_proof():
    result = solve(Problem(network("AB BC AC CD"), demands("AB AD"), protect=True), BRIEF)
    assert (result.protection.protected, result.protection.unprotectable) == (1, 1)
    assert (result.status, result.wavelengths) == ("optimal", 2)


def test_a_passive_ring_leaves_requests_unprotected_and_the_fewest_roadms_mend_it():
    triangle = network("AB BC AC")
    ring = Problem(triangle, uniform_demands(triangle), duplex=True, protect=True)
    passive = solve(ring, BRIEF)
    assert passive.protection.unprotected > 0
    assert (passive.status, passive.lower_bound.needs_protection) == ("feasible", False)
    result = solve(replace(ring, fewest_roadms=True), Options(work_limit=10))
    fewest = next(n for n in range(4) if 6 in exhaustive.optima(ring, n))
    assert (result.fewest_roadms.found, result.fewest_roadms.at_least) == (fewest, 1)
