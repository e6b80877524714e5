"""How new forests are spread over trees, and how many trees the search tries."""

from math import inf

import numpy as np
import pytest

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.search.elites import Elite, Lines
from optimizer.solver.search.episode import Annealer
from optimizer.solver.search.polish import Polisher, compact, count_trees, forest_of
from optimizer.solver.search.recipes import Recipe
from tests.optimizer import cases


def annealed(instance, recipe, seed):
    annealer = Annealer(instance)
    annealer.begin(forest_of(instance, []), recipe, np.random.default_rng(seed))
    annealer.balance(20_000_000, Clock(inf))
    owner = annealer.anneal(5_000_000, Clock(inf))
    return Elite(owner, Polisher(instance).first_fit(owner), recipe, seed)


@pytest.mark.parametrize("seed", range(3))
def test_paired_moves_never_split_a_link(seed):
    instance = Instance(cases.uniform("cost239", trees=3))
    owner = annealed(instance, Recipe(3, 3, 0.3, 0.01, 0.5, paired=True), seed).owner
    assert owner[::2].tolist() == owner[1::2].tolist()


def test_an_episode_keeps_to_its_own_trees_however_many_are_allowed():
    recipe = Recipe(3, 3, 0.3, 0.005, 0.5, paired=False)
    tight, loose = (
        annealed(Instance(cases.uniform("cost239", trees=trees)), recipe, 1) for trees in (3, None)
    )
    assert tight.owner.tolist() == loose.owner.tolist()
    assert count_trees(loose.owner) == loose.main_trees == 3


def test_trees_are_renumbered_in_order_without_gaps():
    assert compact(np.array([5, -1, 0, 2, 5], np.int32)).tolist() == [2, -1, 0, 1, 2]


def elite(owner, colours, line):
    return Elite(np.array(owner), np.array([[0], [0], [colours - 1]]), None, line)


def test_a_line_keeps_its_best_design_and_counts_failures_since_its_last_gain():
    lines, history = Lines(), []
    for colours in (9, 10, 9, 8):
        lines.keep(elite([0, 0], colours, line=1))
        history.append(([each.colours for each in lines.elites], lines.failures[1]))
    assert history == [([9], 0), ([9], 1), ([9], 2), ([8], 0)]


def test_variants_of_one_design_take_one_place_and_poor_designs_are_not_picked():
    lines, random = Lines(), np.random.default_rng(0)
    for line, (owner, colours) in enumerate([([0, 1], 9), ([1, 0], 9), ([0, 0], 9), ([0, 0], 20)]):
        lines.keep(elite(owner, colours, line))
    assert [each.line for each in lines.elites] == [2, 1, 3]
    assert {lines.pick(random).line for _ in range(100)} == {1, 2}
