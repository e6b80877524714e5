"""The solvers' shared parts, against the plain search of `brute` and the verifier."""

import random
from collections import Counter
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from ortools.sat.python import cp_model

from optimizer.problem import Problem
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import to_design, without_surplus
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.start import first_fit, start_trees, there_and_back
from optimizer.solver.engine.tree import Tree
from optimizer.verify import verify
from tests.optimizer import brute, cases, tiny


@pytest.mark.parametrize("seed", range(20))
def test_a_tree_has_the_routes_floods_and_loads_of_the_rules(seed):
    problem = tiny.problem(seed, most_requests=20)
    instance, fibres = Instance(problem), problem.network.fibres
    for fsn in random.Random(seed).choices(brute.all_fsns(problem), k=10):
        tree = Tree(instance, map(fibres.index, fsn.fibres))
        pairs = [(problem.demands[i].source, problem.demands[i].target) for i in tree.ends]
        assert set(pairs) == set(fsn.routes)
        named = tree.named_routes(np.arange(len(pairs)))
        found = zip(pairs, tree.ends.values(), tree.waste, named, strict=True)
        for pair, (first, last), waste, nodes in found:
            route = fsn.routes[pair]
            assert (fibres[first], fibres[last]) == (route[0], route[-1])
            assert {fibres[fibre] for fibre in tree.flood(first)} == fsn.floods[pair]
            assert waste == len(fsn.floods[pair]) - len(route)
            assert nodes == (pair[0], *(fibre.head for fibre in route))
        loads = Counter(fibres.index(fibre) for route in fsn.routes.values() for fibre in route)
        assert tree.loads(np.arange(len(pairs))) == loads


@pytest.mark.parametrize("make", [tiny.problem, tiny.built_problem])
@pytest.mark.parametrize("seed", range(20))
def test_both_start_colourings_are_valid_where_the_trees_route_everything(make, seed):
    problem = make(seed, most_links=5)
    instance = Instance(problem)
    trees = start_trees(instance, Clock(inf))
    plans = [colour(instance, trees) for colour in (first_fit, there_and_back)]
    complete = {pair for tree in trees for pair in tree.ends} == set(range(len(instance.pairs)))
    assert [plan is not None for plan in plans] == [complete, complete]
    for plan in filter(None, plans):
        assert verify(problem, to_design(instance, without_surplus(instance, plan))).valid


@pytest.mark.parametrize(("trees", "sizes"), [(1, [5]), (2, [3, 1]), (3, [1, 1, 1])])
def test_an_idle_fibre_stays_only_where_the_limit_on_trees_needs_it(trees, sizes):
    line = Problem(cases.network("AB BC CD DE EF FG GH"), cases.demands("BC ED FG"))
    instance = Instance(replace(line, trees=trees))
    plan = without_surplus(instance, first_fit(instance, start_trees(instance, Clock(inf))))
    assert [len(tree.fibres) for tree in plan.trees] == sizes


def test_infeasible_counts_only_if_it_stands_without_presolve(monkeypatch):
    solve = cp_model.CpSolver.solve

    def losing(solver, *arguments):
        presolved = solver.parameters.cp_model_presolve
        return cp_model.INFEASIBLE if presolved else solve(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", losing)
    model = cp_model.CpModel()
    model.add_bool_or(flag := model.new_bool_var(""))
    assert Effort(Clock(60)).solve(model)[1] == cp_model.OPTIMAL
    model.add_bool_or(~flag)
    assert Effort(Clock(60)).solve(model)[1] == cp_model.INFEASIBLE
