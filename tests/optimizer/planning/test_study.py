from dataclasses import replace

import pytest

from optimizer.design import Design
from optimizer.errors import InputError
from optimizer.planning.study import Step, best_start, expand
from optimizer.problem import Problem
from tests.optimizer.cases import SQUARE, demands, lightpath, tree


def test_tight_limits_come_first_and_repeats_go():
    steps = expand([7], trees=[None, 2, 2], reaches=[None, 900])
    assert steps == (
        Step(7, 2, 900, 0, ()),
        Step(7, None, 900, 0, (0,)),
        Step(7, 2, None, 0, (0,)),
        Step(7, None, None, 0, (0, 1, 2)),
    )


def test_seeds_and_demand_sets_are_independent():
    steps = expand([1, 2], trees=[1, 2], reaches=[], seeds=[5, 6])
    assert [step.tighter for step in steps] == [(), (0,), (), (2,), (), (4,), (), (6,)]


def test_a_study_is_neither_empty_nor_endless():
    with pytest.raises(InputError, match="at least one demand set"):
        expand([])
    with pytest.raises(InputError, match="102 runs; the limit is 100"):
        expand([1], trees=[1, 2], seeds=range(51))


def test_a_run_starts_from_the_best_design_that_is_valid_for_it():
    one = Design((tree(1, "AB BC"),), (lightpath("AB", 1), lightpath("BC", 2)))
    two = Design((tree(1, "AB"), tree(2, "BC")), (lightpath("AB", 1), lightpath("BC", 1, 2)))
    problem = Problem(SQUARE, demands("AB BC"))
    assert best_start(problem, [one, None, two]) is two
    assert best_start(replace(problem, trees=1), [one, two]) is one
    assert best_start(replace(problem, demands=demands("AB")), [one, two]) is None
