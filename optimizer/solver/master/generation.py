"""Column generation over wavelength configurations, whatever prices them.

A configuration is a set of items that can share one wavelength of one group: the pairs of a tree,
or routes anywhere in a wiring. The LP solver only suggests weights. A subclass proves the bound
from them in integers, so no rounding can make it false.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.lp import solve_lp
from optimizer.solver.kernels.bits import Array

TOLERANCE = 1e-6
_SMOOTHING = 0.7
"""Pricing looks this far towards the best weights so far, which steadies the duals."""
_PIVOT_WORK, _ROUND_PIVOTS = 60, 200
"""For each pair, in the search's units. The rest of a round costs as much as so many pivots."""

Configuration = tuple[int, frozenset[int]]
"""A group, and items that can share one of its wavelengths."""


class Generation(ABC):
    """`bound` holds from the start, and `solve` raises it."""

    def __init__(self, instance: Instance, groups: int, wavelengths: int) -> None:
        self.bound = Fraction(0)
        self.value = float(wavelengths)
        """Of the restricted LP, which the whole LP cannot exceed."""
        self.columns = self.work = 0
        self.mix: dict[Configuration, float] = {}
        """How often the last solution uses each configuration."""
        self.pair_of: Array = np.arange(len(instance.pairs))
        """By item."""
        self._instance, self._groups = instance, groups
        self._counts = np.array(instance.counts)
        self._centre = np.zeros(len(instance.pairs))
        self._known: dict[Configuration, pywraplp.Variable] = {}
        self._solver: pywraplp.Solver | None = None

    @property
    def converged(self) -> bool:
        return self.value - self.bound <= TOLERANCE * self.value

    def solve(
        self,
        clock: Clock,
        enough: float = np.inf,
        work: float = np.inf,
        watch: Callable[[], object] = lambda: None,
    ) -> None:
        """Generates columns until it converges, the bound exceeds `enough`, or `work` is spent."""
        work += self.work
        with suppress(OutOfTimeError):
            while not (self.converged or self.bound > enough or self.work > work or clock.expired):
                solver = self._solver or self._build(clock)
                if not solve_lp(solver, clock):
                    return
                self.work += (solver.iterations() + _ROUND_PIVOTS) * _PIVOT_WORK * len(self._counts)
                self.value = min(self.value, solver.Objective().Value())
                watch()
                uses = ((column, use.solution_value()) for column, use in self._known.items())
                self.mix = {column: use for column, use in uses if use > TOLERANCE}
                duals = np.maximum(0, [row.dual_value() for row in self._covers])
                shares = [-row.dual_value() for row in self._capacities]
                pulls = in_time((_SMOOTHING, 0.0), clock)
                if not any(self._price(duals, shares, pull) for pull in pulls):
                    return

    @abstractmethod
    def _first_columns(self) -> Iterable[Configuration]:
        """Those of a colouring."""

    @abstractmethod
    def heavy_columns(self, point: Array) -> list[Array]:
        """For each group, rows of items that weigh much at this point, padded with -1."""

    def _build(self, clock: Clock) -> pywraplp.Solver:
        self._known.clear()
        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_scaling: false")
        wavelengths = solver.NumVar(0, np.inf, "")
        solver.Minimize(wavelengths)
        self._covers = [
            solver.Constraint(count, np.inf) for count in in_time(self._instance.counts, clock)
        ]
        self._capacities = [solver.Constraint(-np.inf, 0) for _ in range(self._groups)]
        for row in self._capacities:
            row.SetCoefficient(wavelengths, -1)
        for column in in_time(self._first_columns(), clock):
            self._add(solver, column)
        self._solver = solver
        return solver

    def _add(self, solver: pywraplp.Solver, column: Configuration) -> bool:
        if column in self._known:
            return False
        self._known[column] = use = solver.NumVar(0, np.inf, "")
        self._capacities[column[0]].SetCoefficient(use, 1)
        for pair, times in Counter(self.pair_of[list(column[1])].tolist()).items():
            self._covers[pair].SetCoefficient(use, times)
        return True

    def _price(self, duals: Array, shares: Sequence[float], pull: float) -> bool:
        """Adds the improving columns that it finds, and tells whether there were any."""
        before = self.columns
        found = self.heavy_columns(pull * self._centre + (1 - pull) * duals)
        worth = np.append(duals[self.pair_of], 0.0)
        for group, (columns, share) in enumerate(zip(found, shares, strict=True)):
            for items in columns[worth[columns].sum(axis=1) > share + TOLERANCE / 100]:
                column = group, frozenset(items[items >= 0].tolist())
                self.columns += self._add(self._solver, column)
        return self.columns > before


def colour_classes(
    items: Iterable[int], groups: Iterable[int], colours: Iterable[int]
) -> list[Configuration]:
    """Each argument has an entry for each request."""
    classes: dict[tuple[int, int], list[int]] = {}
    for item, group, colour in zip(items, groups, colours, strict=False):
        classes.setdefault((group, colour), []).append(item)
    return [(group, frozenset(members)) for (group, _), members in classes.items()]
