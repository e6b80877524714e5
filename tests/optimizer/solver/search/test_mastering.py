import math
from dataclasses import replace

import numpy as np
import pytest

from optimizer.demands import random_demands
from optimizer.options import Options
from optimizer.solve import solve
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan, to_design
from optimizer.solver.engine.start import start_plan
from optimizer.solver.master.configurations import ConfigurationLp
from optimizer.solver.master.rounding import rounded
from optimizer.solver.search.elites import Elite
from optimizer.solver.search.episode import Annealer
from optimizer.solver.search.mastering import Master
from optimizer.solver.search.polish import Polisher, forest_of, placed_of
from optimizer.solver.search.recipes import Recipe
from optimizer.verify import verify
from tests.optimizer.cases import uniform

RECIPE = Recipe(2, 1, 1.0, 0.004, 0.5, paired=True)


@pytest.fixture(scope="module")
def heavy():
    problem = uniform("nobel-us")
    return replace(problem, demands=random_demands(problem.network, 1, 1, 40), trees=2)


def solved_start(problem):
    instance = Instance(problem)
    plan = start_plan(instance, Clock(60))
    lp = ConfigurationLp(instance, plan)
    lp.solve(Clock(60))
    return instance, plan, lp


def test_rounding_costs_at_most_a_wavelength_a_column(heavy):
    instance, plan, lp = solved_start(heavy)
    verdict = verify(heavy, to_design(instance, Plan(plan.trees, *rounded(instance, lp)[1:])))
    assert verdict.valid
    assert lp.bound <= verdict.wavelengths <= lp.value + len(lp.mix)


def test_heavy_traffic_is_coloured_to_its_lp(heavy):
    result = solve(heavy, Options(work_limit=6))
    assert result.lp_converged
    assert result.lp_value == result.lp_bound
    assert result.wavelengths <= math.ceil(result.lp_bound) + 1


def test_duals_veto_the_forests_that_they_prove_no_better(heavy):
    instance, plan, lp = solved_start(heavy)
    annealer, owner = Annealer(instance), forest_of(instance, plan.fibres)
    for aim, passes in ((1, False), (lp.value + 1, True)):
        annealer.begin(owner, RECIPE, np.random.default_rng(0), lp.weights[None], aim)
        assert (annealer.anneal(1_000_000, Clock(60)) is not None) == passes


def test_pricing_from_duals_lowers_the_lp(heavy):
    instance, plan, lp = solved_start(heavy)
    start = Elite(forest_of(instance, plan.fibres), placed_of(instance, plan), RECIPE, 0)
    master = Master(instance, Annealer(instance), Polisher(instance))
    found = master.descend(start, RECIPE, np.random.default_rng(0), 20_000_000, Clock(60))
    assert found.lp <= found.colours < 0.9 * lp.value
    assert verify(heavy, to_design(instance, found.plan(instance))).valid


def test_ten_times_a_demand_costs_no_more_than_ten_times():
    once = replace(uniform("polska"), trees=2)
    tenfold = replace(once, demands=tuple(replace(each, count=10) for each in once.demands))
    one, ten = (solve(each, Options(work_limit=20)).wavelengths for each in (once, tenfold))
    assert ten <= 10 * one
