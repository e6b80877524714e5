"""Every kind of episode, and what the closing stages promise."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from optimizer.demands import Demand, random_demands
from optimizer.options import Options
from optimizer.problem import Fixed
from optimizer.solve import solve
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import cost, from_design, to_design
from optimizer.solver.search.polish import Polisher, count_colours, forest_of, plan_of
from optimizer.solver.search.portfolio import Portfolio
from optimizer.solver.search.recipes import new_recipe
from optimizer.solver.search.tidy import tidy
from optimizer.verify import verify
from tests.optimizer import cases
from tests.optimizer.solver.colgen.helpers import record_for


def mixed(key, **limits):
    problem = cases.uniform(key, **limits)
    return replace(problem, demands=random_demands(problem.network, seed=3))


def with_kept_lightpaths():
    """One lightpath is lit on a built tree, and new trees may take the free fibres."""
    whole = cases.uniform("italy", trees=3)
    link = whole.network.links[0]
    lit = solve(replace(whole, demands=(Demand(link.a, link.b, 1),)), Options(work_limit=1)).design
    return replace(whole, fixed=Fixed(lit.subnetworks, lit.lightpaths, new_trees=True))


@pytest.mark.parametrize(
    "make",
    [
        lambda: mixed("italy", trees=2),
        lambda: mixed("germany7"),
        lambda: cases.uniform("italy", trees=3, reach_km=1000),
        with_kept_lightpaths,
    ],
)
def test_every_episode_gives_a_valid_design(make):
    problem = make()
    portfolio, designs = Portfolio(record_for(problem), seed=1), 0
    for _ in range(20):
        elite = portfolio.next_episode(0)(Clock(inf))
        portfolio.absorb(elite)
        if elite is not None:
            instance = Instance(problem)
            verdict = verify(problem, to_design(instance, elite.plan(instance)))
            assert (verdict.violations, verdict.wavelengths) == ((), elite.colours)
            designs += 1
    assert designs >= 10


def test_refining_changes_the_trees_of_a_design_that_colouring_cannot_improve():
    one_tree = solve(cases.uniform("cost239", trees=1))
    instance = Instance(cases.uniform("cost239", trees=2))
    polisher = Polisher(instance)
    owner = forest_of(
        instance, [tree.fibres for tree in from_design(instance, one_tree.design).trees]
    )
    random = np.random.default_rng(1)
    owner, placed = polisher.refine(
        owner, polisher.first_fit(owner), new_recipe(2, 1, random), random, 10**8, Clock(inf)
    )
    verdict = verify(instance.problem, to_design(instance, plan_of(instance, owner, placed)))
    assert one_tree.status == "optimal"
    assert verdict.valid
    assert verdict.wavelengths == count_colours(placed) < one_tree.wavelengths


def tidied(links, trees, lightpaths):
    """The wavelengths, fibres and waste before and after."""
    design = cases.Design(trees, tuple(cases.lightpath(*path) for path in lightpaths))
    record = record_for(cases.serving(cases.network(links), design, trees=len(trees)))
    record.offer(from_design(record.instance, design), "start")
    before = cost(record.instance, record.plan)
    tidy(record, [], Clock(inf))
    return before, cost(record.instance, record.plan)


def test_tidying_drops_a_fibre_that_the_wavelengths_do_not_need():
    trees = cases.tree(1, "AB BC"), cases.tree(2, "AC"), cases.tree(3, "DC")
    lightpaths = [("AB", 1), ("BC", 2), ("AC", 1, 2), *(("DC", w, 3) for w in (1, 2, 3))]
    assert tidied("AB BC AC CD", trees, lightpaths) == ((3, 4, 1), (3, 3, 1))


def test_tidying_moves_a_request_to_the_tree_where_it_wastes_less():
    trees = cases.tree(1, "AB BC CD"), cases.tree(2, "AC"), cases.tree(3, "DC")
    lightpaths = [("AB", 1), ("ABC", 2), ("CD", 3), ("AC", 1, 2), ("AC", 2, 2)]
    lightpaths += [("DC", w, 3) for w in (1, 2, 3)]
    assert tidied("AB BC AC CD", trees, lightpaths) == ((3, 5, 3), (3, 5, 2))


def test_a_design_of_equal_wavelengths_is_kept_only_with_fewer_fibres_or_less_waste():
    long = cases.Design((cases.tree(1, "AB BC"),), (cases.lightpath("ABC", 1),))
    short = cases.Design((cases.tree(1, "AC"),), (cases.lightpath("AC", 1),))
    record = record_for(cases.serving(cases.network("AB BC AC"), long))
    offers = [record.offer(from_design(record.instance, d), "search") for d in (long, short, long)]
    assert offers == [True, True, False]
    assert record.result.design == short
