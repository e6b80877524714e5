"""The baseline must be a correct model, or beating it says nothing."""

import pytest

from benchmarks.one_shot import solve_one_shot
from tests.optimizer import brute, tiny


@pytest.mark.parametrize("seed", range(15))
def test_the_one_shot_model_reaches_the_optimum(seed):
    problem = tiny.problem(seed, most_links=4, most_requests=6)
    timeline = solve_one_shot(problem, seconds=60, seed=0, workers=1)
    assert (timeline[-1][1] if timeline else None) == brute.optimum(problem)
