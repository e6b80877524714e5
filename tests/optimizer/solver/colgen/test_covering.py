import math
from itertools import combinations

import pytest

from optimizer.solver.colgen.covering import price_covering, trees_to_cover
from optimizer.solver.colgen.greedy import to_plan, welsh_powell
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from tests.optimizer.solver.colgen.helpers import record_for, sketch, uniform

CLOCK = Clock(math.inf)
EFFORT = Effort(CLOCK, seed=0, work=0.02)
COUPLES = [a + b for a, b in combinations("ABCDEF", 2)]
OCTAHEDRON = " ".join(each for each in COUPLES if each not in ("AB", "CD", "EF"))
ALL_PAIRS = " ".join(f"{each} {each[::-1]}" for each in COUPLES)


@pytest.mark.parametrize("reach_km", [None, 200])
def test_small_trees_make_a_design_with_none_that_spans(reach_km):
    record = record_for(sketch(OCTAHEDRON, ALL_PAIRS, reach_km=reach_km))
    instance = record.instance
    trees = price_covering(instance, trees_to_cover(instance, 3), EFFORT)
    assert all(len(tree.fibres) // 2 < instance.nodes - 1 for tree in trees)
    assert record.offer(to_plan(instance, trees, welsh_powell(instance, trees, CLOCK)), "dives")
    assert record.ceiling <= 4


def test_it_gives_up_where_the_reach_leaves_a_pair_no_route():
    assert price_covering(Instance(sketch(OCTAHEDRON, ALL_PAIRS, reach_km=100)), 5, EFFORT) is None


@pytest.mark.parametrize(
    ("key", "limit", "wavelengths", "trees"),
    [
        ("cost239", None, 8, 7),
        ("cost239", 3, 8, None),
        ("cost239", None, 4, None),
        ("cost239", None, 40, None),
        ("nobel-germany", None, 50, None),
    ],
)
def test_it_needs_a_dense_network_and_enough_trees(key, limit, wavelengths, trees):
    assert trees_to_cover(Instance(uniform(key, trees=limit)), wavelengths) == trees
