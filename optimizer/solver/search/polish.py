"""Routes and colours for a given forest: first-fit, then the search over partial colourings."""

from collections.abc import Callable, Sequence

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan, route_ends
from optimizer.solver.engine.tree import Tree
from optimizer.solver.kernels.anneal import make_walker
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.first_fit import COLOUR, FIRST, colour_forest, make_palette
from optimizer.solver.kernels.forest import FREE, make_forest
from optimizer.solver.kernels.graph import make_graph
from optimizer.solver.kernels.recolour import make_colouring, recolour
from optimizer.solver.kernels.refine import refine
from optimizer.solver.kernels.routes import make_routes
from optimizer.solver.search.recipes import Recipe

_QUANTUM = 10_000_000
"""The most work between looks at the clock."""


class Polisher:
    """One thread's arrays for colouring forests. A forest is the tree of each fibre, and a
    colouring is `placed`: the first fibre, last fibre and colour of each request."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._graph = graph = make_graph(instance)
        self._routes = make_routes(graph)
        self._palette = make_palette(graph, kept_routes(instance), instance.requests)
        self._palette.placed[:, list(instance.kept)] = self._palette.kept
        self._fewest = max(1, len(instance.kept_wavelengths))

    def first_fit(self, owner: Array, trees: int = 1) -> Array | None:
        """Leaves room for so many trees, if the forest has fewer."""
        self._forest = make_forest(self._graph, max(trees, count_trees(owner)))
        if colour_forest(self._graph, self._forest, self._routes, self._palette, owner):
            return None
        return self._palette.placed.copy()

    def improve(
        self,
        owner: Array,
        placed: Array,
        dice: Array,
        enough: int,
        patience: Callable[[int], float],
        work: int,
        clock: Clock,
    ) -> tuple[Array, int]:
        """Returns a colouring with no more colours, and the work that it took.

        It gives up on k colours after `patience(k)` steps per request.
        """
        self.first_fit(owner)
        instance = self._instance
        state = make_colouring(self._graph, count_trees(owner), placed, list(instance.kept))
        colours, enough = count_colours(placed), max(enough, self._fewest)
        step_work = 2 * instance.requests + 4 * colours + 200
        steps = max(1, min(max(instance.requests, 500), _QUANTUM // step_work))
        spent = stuck = 0
        while colours > enough and spent < work and not clock.expired:
            now = recolour(self._graph, self._forest, self._routes, state, dice, enough, steps)
            colours, stuck = now, stuck + steps if now == colours else 0
            spent += steps * step_work
            if stuck >= patience(colours) * instance.requests:
                break
        return state.best, spent

    def refine(
        self,
        owner: Array,
        placed: Array,
        recipe: Recipe,
        random: np.random.Generator,
        work: int,
        clock: Clock,
    ) -> tuple[Array, Array]:
        """Returns a forest and its colouring, with no more colours."""
        self.first_fit(owner, recipe.trees)
        temperature = random.uniform(0.4, 1.2)
        steps = 5 + int(min(placed.shape[1], 500) * random.uniform(0.4, 1.5))
        walker = make_walker(self._graph, owner, recipe.trees, recipe.paired, random)
        state = make_colouring(self._graph, recipe.trees, placed, list(self._instance.kept))
        current = placed.copy()
        arrays = self._graph, self._forest, self._routes, self._palette, walker, state, current
        for spent in range(0, work, _QUANTUM):
            if clock.expired:
                break
            refine(*arrays, self._fewest, temperature, steps, min(_QUANTUM, work - spent))
        return compact(walker.best), state.best


def count_colours(placed: Array) -> int:
    return int(placed[COLOUR].max()) + 1


def count_trees(owner: Array) -> int:
    return int(owner.max()) + 1


def compact(owner: Array) -> Array:
    """Numbers the trees without gaps, in the same order."""
    labels = np.searchsorted(np.unique(owner[owner != FREE]), owner)
    return np.where(owner == FREE, FREE, labels).astype(np.int32)


def kept_routes(instance: Instance) -> Array:
    trees = [Tree(instance, fibres) for fibres in instance.built]
    routes = [
        (*trees[tree].ends[instance.pair_of[request]], colour)
        for request, (tree, colour) in instance.kept.items()
    ]
    return np.array(routes, np.uint32).reshape(-1, 3).T.copy()


def forest_of(instance: Instance, trees: Sequence[Sequence[int]]) -> Array:
    owner = np.full(instance.fibres, FREE, np.int32)
    for tree, fibres in enumerate(trees):
        owner[list(fibres)] = tree
    return owner


def placed_of(instance: Instance, plan: Plan) -> Array:
    return np.vstack([route_ends(instance, plan), plan.colour_of]).astype(np.uint32)


def trees_of(instance: Instance, owner: Array) -> list[Tree]:
    labels = np.unique(owner[owner != FREE])
    return [Tree(instance, np.flatnonzero(owner == label).tolist()) for label in labels]


def plan_of(instance: Instance, owner: Array, placed: Array) -> Plan:
    tree_of = compact(owner)[placed[FIRST]]
    return Plan(trees_of(instance, owner), tree_of.tolist(), placed[COLOUR].tolist())
