"""Solves an LP against the clock."""

from ortools.linear_solver import pywraplp

from optimizer.solver.engine.clock import Clock


def solve_lp(solver: pywraplp.Solver, clock: Clock) -> int:
    """Returns the solver's status, at the latest when the clock ends or is halted."""
    solver.SetTimeLimit(1 + int(1000 * min(clock.remaining, 1e9)))  # Zero means no limit.
    with clock.interrupting(solver.InterruptSolve):
        return solver.Solve()
