"""The LP over wavelength configurations, for given trees and a free choice among them.

A configuration is a set of routes that can share one wavelength of one tree. Any weights y on the
pairs bound W: all requests together weigh d·y, and one wavelength carries at most the sum over
the trees of their heaviest configurations. Only that ratio, in integers, is ever reported, so
the LP solver's rounding cannot make a bound false.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.lp import solve_lp
from optimizer.solver.engine.plan import Plan
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.clique import make_cliques, mark_clique
from optimizer.solver.kernels.grove import NONE, make_grove
from optimizer.solver.kernels.pricing import make_pricer, price

_SCALE = 1 << 36
_TOLERANCE = 1e-6
_SMOOTHING = 0.7
"""Pricing looks this far towards the best weights so far, which steadies the duals."""
_GLOP = "use_scaling: false"
_PIVOT_WORK, _ROUND_PIVOTS = 60, 200
"""For each pair, in the search's units. The rest of a round costs as much as so many pivots."""
_PAIRS_PER_COLUMN = 8
_MOST_COLUMNS = 200
"""For each tree in one round."""
_MOST_PRICING_WORK = 500_000_000
_MOST_CLIQUE_PAIRS = 30_000
"""These keep a call of a kernel to about half a second. Pricing is cubic in a tree's nodes, and a
clique quadratic in its pairs."""

Configuration = tuple[int, frozenset[int]]
"""A tree, and pairs that can share one of its wavelengths."""


def starting_seconds(instance: Instance, plan: Plan) -> float:
    """Roughly what a `ConfigurationLp` takes to make, which nothing can interrupt."""
    nodes = [min(instance.nodes, len(tree.fibres) + 1) for tree in plan.trees]
    pricing = 2 * sum(size**3 for size in nodes) + 50 * instance.nodes * sum(nodes)
    return 1e-9 * (pricing + min(len(instance.pairs), _MOST_CLIQUE_PAIRS) ** 2 / 4)


class ConfigurationLp:
    """`plan` is any colouring of the trees. `bound` holds from the start, and `solve` raises it.

    `hint` is the `weights` of similar trees, which spare most of the rounds.
    """

    def __init__(self, instance: Instance, plan: Plan, hint: Array | None = None) -> None:
        self.bound = Fraction(0)
        self.value = float(plan.wavelengths)
        """Of the restricted LP, which the whole LP cannot exceed."""
        self.columns = self.work = 0
        self._instance, self._plan = instance, plan
        self._grove = make_grove(instance, plan.fibres, len(plan.trees))
        self._pricer = make_pricer(instance.nodes)
        self._counts = np.array(instance.counts)
        self._centre = np.zeros(len(instance.pairs))
        self.weights = np.zeros(len(instance.pairs), np.int64)
        """Of the pairs: those that prove `bound`."""
        self.mix: dict[Configuration, float] = {}
        """How often the last solution uses each configuration."""
        self._known: dict[Configuration, pywraplp.Variable] = {}
        self._solver: pywraplp.Solver | None = None
        self._start_from_cliques()
        if hint is not None:
            self._weigh(hint, 1)

    @property
    def converged(self) -> bool:
        return self.value - self.bound <= _TOLERANCE * self.value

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
                self.mix = {column: use for column, use in uses if use > _TOLERANCE}
                duals = np.maximum(0, [row.dual_value() for row in self._covers])
                shares = [-row.dual_value() for row in self._capacities]
                pulls = in_time((_SMOOTHING, 0.0), clock)
                if not any(self._price(duals, shares, pull) for pull in pulls):
                    return

    def _start_from_cliques(self) -> None:
        routes = np.zeros(len(self._counts), np.int64)
        for each in self._plan.trees:
            routes[each.routes.pair] += 1
        cliques, sole = make_cliques(self._grove), routes == 1
        sole[np.flatnonzero(sole)[_MOST_CLIQUE_PAIRS:]] = False
        for tree, each in enumerate(self._plan.trees):
            if sole[each.routes.pair].sum() > self.bound / self._counts.max():
                members = sole.astype(np.int64)
                mark_clique(self._grove, cliques, tree, members)
                self._weigh(members, 1)
        self._weigh(np.ones(len(routes)), 1)

    def _build(self, clock: Clock) -> pywraplp.Solver:
        self._known.clear()
        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(_GLOP)
        wavelengths = solver.NumVar(0, np.inf, "")
        solver.Minimize(wavelengths)
        self._covers = [
            solver.Constraint(count, np.inf) for count in in_time(self._instance.counts, clock)
        ]
        self._capacities = [solver.Constraint(-np.inf, 0) for _ in self._plan.trees]
        for row in self._capacities:
            row.SetCoefficient(wavelengths, -1)
        classes, plan = defaultdict(list), self._plan
        for pair, *key in zip(self._instance.pair_of, plan.tree_of, plan.colour_of, strict=True):
            classes[tuple(key)].append(pair)
        for (tree, _), pairs in in_time(classes.items(), clock):
            self._add(solver, tree, pairs)
        self._solver = solver
        return solver

    def _add(self, solver: pywraplp.Solver, tree: int, pairs: Iterable[int]) -> bool:
        column = tree, frozenset(pairs)
        if column in self._known:
            return False
        self._known[column] = use = solver.NumVar(0, np.inf, "")
        self._capacities[tree].SetCoefficient(use, 1)
        for pair in column[1]:
            self._covers[pair].SetCoefficient(use, 1)
        return True

    def _price(self, duals: Array, shares: Sequence[float], pull: float) -> bool:
        """Adds the improving columns that it finds, and tells whether there were any."""
        before = self.columns
        affordable = _MOST_PRICING_WORK // int((np.diff(self._grove.start).clip(0) ** 3.0).sum())
        batch = 1 + min(_MOST_COLUMNS, affordable, len(duals) // _PAIRS_PER_COLUMN // len(shares))
        found = self._weigh(pull * self._centre + (1 - pull) * duals, batch)
        worth = np.append(duals, 0.0)  # NONE reads the last entry.
        for tree, (columns, share) in enumerate(zip(found, shares, strict=True)):
            for column in columns[worth[columns].sum(axis=1) > share + _TOLERANCE / 100]:
                self.columns += self._add(self._solver, tree, column[column != NONE].tolist())
        return self.columns > before

    def _weigh(self, point: Array, batch: int) -> list[Array]:
        """Raises the bound with these weights if they allow it. Returns heavy configurations."""
        if not point.any():
            return [np.zeros((0, 1), np.int32) for _ in self._plan.trees]
        # No weight is zero, so that a configuration takes in every pair that still fits.
        weights = np.rint(point * (_SCALE / point.max())).astype(np.int64) + (batch > 1)
        found, carried = [], 0
        for tree in range(len(self._plan.trees)):
            found.append(np.full((batch, 2 * self._instance.nodes), NONE, np.int32))
            carried += price(self._grove, self._pricer, tree, weights.copy(), found[-1])
        bound = Fraction(int(self._counts @ weights), carried)
        if bound > self.bound:
            self.bound, self.weights, self._centre = bound, weights, weights / carried
        return found
