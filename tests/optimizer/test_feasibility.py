from dataclasses import replace

from optimizer.feasibility import longest_shortest_route, obstacle
from optimizer.problem import Fixed, Problem
from tests.optimizer import brute, tiny
from tests.optimizer.cases import SQUARE, demands, network, tree

ISLANDS = network("AB BC DE")


def test_unconnected_nodes_are_named():
    assert obstacle(Problem(ISLANDS, demands("AB AE"))) == (
        "No links connect E to the rest of the network, so there is no route for A→E."
    )


def test_each_busy_part_needs_a_tree():
    problem = Problem(ISLANDS, demands("AB DE"), trees=1)
    assert "2 unconnected parts" in obstacle(problem)
    assert obstacle(replace(problem, trees=2)) is None


def test_pairs_out_of_reach_are_named_with_their_distances():
    reason = obstacle(Problem(SQUARE, demands("AB AC"), reach_km=150))
    assert reason.endswith("the reach of 150.0 km for A→C (200.0 km).")


def test_a_route_exactly_as_long_as_the_reach_fits():
    assert obstacle(Problem(network("AB BC CD", 0.1), demands("AD"), reach_km=0.3)) is None


def test_the_least_reach_is_the_longest_shortest_route():
    assert longest_shortest_route(SQUARE, demands("AB AC")) == ("A", "C", 200)
    assert longest_shortest_route(network("AB", None), demands("AB")) is None


def test_fixed_trees_that_miss_a_request_are_a_proof():
    problem = Problem(SQUARE, demands("AC CA"), fixed=Fixed((tree(1, "AB BC"),)))
    assert obstacle(problem).startswith("The fixed trees have no route for C→A. Allow new trees")


def test_a_fixed_tree_may_be_the_long_way_round():
    problem = Problem(SQUARE, demands("AD"), reach_km=200, fixed=Fixed((tree(1, "AB BC CD"),)))
    assert "no route within the reach of 200.0 km for A→D" in obstacle(problem)


def test_new_trees_help_only_with_room_and_free_fibres():
    problem = Problem(SQUARE, demands("CA"), fixed=Fixed((tree(1, "AB BC"),), new_trees=True))
    assert obstacle(problem) is None
    assert "leaves no room" in obstacle(replace(problem, trees=1))
    cornered = Fixed((tree(1, "CB CD"),), new_trees=True)
    assert "Neither do the free fibres" in obstacle(replace(problem, fixed=cornered))


def test_an_obstacle_is_never_claimed_where_a_design_exists():
    problems = [tiny.built_problem(seed, most_links=5, most_requests=5) for seed in range(40)]
    blocked = [problem for problem in problems if obstacle(problem)]
    assert len(blocked) >= 5
    assert [problem for problem in blocked if brute.optimum(problem) is not None] == []
