import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from optimizer.solver.colgen import dives
from optimizer.solver.colgen.complementary import price_complementary
from optimizer.solver.colgen.fixed_master import FixedMaster
from optimizer.solver.colgen.greedy import heights, to_plan, welsh_powell
from optimizer.solver.colgen.repricing import reprice
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.start import spanning_trees, start_plan
from optimizer.solver.engine.tree import Tree
from tests.optimizer import brute, tiny
from tests.optimizer.solver.colgen.helpers import record_for, sketch, uniform

CLOCK = Clock(math.inf)
COMPLETE = " ".join(a + b for a, b in combinations("ABCDE", 2))


def dived(problem, steps, seed=0):
    record = record_for(problem)
    diving = dives.Dives(record, spanning_trees(record.instance, CLOCK), CLOCK, seed)
    for _ in range(steps):
        diving.step()
    return record


@pytest.mark.parametrize(
    ("key", "trees", "published"),
    [("abilene", 1, 61), ("abilene", 2, 53), ("cost239", 3, 25), ("italy", 2, 23)],
)
def test_a_few_dives_meet_the_papers_figure(key, trees, published):
    result = dived(uniform(key, trees=trees), steps=8).result
    assert result.wavelengths <= published
    assert len(result.design.subnetworks) == trees
    assert (result.master_lp, result.lower_bound) == (None, None)


@pytest.mark.parametrize("make", [tiny.problem, tiny.reach_problem])
@pytest.mark.parametrize("seed", range(12))
def test_dives_find_a_valid_design_where_there_is_one(make, seed):
    problem = make(seed)
    assert (dived(problem, 10, seed).plan is None) == (brute.optimum(problem) is None)


def test_they_heed_a_reach_that_rules_out_every_spanning_tree():
    problem = sketch("AB BC CD DE EA", "AB BA BC CB CD DC DE ED EA AE", trees=2, reach_km=100)
    assert start_plan(Instance(problem), CLOCK) is None
    assert len(dived(problem, steps=1).plan.trees) == 2


def test_separate_parts_each_need_a_tree():
    links, demands = "AB BC CA DE EF FD", "AB BC CA DE EF FD"
    assert dived(sketch(links, demands, trees=1), steps=3).plan is None
    assert len(dived(sketch(links, demands, trees=2), steps=3).plan.trees) == 2


def test_with_no_limit_a_complete_network_gets_a_tree_for_each_link():
    assert dived(sketch(COMPLETE, f"{COMPLETE} {COMPLETE[::-1]}"), steps=1).ceiling == 1


def test_one_seed_gives_the_same_dives():
    first, second = (dived(uniform("germany7", trees=2), steps=6, seed=3) for _ in range(2))
    assert first.result.design == second.result.design


def test_dives_go_on_from_given_trees(monkeypatch):
    record = record_for(uniform("germany7", trees=2))
    backbone = spanning_trees(record.instance, CLOCK)
    diving = dives.Dives(record, backbone, CLOCK, seed=0)
    diving.start_from(backbone)
    start = record.ceiling
    monkeypatch.delattr(dives, "price_complementary")
    for _ in range(6):
        diving.step()
    assert record.ceiling < start


@pytest.mark.parametrize("random_weights", [False, True])
def test_the_fixed_masters_duals_are_the_next_rewards(monkeypatch, random_weights):
    rewards = []
    monkeypatch.setattr(dives, "_RANDOM_WEIGHTS", random_weights)
    monkeypatch.setattr(dives, "reprice", lambda _, links, earned, *rest: rewards.append(earned[0]))
    # Only the pairs that cross A to B hold W up.
    record = dived(sketch("AB BC", "AB AC CB", trees=1), steps=12)
    free = record.instance.pair_between("C", "B")
    assert all(each[free] == each.min() < each.max() for each in rewards) != random_weights


@pytest.mark.parametrize("couple", ["AC", "BD"])
def test_the_small_tree_joins_the_rewarded_pair_and_leaves_a_spanning_tree(couple):
    instance = Instance(sketch("AB BC CD DA AC", "AC BD", trees=2))
    rewards = np.full(2, 0.01)
    rewards[wanted := instance.pair_between(*couple)] = 1
    backbone = spanning_trees(instance, CLOCK)
    spanning, small = price_complementary(instance, rewards, backbone, Effort(CLOCK))
    assert wanted in small.ends
    assert len(spanning.fibres) == 6 and set(spanning.fibres).isdisjoint(small.fibres)


@pytest.mark.parametrize("pair", range(3))
def test_repricing_gives_a_new_tree_the_rewarded_pair_and_strands_none(pair):
    instance = Instance(sketch("AB BC CA", "AB BC CA", trees=2, reach_km=100))
    rewards = np.array([np.full(3, 0.01), np.full(3, -0.01)])
    rewards[1, pair] = 1
    trees = [Tree(instance, range(4)), Tree(instance, ())]
    old, new = reprice(trees, range(3), rewards, np.ones(3), Effort(CLOCK))
    assert pair in new.ends
    assert {*old.ends, *new.ends} == {0, 1, 2}


@pytest.mark.parametrize("times", [1, 50])
def test_rounding_the_fixed_master_beats_the_greedy_colouring(times):
    problem = uniform("cost239", trees=2)
    problem = replace(problem, demands=tuple(replace(d, count=times) for d in problem.demands))
    record = record_for(problem)
    instance, even = record.instance, np.ones(len(problem.demands))
    trees = price_complementary(instance, even, spanning_trees(instance, CLOCK), Effort(CLOCK))
    greedy = welsh_powell(instance, trees, CLOCK)
    master = FixedMaster(instance, trees, even)
    master.inherit(greedy)
    master.generate(CLOCK)
    value = master.value
    assert master.prices.pairs @ instance.counts == pytest.approx(value)
    assert master.rounded(math.floor(value), CLOCK) is None
    assert record.offer(to_plan(instance, trees, master.rounded(heights(greedy)[0], CLOCK)), "test")
    assert record.ceiling <= math.ceil(value) + 1
