from dataclasses import replace
from itertools import combinations

import pytest

from optimizer.demands import uniform_demands
from optimizer.problem import Problem
from optimizer.solver.bounds.capacity import TreeCapacity
from optimizer.solver.engine.instance import Instance
from tests.optimizer import cases
from tests.optimizer.solver.bounds.small_trees import NAMES, NODES, every_tree, most_by_wavelengths


def bound(problem):
    capacity, found = TreeCapacity(Instance(problem)), 0
    while not capacity.finished:
        found = capacity.advance(0)
    return found


@pytest.mark.parametrize(("trees", "times"), [(1, 1), (2, 1), (2, 3), (3, 2)])
def test_it_is_the_least_at_which_some_tree_carries_its_share(trees, times):
    mesh = cases.network(" ".join(map("".join, combinations(NAMES[:NODES], 2))))
    demands = tuple(replace(each, count=times) for each in uniform_demands(mesh))
    colours, share = bound(Problem(mesh, demands, trees)), -(-len(demands) * times // trees)
    large = [graph for _, graph in every_tree() if len(graph) * times >= share]

    def carried(colours):
        return any(most_by_wavelengths(graph, colours, times) > share - 1e-6 for graph in large)

    assert not carried(colours - 1)
    assert carried(colours + 1)


def test_it_comes_near_the_optimum_of_19_on_italy():
    assert bound(cases.uniform("italy", trees=2)) == 16
