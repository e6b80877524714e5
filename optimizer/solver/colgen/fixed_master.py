"""The master at the end of a dive, where the trees are fixed and only colourings are left."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.colgen.colouring_pricer import price_colouring
from optimizer.solver.colgen.columns import Duals, Fsn
from optimizer.solver.colgen.greedy import ColourClass, Palette, Ranking
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance, Numbers
from optimizer.solver.engine.lp import solve_lp
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree

SLACK = 1e-4
"""Values of the LP that differ by less than this are equal."""

_STALLED_ROUNDS = 8
_BLURS = 0.0, 0.3, 0.6
"""How far chance may lift a price in the greedy order. Each is tried if the last finds nothing."""
_ROUNDED_SHARE = 0.05


class Prices(NamedTuple):
    """The duals of a fixed master."""

    pairs: Numbers
    """What one more request of each pair would add to W."""
    trees: Numbers
    """What taking a wavelength from each tree would add to W. They sum to one."""


class FixedMaster:
    """With whole FSNs the conflict rows only bar colourings, and trees do not disturb each other.
    So a column is a colour class of one tree, and a pair's requests share a row."""

    def __init__(self, instance: Instance, trees: Sequence[Tree], steady: Numbers) -> None:
        """`steady` holds earlier prices of the pairs. They break ties among the present ones."""
        self.instance, self.trees, self._steady = instance, trees, steady
        self.value = math.inf
        self._draw = np.random.default_rng(0)
        self.prices = Prices(steady, np.zeros(len(trees)))
        self.used: dict[ColourClass, float] = {}
        self._columns: dict[ColourClass, pywraplp.Variable] = {}
        self._lp = lp = pywraplp.Solver.CreateSolver("GLOP")
        self._coloured = [lp.Constraint(count, math.inf) for count in instance.counts]
        self._height = [lp.Constraint(-math.inf, 0) for _ in trees]
        wavelengths = lp.NumVar(0, math.inf, "")
        lp.Objective().SetCoefficient(wavelengths, 1)
        for row in self._height:
            row.SetCoefficient(wavelengths, -1)

    @property
    def columns(self) -> int:
        return len(self._columns)

    def inherit(self, classes: Iterable[ColourClass]) -> None:
        """Adds what fits these trees of each class, which may come from other trees."""
        rankings = [self._ranking(tree, self._steady) for tree in self.trees]
        for tree, pairs in classes:
            if tree < len(rankings):
                self._add(tree, rankings[tree].fill(rankings[tree].everyone, pairs))

    def generate(self, clock: Clock) -> None:
        """Prices colour classes greedily until the value stalls."""
        self._solve(clock)
        self._descend(clock)

    def price_exactly(self, effort: Effort) -> int:
        """Asks the relaxed colouring pricer for a class on each tree. Counts the new ones."""
        instance, before = self.instance, self.columns
        for index, tree in enumerate(in_time(self.trees, effort.clock)):
            rewards = {
                instance.requests_of[pair][0]: self.prices.pairs[pair] / self.prices.trees[index]
                for pair in tree.ends
                if min(self.prices.pairs[pair], self.prices.trees[index]) > SLACK
            }
            priced = price_colouring(Duals(coloured=rewards), effort, [Fsn.on(tree, rewards)])
            if priced.column:
                ranking = self._ranking(tree, self._steady)
                pairs = (instance.pair_of[request] for request in priced.column.requests)
                self._add(index, ranking.fill(ranking.everyone, pairs))
        return self.columns - before

    def rounded(self, ceiling: int, clock: Clock) -> Palette | None:
        """Rounds up the classes nearest to a whole number and prices again, until all are whole.
        None once that takes `ceiling` wavelengths. It uses the master up."""
        while self.value < ceiling - 1 + SLACK:
            whole = {each: math.floor(value + SLACK) for each, value in self.used.items()}
            broken = [each for each, value in self.used.items() if value > whole[each] + SLACK]
            if not broken:
                return +Palette(whole)
            broken.sort(key=lambda each: whole[each] - self.used[each])
            raised: set[int] = set()
            for each in broken[: math.ceil(_ROUNDED_SHARE * len(broken))]:
                if raised.isdisjoint(each.pairs):
                    raised |= each.pairs
                    self._columns[each].SetLb(whole[each] + 1)
            before = self.value
            self._solve(clock, dual=True)
            if self.value > before + SLACK:
                self._descend(clock)
        return None

    def _add(self, tree: int, pairs: Iterable[int]) -> None:
        if (column := ColourClass(tree, frozenset(pairs))) not in self._columns:
            self._columns[column] = variable = self._lp.NumVar(0, math.inf, "")
            self._height[tree].SetCoefficient(variable, 1)
            for pair in column.pairs:
                self._coloured[pair].SetCoefficient(variable, 1)

    def _solve(self, clock: Clock, dual: bool = False) -> None:
        if not solve_lp(self._lp, clock, dual):
            raise OutOfTimeError  # The LP always has an optimum.
        self.value = self._lp.Objective().Value()
        values = ((each, variable.solution_value()) for each, variable in self._columns.items())
        self.used = {each: value for each, value in values if value > SLACK}
        self.prices = Prices(
            np.array([row.dual_value() for row in self._coloured]).clip(0),
            np.array([-row.dual_value() for row in self._height]).clip(0),
        )

    def _descend(self, clock: Clock) -> None:
        stalled = 0
        while stalled < _STALLED_ROUNDS and any(self._price_greedily(b, clock) for b in _BLURS):
            before = self.value
            self._solve(clock)
            stalled = stalled + 1 if self.value > before - SLACK else 0

    def _price_greedily(self, blur: float, clock: Clock) -> bool:
        """Grows a class from each pair with a price. It prefers pairs that no new class holds yet,
        because the master can use disjoint columns together."""
        before, prices = self.columns, self.prices.pairs.tolist()
        blurred = self.prices.pairs * (1 + blur * self._draw.random(len(prices)))
        for index, tree in enumerate(in_time(self.trees, clock)):
            ranking = self._ranking(tree, blurred + SLACK * self._steady)
            fresh, cost = ranking.everyone, self.prices.trees[index] + SLACK
            for pair in ranking.pairs:
                if prices[pair] < SLACK:
                    break
                if not fresh & ranking.bit[pair]:
                    continue
                for among in fresh, ranking.everyone:
                    members = ranking.fill(among, [pair])
                    if sum(prices[member] for member in members) > cost:
                        self._add(index, ranking.fill(ranking.everyone, members))
                        fresh &= ~sum(ranking.bit[member] for member in members)
                        break
        return self.columns > before

    @staticmethod
    def _ranking(tree: Tree, prices: Numbers) -> Ranking:
        pairs = tree.routes.pair
        return Ranking(tree, pairs[np.argsort(-prices[pairs], kind="stable")].tolist())
