from dataclasses import replace

import pytest

from optimizer.demands import Demand
from optimizer.errors import InvalidDesignError
from optimizer.filtered import count_wavelengths, solve_filtered
from optimizer.problem import Problem
from optimizer.result import Filtered
from optimizer.solver.engine.clock import Clock
from tests.optimizer import tiny
from tests.optimizer.cases import SQUARE, demands, fibre, network, uniform


def wavelengths(problem, floor=1):
    return solve_filtered(problem, Clock(60), 0, floor).wavelengths


@pytest.mark.parametrize(
    ("key", "flow_bound"), [("abilene", 18), ("nobel-germany", 22), ("geant", 24), ("janos-us", 42)]
)
def test_real_networks_meet_their_flow_bound(key, flow_bound):
    assert solve_filtered(uniform(key), Clock(60), 0, flow_bound) == Filtered(*[flow_bound] * 2)


def test_a_pairs_requests_take_several_routes_unless_the_reach_forbids():
    problem = Problem(SQUARE, (Demand("A", "B", 1000),))
    assert wavelengths(problem, 500) == 500
    assert wavelengths(replace(problem, demands=demands("AB AB"), reach_km=299)) == 2


def test_a_lightpath_keeps_its_wavelength():
    """Five two-hop routes round a five-node ring load each fibre twice, yet need three."""
    ring = Problem(network("AB BC CD DE AE"), demands("AC BD CE DA EB"), reach_km=200)
    assert wavelengths(ring, 2) == 3


def test_the_fewest_hops_give_way_to_the_reach():
    net = network("AB BC AC")
    net = replace(net, links=(*net.links[:2], replace(net.links[2], km=500.0)))
    assert wavelengths(Problem(net, demands("AC AB"), reach_km=200)) == 2


def test_with_no_time_or_no_route_there_is_no_answer():
    assert solve_filtered(uniform("abilene"), Clock(0), 0, 18) is None
    assert solve_filtered(Problem(SQUARE, demands("AC"), reach_km=100), Clock(60), 0, 1) is None


def test_tiny_problems_pass_the_check():
    answers = [solve_filtered(tiny.problem(seed), Clock(60), seed, 1) for seed in range(25)]
    assert sum(answer is not None for answer in answers) >= 20


@pytest.mark.parametrize(
    ("lit", "message"),
    [
        ({"AB BC": [1], "AB": [1]}, "rule 6"),
        ({"AB BC": [1]}, "rule 4: A→B has 1 request"),
        ({"AB DC": [1], "AB": [2]}, "no path"),
        ({"AC": [1], "AB": [2]}, "no path"),
        ({"AB BC": [1], "AD DC CB": [2]}, "the reach is 200"),
    ],
)
def test_the_check_refuses_a_wrong_solution(lit, message):
    routes = [(tuple(map(fibre, route.split())), used) for route, used in lit.items()]
    with pytest.raises(InvalidDesignError, match=message):
        count_wavelengths(Problem(SQUARE, demands("AC AB"), reach_km=200), routes)
