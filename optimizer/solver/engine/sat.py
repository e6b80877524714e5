"""CP-SAT on a clock. Every model is solved here, so that no proof rests on its presolve."""

import math
from dataclasses import dataclass

from ortools.sat.python import cp_model

from optimizer.solver.engine.clock import Clock

Answer = tuple[cp_model.CpSolver, cp_model.CpSolverStatus]
FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)


@dataclass(frozen=True)
class Effort:
    """What one CP-SAT solve may spend. `work` is in its deterministic seconds."""

    clock: Clock
    seed: int = 0
    workers: int = 1
    work: float = math.inf
    light: bool = False
    """With no presolve and no LP, for a model so small that they cost more than its search."""

    def solve(
        self, model: cp_model.CpModel, callback: cp_model.CpSolverSolutionCallback | None = None
    ) -> Answer:
        """INFEASIBLE is a proof. OPTIMAL is only a solution: no bound may be taken from it.

        The presolve of CP-SAT 9.15 can lose solutions (google/or-tools 5293 and 5274), so a model
        that it calls infeasible is solved again without it, and that answer counts.
        """
        solver, status = self._attempt(model, callback, presolve=not self.light)
        if status == cp_model.INFEASIBLE and not self.light:
            solver, status = self._attempt(model, callback, presolve=False)
        if status == cp_model.INFEASIBLE and self.clock.expired:
            return solver, cp_model.UNKNOWN  # An interrupted search proves nothing.
        return solver, status

    def _attempt(
        self,
        model: cp_model.CpModel,
        callback: cp_model.CpSolverSolutionCallback | None,
        presolve: bool,
    ) -> Answer:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds = self.clock.remaining
        parameters.max_deterministic_time = self.work
        parameters.num_workers = self.workers
        parameters.random_seed = self.seed % 2**31
        parameters.catch_sigint_signal = False
        parameters.cp_model_presolve = presolve
        parameters.presolve_inclusion_work_limit = 0  # The step that is known to lose them.
        # These models are solved often and briefly: a thorough presolve would take all the work.
        parameters.max_presolve_iterations = 1
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        if self.light:
            parameters.linearization_level = 0
        with self.clock.interrupting(solver.stop_search):
            return solver, solver.solve(model, callback)
