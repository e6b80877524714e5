"""What a pricer may conclude from CP-SAT."""

import math

from ortools.sat.python import cp_model

from optimizer.solver.engine.sat import FOUND, Effort

TOLERANCE = 1e-5
"""A column improves the master if its reduced cost is below minus this."""

_SCALE = 10**9
_GAIN_STEPS = 10**7


def price(
    model: cp_model.CpModel,
    constant: float,
    costs: list[tuple[cp_model.IntVar, float]],
    effort: Effort,
) -> tuple[cp_model.CpSolver | None, bool]:
    """Minimises a reduced cost. Gives the solver if it holds an improving column, and whether
    it has proven that there is none.

    Costs are rounded down, so that rounding cannot hide an improving column.
    """
    cost = cp_model.LinearExpr.weighted_sum(
        [variable for variable, _ in costs], [math.floor(value * _SCALE) for _, value in costs]
    )
    model.add(cost <= math.floor((-TOLERANCE - constant) * _SCALE))
    model.minimize(cost)
    solver, status = effort.solve(model)
    return solver if status in FOUND else None, status == cp_model.INFEASIBLE


def maximise(
    model: cp_model.CpModel, gains: list[tuple[cp_model.IntVar, float]], effort: Effort
) -> cp_model.CpSolver | None:
    """Gives the solver if it holds a solution. That need not be the best, and None is no proof."""
    scale = _GAIN_STEPS / (max((abs(gain) for _, gain in gains), default=0) or 1)
    model.maximize(
        cp_model.LinearExpr.weighted_sum(
            [variable for variable, _ in gains], [round(gain * scale) for _, gain in gains]
        )
    )
    solver, status = effort.solve(model)
    return solver if status in FOUND else None
