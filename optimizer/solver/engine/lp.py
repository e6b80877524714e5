"""Solves an LP against the clock."""

from ortools.linear_solver import pywraplp

from optimizer.solver.engine.clock import Clock


def solve_lp(solver: pywraplp.Solver, clock: Clock, dual: bool = False) -> bool:
    """Whether it reached an optimum before the clock ended. It starts from the last basis, for
    which the dual simplex suits new rows or bounds, and the primal one new columns."""
    options = pywraplp.MPSolverParameters()
    options.SetIntegerParam(options.PRESOLVE, options.PRESOLVE_OFF)
    options.SetIntegerParam(options.LP_ALGORITHM, options.DUAL if dual else options.PRIMAL)
    solver.SetTimeLimit(1 + int(1000 * min(clock.remaining, 1e9)))  # Zero means no limit.
    with clock.interrupting(solver.InterruptSolve):
        return not clock.expired and solver.Solve(options) == solver.OPTIMAL
