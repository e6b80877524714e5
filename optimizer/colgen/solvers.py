"""CP-SAT on a clock, and what a pricer may conclude from it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ortools.sat.python import cp_model

from optimizer.engine.clock import Clock

TOLERANCE = 1e-5
"""A column improves the master if its reduced cost is below minus this."""

_SCALE = 10**9

Item = TypeVar("Item")


class OutOfTimeError(Exception):
    """The clock ran out, or was halted, in the middle of a stage."""


def in_time(items: Iterable[Item], clock: Clock) -> Iterator[Item]:
    for item in items:
        if clock.expired:
            raise OutOfTimeError
        yield item


@dataclass(frozen=True)
class Effort:
    """What one CP-SAT solve may spend. `work` is in its deterministic seconds."""

    clock: Clock
    seed: int = 0
    workers: int = 1
    work: float = math.inf

    def solve(
        self, model: cp_model.CpModel, callback: cp_model.CpSolverSolutionCallback | None = None
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = self.clock.remaining
        solver.parameters.max_deterministic_time = self.work
        solver.parameters.num_workers = self.workers
        solver.parameters.random_seed = self.seed % 2**31
        solver.parameters.catch_sigint_signal = False
        # These models are solved often and briefly: a thorough presolve would take all the work.
        solver.parameters.max_presolve_iterations = 1
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        with self.clock.interrupting(solver.stop_search):
            return solver, solver.solve(model, callback)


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
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver if found else None, status == cp_model.INFEASIBLE and not effort.clock.expired
