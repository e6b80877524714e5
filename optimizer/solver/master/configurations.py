"""The LP over wavelength configurations, for given trees and a free choice among them.

Any weights y on the pairs bound W: all requests together weigh d·y, and one wavelength carries at
most the sum over the trees of their heaviest configurations, which the pricer finds exactly.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.clique import make_cliques, mark_clique
from optimizer.solver.kernels.grove import NONE, make_grove
from optimizer.solver.kernels.pricing import make_pricer, price
from optimizer.solver.master.generation import Configuration, Generation, colour_classes

_SCALE = 1 << 36
_PAIRS_PER_COLUMN = 8
_MOST_COLUMNS = 200
"""For each tree in one round."""
_MOST_PRICING_WORK = 500_000_000
_MOST_CLIQUE_PAIRS = 30_000
"""These keep a call of a kernel to about half a second. Pricing is cubic in a tree's nodes, and a
clique quadratic in its pairs."""


def starting_seconds(instance: Instance, plan: Plan) -> float:
    """Roughly what a `ConfigurationLp` takes to make, which nothing can interrupt."""
    nodes = [min(instance.nodes, len(tree.fibres) + 1) for tree in plan.trees]
    pricing = 2 * sum(size**3 for size in nodes) + 50 * instance.nodes * sum(nodes)
    return 1e-9 * (pricing + min(len(instance.pairs), _MOST_CLIQUE_PAIRS) ** 2 / 4)


class ConfigurationLp(Generation):
    """`plan` is any colouring of the trees, and `hint` the `weights` of similar ones."""

    def __init__(self, instance: Instance, plan: Plan, hint: Array | None = None) -> None:
        super().__init__(instance, len(plan.trees), plan.wavelengths)
        self._plan = plan
        self._grove = make_grove(instance, plan.fibres, len(plan.trees))
        self._pricer = make_pricer(instance.nodes)
        self.weights = np.zeros(len(instance.pairs), np.int64)
        """Of the pairs: those that prove `bound`."""
        self._start_from_cliques()
        if hint is not None:
            self._weigh(hint, 1)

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

    def _first_columns(self) -> Iterable[Configuration]:
        return colour_classes(self._instance.pair_of, self._plan.tree_of, self._plan.colour_of)

    def heavy_columns(self, point: Array) -> list[Array]:
        affordable = _MOST_PRICING_WORK // int((np.diff(self._grove.start).clip(0) ** 3.0).sum())
        wanted = len(point) // _PAIRS_PER_COLUMN // self._groups
        return self._weigh(point, 1 + min(_MOST_COLUMNS, affordable, wanted))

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
