"""Each pricer against the cheapest of all columns, under random duals."""

import random
from itertools import combinations

import pytest

from optimizer.solver.colgen import fsn_pricer
from optimizer.solver.colgen.colouring_pricer import price_colouring
from optimizer.solver.colgen.columns import Duals, Fsn, Priced
from optimizer.solver.colgen.fsn_pricer import price_fsn
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree
from tests.optimizer import tiny
from tests.optimizer.solver.colgen.helpers import fsn_columns, sketch, subsets, uniform


def random_duals(instance, draw):
    def some(keys, share, eighths):
        return {key: draw.randint(1, eighths) / 8 for key in keys if draw.random() < share}

    requests = range(instance.requests)
    return Duals(
        routed=some(requests, 0.8, 12),
        fibre=some(range(instance.fibres), 0.4, 4),
        tree=draw.randint(0, 16) / 8,
        coloured=some(requests, 0.8, 6),
        conflict=some(combinations(requests, 2), 0.5, 6),
    )


def assert_cheapest(priced, key, costs):
    if min(costs.values()) < 0:
        assert costs[key(priced.column)] == min(costs.values())
    else:
        assert priced == Priced(None, exhausted=True)


@pytest.mark.parametrize("seed", range(40))
def test_the_fsn_pricer_finds_the_cheapest_fsn(seed):
    problem = tiny.problem(seed, most_links=5, most_requests=7)
    instance = Instance(problem)
    duals = random_duals(instance, random.Random(seed))
    costs = {
        (fibres, served): duals.tree
        - sum(duals.routed.get(k, 0) for k in served)
        + sum(duals.fibre.get(f, 0) for f in fibres)
        + sum(duals.conflict.get(couple, 0) for couple in clashes)
        for fibres, served, clashes in fsn_columns(problem)
    }
    priced = price_fsn(instance, duals, Effort(Clock(60)))
    assert_cheapest(priced, lambda fsn: (fsn.fibres, fsn.requests), costs)


@pytest.mark.parametrize("avoided", [0, 1, 3], ids=["exact", "relaxed", "relaxed by three"])
@pytest.mark.parametrize("seed", range(20))
def test_the_colouring_pricers_find_the_cheapest_colouring(seed, avoided):
    problem, draw = tiny.problem(seed, most_links=4, most_requests=8), random.Random(seed)
    instance = Instance(problem)
    duals = random_duals(instance, draw)
    fullest = sorted(fsn_columns(problem), key=lambda column: -len(column[1]))[:30]
    active = draw.sample(fullest, avoided)
    barred = set().union(*(clashes for _, _, clashes in active))
    costs = {
        members: 1
        - sum(duals.coloured.get(k, 0) for k in members)
        + sum(duals.conflict.get(couple, 0) for couple in combinations(members, 2))
        for members in subsets(range(instance.requests))
        if barred.isdisjoint(combinations(members, 2))
    }
    avoiding = [Fsn.on(Tree(instance, fibres), served) for fibres, served, _ in active]
    priced = price_colouring(duals, Effort(Clock(60)), avoiding)
    assert_cheapest(priced, lambda colouring: colouring.requests, costs)


@pytest.mark.parametrize("seed", range(10))
def test_a_column_holds_its_true_conflicts(seed):
    problem = tiny.problem(seed, most_links=4)
    instance = Instance(problem)
    for fibres, served, clashes in random.Random(seed).choices(list(fsn_columns(problem)), k=50):
        rows, columns = Fsn.on(Tree(instance, fibres), served).conflicts().nonzero()
        assert set(zip(rows, columns, strict=True)) == clashes | {(j, k) for k, j in clashes}


def test_separate_trees_are_not_one_fsn():
    instance = Instance(sketch("AB BC CD", "BA CD"))
    duals = Duals(routed={0: 1, 1: 1}, fibre={2: 1, 3: 1}, tree=1.5)
    assert price_fsn(instance, duals, Effort(Clock(60))) == Priced(None, exhausted=True)


def test_a_pricer_with_no_work_left_proves_nothing():
    instance = Instance(uniform("germany7"))
    duals = Duals(routed=dict.fromkeys(range(instance.requests), 1.0), tree=41.5)
    assert price_fsn(instance, duals, Effort(Clock(60), work=0)) == Priced(None, exhausted=False)


def test_a_sample_of_the_requests_proves_nothing(monkeypatch):
    instance = Instance(sketch("AB BC", "AB BC"))
    duals = Duals(routed={0: 1, 1: 1}, tree=1.5)
    assert price_fsn(instance, duals, Effort(Clock(60))).column.requests == (0, 1)
    monkeypatch.setattr(fsn_pricer, "_MOST_ROUTE_FLAGS", 0)
    assert price_fsn(instance, duals, Effort(Clock(60))) == Priced(None, exhausted=False)
