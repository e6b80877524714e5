"""Networks, demands, problems and options check themselves."""

import math

import pytest

from optimizer.demands import Demand, count_requests, random_demands, uniform_demands
from optimizer.errors import InputError, first_few
from optimizer.network import Fibre, Link, Network, Node
from optimizer.options import Options
from optimizer.problem import Problem
from tests.optimizer.cases import SQUARE, demands, network

A_B = Node("A"), Node("B")


def test_parallel_links_have_fibres_of_their_own_in_order():
    net = Network(A_B, (Link("x", "A", "B", 0.0), Link("y", "B", "A")))
    assert net.fibres == (("x", "A", "B"), ("x", "B", "A"), ("y", "B", "A"), ("y", "A", "B"))
    assert not net.has_lengths
    assert str(Fibre("x", "A", "B")) == "A→B (link x)"


def test_a_network_lists_all_that_is_wrong_with_it():
    links = Link("x", "A", "Z"), Link("x", "A", "A"), Link("y", "A", "B", -1.0)
    with pytest.raises(InputError) as error:
        Network((*A_B, Node("A")), links)
    assert error.value.problems == (
        "node 'A' is listed twice",
        "link id 'x' is used twice",
        "link 'x' names the unknown node 'Z'",
        "link 'x' joins 'A' to itself",
        "link 'y' has length -1.0; it must be finite and not negative",
    )


@pytest.mark.parametrize("km", [math.nan, math.inf])
def test_a_length_is_finite(km):
    with pytest.raises(InputError, match="must be finite"):
        network("AB", km)


def test_uniform_demand_is_one_request_per_ordered_pair():
    assert uniform_demands(network("AB BC")) == demands("AB AC BA BC CA CB")


def test_random_demand_follows_its_seed_and_range():
    drawn = random_demands(SQUARE, 1)
    assert drawn == random_demands(SQUARE, 1) != random_demands(SQUARE, 2)
    assert len(drawn) == 12
    assert {demand.count for demand in drawn} == {1, 2, 3}
    assert count_requests(random_demands(SQUARE, 1, 5, 5)) == 60


def test_random_demand_leaves_out_pairs_that_draw_nothing():
    assert random_demands(SQUARE, 1, 0, 0) == ()
    with pytest.raises(InputError, match="from 3 to 2"):
        random_demands(SQUARE, 1, 3, 2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"trees": 0}, "limit on trees is 0"),
        ({"channels": 0}, "channel budget is 0"),
        ({"reach_km": 0}, "reach is 0 km"),
        ({"reach_km": math.nan}, "reach is nan km"),
        ({"network": network("AB", None), "reach_km": 5}, "none is known for AB"),
        ({"demands": demands("AZ")}, "unknown node 'Z'"),
        ({"demands": demands("AA")}, "from a node to itself"),
        ({"demands": (Demand("A", "B", 0),)}, "has 0 requests"),
        ({"demands": demands("AB") * 2}, "listed twice"),
    ],
)
def test_a_problem_names_what_is_wrong(given, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"network": SQUARE, "demands": demands("AB")} | given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"method": "best"}, "method is 'best'"),
        ({"time_limit_s": 0}, "time limit is 0"),
        ({"patience_s": math.inf}, "patience is inf"),
        ({"work_limit": 0}, "work limit is 0"),
        ({"work_limit": 1, "method": "paper"}, "'paper' has none"),
    ],
)
def test_options_name_what_is_wrong(given, message):
    with pytest.raises(InputError, match=message):
        Options(**given)


def test_a_long_list_of_problems_is_cut():
    assert first_few(list("abcde"), 2) == ["a", "b", "and 3 more problems"]
    assert first_few(list("abc"), 2) == ["a", "b", "c"]
