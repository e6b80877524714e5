"""Balances and anneals forests, with the cooling that the kernels leave to their caller."""

import math

import numpy as np

from optimizer.engine.clock import Clock
from optimizer.engine.instance import Instance
from optimizer.kernels.anneal import anneal, balance, make_walker
from optimizer.kernels.bits import Array
from optimizer.kernels.first_fit import colour_forest, make_palette
from optimizer.kernels.forest import make_forest
from optimizer.kernels.graph import as_planes, make_graph
from optimizer.kernels.routes import make_routes
from optimizer.search.polish import kept_routes
from optimizer.search.recipes import Recipe

_QUANTUM = 10_000_000
"""The most work between looks at the clock."""
_FEWEST_STEPS = 12
_REQUESTS_PER_PAIR = 3
_SMALL = 2000
"""Annealing scales heavier demand down to this many requests, or to so many per pair."""


class Annealer:
    """One thread's arrays for changing forests."""

    def __init__(self, instance: Instance) -> None:
        enough = max(_SMALL, _REQUESTS_PER_PAIR * len(instance.pairs))
        shrink = 1.0 if instance.kept else max(1.0, instance.requests / enough)
        self._graph = graph = make_graph(instance, shrink)
        self._requests = int(graph.asked.sum())
        self._per_pair = max(1.0, self._requests / len(instance.pairs))
        self._forest = make_forest(graph, instance.trees)
        self._routes = make_routes(graph)
        self._palette = make_palette(graph, kept_routes(instance))
        self._walker = make_walker(graph, instance.trees)

    def begin(self, owner: Array, random: np.random.Generator) -> None:
        walker, fibres = self._walker, len(owner)
        walker.owner[:] = owner
        walker.dice[:] = random.integers(2**63)
        walker.salt[:] = random.integers(-(2**63), 2**63, fibres)
        self._palette.rank[:] = random.permutation(fibres)

    def balance(self, recipe: Recipe, work: int, clock: Clock) -> int:
        """Returns the work that it took. With no cap on the share, all that counts is to route
        everything, and a pair's stake rises for as long as it has no route."""
        graph, cap = self._graph, math.ceil(recipe.share * self._requests)
        hot = max(0.1 * self._requests / len(graph.asked), 0.5 * self._per_pair)
        steps, stakes = _count_steps(work), graph.asked.astype(np.int64)
        for step, temperature in enumerate(np.geomspace(hot, hot / 4, steps).tolist()):
            state = graph, self._forest, self._routes, self._walker
            if clock.expired or not balance(*state, recipe.trees, cap, temperature, work // steps):
                return (step + 1) * work // steps
            if recipe.share >= 1:
                stakes += self._unrouted() * math.ceil(hot)
                graph = graph._replace(stakes=as_planes(stakes))
        return work

    def anneal(self, recipe: Recipe, work: int, clock: Clock) -> Array | None:
        """The best forest that routes every request, if it met one once it had cooled a little."""
        state = self._graph, self._forest, self._routes, self._palette, self._walker
        steps, record, penalty = _count_steps(work), math.inf, 1.0
        cooling = np.geomspace(recipe.temperature, recipe.temperature / 5, steps).tolist()
        for step, temperature in enumerate(cooling):
            if clock.expired:
                break
            if step == steps // 4 and penalty == 1.0:
                record = math.inf  # Or a reheated forest would return where it began.
            settings = recipe.trees, recipe.smoothing, penalty, temperature
            record, unrouted = anneal(*state, *settings, record, work // steps)
            penalty = penalty * 50 ** (2 / steps) if unrouted else max(1.0, penalty / 2)
        return self._walker.best.copy() if record < math.inf else None

    def _unrouted(self) -> Array:
        graph, routes = self._graph, self._routes
        colour_forest(graph, self._forest, routes, self._palette, self._walker.owner)
        missing = (graph.wanted & ~(routes.sole | routes.shared)).astype("<i8")
        flags = np.unpackbits(missing.view(np.uint8), axis=1, bitorder="little")
        return flags[:, : len(graph.asked)].astype(np.int64)


def _count_steps(work: int) -> int:
    return max(_FEWEST_STEPS, work // _QUANTUM)
