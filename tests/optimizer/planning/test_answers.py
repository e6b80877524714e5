"""The planner's questions, put to the whole solver."""

from dataclasses import replace

import pytest

from optimizer.demands import random_demands
from optimizer.options import Options
from optimizer.planning.light import Light
from optimizer.problem import Fixed, Problem
from optimizer.result import Filtered, Restrictions
from optimizer.solve import solve
from optimizer.verify import verify
from tests.optimizer.cases import SQUARE, best_known, demands, lightpath, tree, uniform

BRIEF = Options(time_limit_s=300, work_limit=1)
"""The time limit leaves room to compile the kernels."""


def test_the_best_tree_of_abilene_needs_58_and_the_lp_proves_it():
    problem, design = best_known("abilene-1-tree-58")
    result = solve(replace(problem, fixed=Fixed(design.subnetworks)), Options(time_limit_s=300))
    assert (result.status, result.wavelengths) == ("optimal", 58)
    assert result.lp_bound == pytest.approx(58)
    assert result.design.subnetworks == design.subnetworks
    assert result.restrictions == Restrictions(1, 0, False)


@pytest.mark.parametrize("new_trees", [False, True])
def test_kept_lightpaths_never_move(new_trees):
    before = uniform("germany7", trees=1)
    built = solve(before, BRIEF).design
    kept = tuple(replace(path, wavelength=3 * path.wavelength) for path in built.lightpaths)
    fixed = Fixed(built.subnetworks, kept, new_trees)
    grown = Problem(before.network, random_demands(before.network, 0), trees=3, fixed=fixed)
    design = solve(grown, BRIEF).design
    assert set(kept) < set(design.lightpaths)
    assert built.subnetworks[0] in design.subnetworks
    assert (len(design.subnetworks) > 1) == new_trees
    assert verify(grown, design).valid


def test_ten_channels_on_abilene_are_impossible():
    result = solve(uniform("abilene", channels=10), BRIEF)
    assert (result.status, result.budget.fit) == ("infeasible", "impossible")
    assert result.reason.startswith("No design fits in 10 channels: each needs at least")
    assert result.wavelengths >= result.lower_bound.value >= 18
    assert result.budget.overflow
    assert result.filtered == Filtered(18, 18)


def test_an_idle_fibre_stays_only_where_it_was_fixed():
    built = tree(4, "AB BA BC")
    fixed = Fixed((built,), (lightpath("AB", 5, 4),), new_trees=True)
    design = solve(Problem(SQUARE, demands("AB DA"), fixed=fixed), BRIEF).design
    loads = Light(design).loads()
    assert {fibre for fibre, load in loads.items() if not load.useful} == set(built.fibres[1:])
    assert {path.wavelength for path in design.lightpaths} == {5}


def test_fixed_trees_that_cannot_serve_a_request_say_which():
    result = solve(Problem(SQUARE, demands("BA"), fixed=Fixed((tree(1, "AB"),))), BRIEF)
    assert (result.status, result.restrictions) == ("infeasible", Restrictions(1, 0, False))
    assert "B→A" in result.reason
