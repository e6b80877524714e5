from dataclasses import replace

import pytest

from optimizer.design import Design
from optimizer.planning.budget import excess, judge
from optimizer.problem import Fixed
from optimizer.result import Budget, Filtered, LowerBound, Overflow, Restrictions, Result
from tests.optimizer.cases import STAR, STAR_DESIGN, fibre, lightpath, serving

FOUR = Result("feasible", STAR_DESIGN, 4, lower_bound=LowerBound(3, "flow"))


def judged(result=FOUR, design=STAR_DESIGN, **limits):
    problem = serving(STAR, design, **limits)
    verdict = judge(problem, result)
    assert judge(problem, verdict) == verdict
    return verdict


def test_with_no_budget_nothing_changes():
    assert judged() == FOUR


def test_a_design_that_uses_every_channel_fits():
    assert judged(channels=4) == replace(FOUR, budget=Budget(4, "fits"))


def test_between_the_bound_and_the_design_it_is_undecided():
    result = judged(channels=3)
    assert (result.status, result.budget.fit, result.wavelengths) == ("unknown", "undecided", 4)
    assert "(the lower bound is 3). The best design found needs 4." in result.reason
    # Wavelength 4 carries C→E and C→D, and floods nothing beyond them.
    assert result.budget.overflow == (
        Overflow(fibre("CE"), 1, 3, 1),
        Overflow(fibre("CD"), 1, 2, 1),
    )


def test_below_the_bound_it_is_impossible_and_the_design_stays():
    result = judged(channels=2)
    assert (result.status, result.budget.fit) == ("infeasible", "impossible")
    assert result.design is STAR_DESIGN
    assert "fits in 2 channels: each needs at least 3 wavelengths. Even with" in result.reason
    assert {each.fibre for each in result.budget.overflow} == {
        fibre(ends) for ends in ("DC", "CA", "CB", "CD", "CE")
    }


def test_the_lp_bound_of_one_designs_trees_proves_nothing():
    assert judged(replace(FOUR, lp_bound=4.0), channels=3).budget.fit == "undecided"


@pytest.mark.parametrize(
    ("status", "bound", "expected"),
    [
        ("infeasible", None, ("infeasible", "impossible", "Why.")),
        ("unknown", None, ("unknown", "undecided", "Why.")),
        ("unknown", LowerBound(3, "cut"), ("infeasible", "impossible", "No d")),
    ],
)
def test_a_result_with_no_design(status, bound, expected):
    result = judged(Result(status, lower_bound=bound, reason="Why."), channels=2)
    assert (result.status, result.budget.fit, result.reason[:4]) == expected


def test_a_kept_lightpath_beyond_the_budget_cannot_move_into_it():
    design = Design(STAR_DESIGN.subnetworks, (lightpath("AC", 9),))
    fixed = Fixed(design.subnetworks, design.lightpaths)
    result = judged(Result("optimal", design, 1), design, channels=8, fixed=fixed)
    assert (result.status, result.restrictions) == ("infeasible", Restrictions(1, 1, False))
    assert result.reason.endswith("the kept lightpath A→C is on wavelength 9.")
    assert excess(design, 8) == "the design uses wavelength 9; the budget ends at 8"
    assert excess(design, 9) is None


def test_filters_are_never_shown_as_worse():
    assert judged(replace(FOUR, filtered=Filtered(5, 2))).filtered == Filtered(4, 2)
