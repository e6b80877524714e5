"""Balances and anneals forests, with the cooling that the kernels leave to their caller."""

import math

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.anneal import anneal, balance, make_walker
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.first_fit import make_palette
from optimizer.solver.kernels.forest import make_forest
from optimizer.solver.kernels.graph import as_planes, make_graph
from optimizer.solver.kernels.reduced_cost import make_veto
from optimizer.solver.kernels.routes import make_routes
from optimizer.solver.search.polish import compact, kept_routes
from optimizer.solver.search.recipes import Recipe

_QUANTUM = 10_000_000
"""The most work between looks at the clock."""
_FEWEST_STEPS, _BALANCING_STEPS = 12, 48
_SHORTEST_STEP = 500_000
_CAP_RISE = 1.45
_REQUESTS_PER_PAIR = 3
_SMALL = 2000
"""Annealing scales heavier demand down to this many requests, or to so many per pair. A factor
that all pairs share always goes, so a multiple of a demand is searched as that demand is."""


class Annealer:
    """One thread's arrays for changing forests."""

    def __init__(self, instance: Instance) -> None:
        enough = max(_SMALL, _REQUESTS_PER_PAIR * len(instance.pairs))
        common = math.gcd(*instance.counts)
        shrink = 1.0 if instance.kept else max(common, instance.requests / enough)
        self._graph = graph = make_graph(instance, shrink)
        self._requests = int(graph.asked.sum())
        self._per_pair = max(1.0, self._requests / len(instance.pairs))
        self._routes = make_routes(graph)
        self._palette = make_palette(graph, kept_routes(instance))
        self._instance = instance
        self._no_veto = make_veto(instance, 0, np.zeros((0, len(instance.pairs)), np.int64), 1)

    def begin(
        self,
        owner: Array,
        recipe: Recipe,
        random: np.random.Generator,
        duals: Array | None = None,
        aim: float = math.inf,
    ) -> None:
        """No forest counts as a result if a row of `duals` proves that it needs `aim` colours."""
        self._recipe, self._veto = recipe, self._no_veto
        if duals is not None:
            self._veto = make_veto(self._instance, recipe.trees, np.ascontiguousarray(duals), aim)
        self._forest = make_forest(self._graph, recipe.trees)
        self._walker = make_walker(self._graph, owner, recipe.trees, recipe.paired, random)
        self._palette.rank[:] = random.permutation(len(owner))

    def balance(self, work: int, clock: Clock) -> int:
        """Returns the work that it took.

        The cap on a tree's share starts too low and rises, and so does the stake of a pair for as
        long as it has no route. The first forest that meets both is about as even as any.
        """
        graph, recipe, steps = self._graph, self._recipe, _count_steps(work, _BALANCING_STEPS)
        hot = max(0.06 * self._requests / len(graph.asked), 0.3 * self._per_pair)
        caps = np.linspace(1, _CAP_RISE, steps) * recipe.share * self._requests
        stakes = graph.asked.astype(np.int64)
        for step, temperature in enumerate(np.geomspace(hot, hot / 3, steps).tolist()):
            state = graph, self._forest, self._routes, self._walker
            settings = math.ceil(caps[step]), recipe.sharers, temperature
            if clock.expired or not balance(*state, *settings, work // steps):
                return (step + 1) * work // steps
            stakes += self._unrouted() * math.ceil(hot)
            graph = graph._replace(stakes=as_planes(stakes))
        return work

    def anneal(self, work: int, clock: Clock) -> Array | None:
        """The best forest that routes every request, if it met one once it had cooled a little."""
        state = self._graph, self._forest, self._routes, self._palette, self._walker, self._veto
        recipe, steps, record, penalty = self._recipe, _count_steps(work), math.inf, 1.0
        cooling = np.geomspace(recipe.temperature, recipe.temperature / 5, steps).tolist()
        for step, temperature in enumerate(cooling):
            if clock.expired:
                break
            if step == steps // 4 and penalty == 1.0 and self._veto is self._no_veto:
                record = math.inf  # Or a reheated forest would return where it began.
            settings = recipe.smoothing, penalty, temperature
            record, unrouted = anneal(*state, *settings, record, work // steps)
            penalty = penalty * 50 ** (2 / steps) if unrouted else max(1.0, penalty / 2)
        return compact(self._walker.best) if record < math.inf else None

    def _unrouted(self) -> Array:
        graph, routes = self._graph, self._routes
        missing = (graph.wanted & ~(routes.sole | routes.shared)).astype("<i8")
        flags = np.unpackbits(missing.view(np.uint8), axis=1, bitorder="little")
        return flags[:, : len(graph.asked)].astype(np.int64)


def _count_steps(work: int, wanted: int = 0) -> int:
    return max(_FEWEST_STEPS, min(wanted, work // _SHORTEST_STEP), work // _QUANTUM)
