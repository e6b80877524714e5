"""The restricted master LP on GLOP (section III-A)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.colgen.columns import Colouring, Duals, Flags, Fsn, Indices
from optimizer.solver.engine.clock import Clock, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.lp import solve_lp
from optimizer.solver.engine.plan import Plan

_ZERO = 1e-9
_VIOLATED = 1e-6
_ROWS_AT_ONCE = 300

Key = TypeVar("Key")


@dataclass(frozen=True)
class Relaxation:
    """An optimum of the restricted master that satisfies every conflict row."""

    value: float
    duals: Duals
    fsns: list[Fsn]
    """Those with a positive value."""
    routes_all: bool
    """If not, `value` holds a penalty for the requests that no column serves yet."""


class Master:
    """Of the rows for each two requests, it holds only those that a solution has violated."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.fsns: dict[Fsn, pywraplp.Variable] = {}
        self.colourings: dict[Colouring, pywraplp.Variable] = {}
        self._lp = lp = pywraplp.Solver.CreateSolver("GLOP")
        self._routed = {k: lp.Constraint(1, math.inf) for k in range(instance.requests)}
        self._coloured = {k: lp.Constraint(1, math.inf) for k in range(instance.requests)}
        self._fibre = {f: lp.Constraint(-math.inf, 1) for f in range(instance.fibres)}
        self._trees = lp.Constraint(-math.inf, instance.problem.trees or math.inf)
        self._conflict: list[pywraplp.Constraint] = []
        self._rivals: Indices = np.empty((2, 0), np.intp)
        self._entered: dict[Fsn | Colouring, int] = {}
        """How many of the conflict rows have each column's entries."""
        self._unrouted: list[pywraplp.Variable] = []

    @property
    def columns(self) -> int:
        return len(self._entered)

    def add(self, column: Fsn | Colouring) -> bool:
        """False if the master has the column already."""
        if column in self._entered:
            return False
        variable = self._lp.NumVar(0, math.inf, "")
        if isinstance(column, Fsn):
            self.fsns[column] = variable
            rows = [self._trees, *(self._fibre[fibre] for fibre in column.fibres)]
            rows += [self._routed[request] for request in column.requests]
        else:
            self.colourings[column] = variable
            self._lp.Objective().SetCoefficient(variable, 1)
            rows = [self._coloured[request] for request in column.requests]
        for row in rows:
            row.SetCoefficient(variable, 1)
        self._entered[column] = 0
        return True

    def add_plan(self, plan: Plan) -> int:
        """Adds a plan's trees and colours, and counts those that are new."""
        columns: list[Fsn | Colouring] = [
            *(Fsn.on(plan.trees[tree], group) for tree, group in _groups(plan.tree_of).items()),
            *(Colouring(tuple(group)) for group in _groups(plan.colour_of).values()),
        ]
        return sum(map(self.add, columns))

    def allow_unrouted(self) -> None:
        """Makes the master feasible with no design: a request may go unrouted, at a penalty far
        above any W, and may have a wavelength to itself."""
        for request, row in self._routed.items():
            self._unrouted.append(variable := self._lp.NumVar(0, math.inf, ""))
            row.SetCoefficient(variable, 1)
            self._lp.Objective().SetCoefficient(variable, 100 * self.instance.requests)
            self.add(Colouring((request,)))

    def solve(self, clock: Clock) -> Relaxation | None:
        """None if GLOP stopped short of an optimum. A solve that the clock ends can be resumed."""
        self._enter_conflicts(clock)
        new_rows = False
        while solve_lp(self._lp, clock, dual=new_rows):
            fsns = _positive({c: z.solution_value() for c, z in self.fsns.items()})
            colourings = _positive({c: x.solution_value() for c, x in self.colourings.items()})
            violated = self._violated(fsns, colourings, clock)
            if not violated.size:
                routes_all = all(each.solution_value() < _ZERO for each in self._unrouted)
                return Relaxation(self._lp.Objective().Value(), self._duals(), [*fsns], routes_all)
            self._add_conflict_rows(violated, clock)
            new_rows = True
        return None

    def _violated(
        self, fsns: dict[Fsn, float], colourings: dict[Colouring, float], clock: Clock
    ) -> Indices:
        """The two requests of each of the most violated conflict rows."""
        load = np.zeros((self.instance.requests, self.instance.requests))
        for fsn, value in in_time(fsns.items(), clock):
            load[fsn.conflicts()] += value
        for colouring, value in in_time(colourings.items(), clock):
            load[np.ix_(colouring.requests, colouring.requests)] += value
        load[self._rivals[0], self._rivals[1]] = 0
        rivals = np.array(np.nonzero(np.triu(load > 1 + _VIOLATED, 1)))
        worst = np.argsort(-load[rivals[0], rivals[1]], kind="stable")
        return rivals[:, worst[:_ROWS_AT_ONCE]]

    def _add_conflict_rows(self, rivals: Indices, clock: Clock) -> None:
        self._rivals = np.hstack([self._rivals, rivals])
        self._conflict += [self._lp.Constraint(-math.inf, 1) for _ in rivals.T]
        self._enter_conflicts(clock)

    def _enter_conflicts(self, clock: Clock) -> None:
        behind = [each for each in self._entered.items() if each[1] < len(self._conflict)]
        for column, since in in_time(behind, clock):
            one, other = self._rivals[:, since:]
            if isinstance(column, Fsn):
                variable = self.fsns[column]
                entries: Flags = column.conflicts()[one, other]
            else:
                variable = self.colourings[column]
                member = np.zeros(self.instance.requests, np.bool_)
                member[list(column.requests)] = True
                entries = member[one] & member[other]
            for row in np.flatnonzero(entries).tolist():
                self._conflict[since + row].SetCoefficient(variable, 1)
            self._entered[column] = len(self._conflict)

    def _duals(self) -> Duals:
        conflicts = zip(*self._rivals.tolist(), self._conflict, strict=True)
        return Duals(
            routed=_positive({k: row.dual_value() for k, row in self._routed.items()}),
            fibre=_positive({f: -row.dual_value() for f, row in self._fibre.items()}),
            tree=max(0.0, -self._trees.dual_value()) if self.instance.problem.trees else 0.0,
            coloured=_positive({k: row.dual_value() for k, row in self._coloured.items()}),
            conflict=_positive({(k, j): -row.dual_value() for k, j, row in conflicts}),
        )


def _positive(values: Mapping[Key, float]) -> dict[Key, float]:
    return {key: value for key, value in values.items() if value > _ZERO}


def _groups(labels: Sequence[int]) -> dict[int, list[int]]:
    groups: dict[int, list[int]] = {}
    for request, label in enumerate(labels):
        groups.setdefault(label, []).append(request)
    return groups
