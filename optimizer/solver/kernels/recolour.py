"""A search over partial colourings on fixed trees, in which a request may change its tree.

It empties the highest colour and places each homeless request where it evicts the least weight.
A request weighs more each time that it has to push in, which keeps the search from circling. One
step scans the requests once: there is no request-by-request matrix.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, below, copy, has
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.first_fit import COLOUR, FIRST, LAST
from optimizer.solver.kernels.forest import FREE, Forest
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.routes import Routes

IMMOVABLE = 1 << 40
HOMELESS, COLOURS, NEXT = range(3)


class Colouring(NamedTuple):
    placed: Array
    """FIRST, LAST and COLOUR of each request. The homeless have the colour one past the last."""
    best: Array
    """The last complete `placed`."""
    weight: Array
    waiting: Array
    """A ring of the homeless requests."""
    tally: Array
    option_of: Array
    """For FREE and then each tree, which of the current request's routes it holds, from 1."""
    options: Array
    """Their FIRST and LAST fibres."""
    downstream: Array
    upstream: Array
    stack: Array
    cost: Array
    """The weight evicted, by option and colour."""


def make_colouring(graph: Graph, trees: int, placed: Array, kept: list[int]) -> Colouring:
    fibres, colours = len(graph.head), int(placed[COLOUR].max()) + 1
    routes = min(trees, int(np.diff(graph.at).max())) + 1
    weight = np.ones(placed.shape[1], np.int64)
    weight[kept] = IMMOVABLE
    return Colouring(
        placed=placed.copy(),
        best=placed.copy(),
        weight=weight,
        waiting=np.zeros(placed.shape[1], np.uint32),
        tally=np.array([0, colours, 0], np.int64),
        option_of=np.zeros(trees + 1, np.uint32),
        options=np.zeros((2, routes), np.uint32),
        downstream=np.zeros(fibres, np.uint8),
        upstream=np.zeros(fibres, np.uint8),
        stack=np.zeros(fibres + 1, np.uint32),
        cost=np.zeros((routes, colours + 1), np.int64),
    )


@kernel
def recolour(
    graph: Graph,
    forest: Forest,
    routes: Routes,
    state: Colouring,
    dice: Array,
    enough: int,
    steps: int,
) -> int:
    """Returns the colours of `state.best`, which it takes no lower than `enough`.

    `routes` must hold the floods of `forest`. Kept requests must have colours below `enough`.
    """
    tally = state.tally
    for _ in range(steps):
        if tally[HOMELESS] == 0:
            if tally[COLOURS] <= enough:
                break
            empty_highest(state)
        if tally[HOMELESS]:
            place_next(graph, forest, routes, state, dice)
        if tally[HOMELESS] == 0:
            copy(state.best, state.placed)
    return tally[COLOURS] + (tally[HOMELESS] > 0)


@inner
def place_next(graph: Graph, forest: Forest, routes: Routes, state: Colouring, dice: Array) -> None:
    tally = state.tally
    request = state.waiting[tally[NEXT]]
    tally[NEXT] = (tally[NEXT] + 1) % state.weight.size
    tally[HOMELESS] -= 1
    _place(forest, state, request, _mark(graph, forest, routes, state, request), dice)


@inlined
def empty_highest(state: Colouring) -> None:
    state.tally[COLOURS] -= 1
    for request in range(state.weight.size):
        if state.weight[request] < IMMOVABLE:
            state.weight[request] = 1
        if state.placed[COLOUR, request] == state.tally[COLOURS]:
            evict(state, request)


@inlined
def evict(state: Colouring, request: int) -> None:
    state.placed[COLOUR, request] = state.tally[COLOURS]
    state.waiting[(state.tally[NEXT] + state.tally[HOMELESS]) % state.weight.size] = request
    state.tally[HOMELESS] += 1


@inlined
def _mark(graph: Graph, forest: Forest, routes: Routes, state: Colouring, request: int) -> int:
    """Lists the request's routes; marks the fibres that they light, and those that light them."""
    source = graph.head[state.placed[FIRST, request] ^ 1]
    target = graph.head[state.placed[LAST, request]]
    state.downstream[:] = 0
    state.upstream[:] = 0
    state.option_of[:] = 0
    options = 0
    for i in range(graph.at[source], graph.at[source + 1]):
        first = graph.out[i]
        tree = forest.owner[first]
        if tree == FREE or not has(routes.beyond, first, target):
            continue
        options += 1
        state.option_of[tree + 1] = options
        state.options[FIRST, options] = first
        for j in range(routes.flood_size[first]):
            fibre = routes.flood[first, j]
            state.downstream[fibre] = 1
            if graph.head[fibre] == target:
                state.options[LAST, options] = fibre
        state.stack[0], pending = state.options[LAST, options], 1
        while pending:
            pending -= 1
            fibre = state.stack[pending]
            state.upstream[fibre] = 1
            tail = graph.head[fibre ^ 1]
            for k in range(graph.at[tail], graph.at[tail + 1]):
                state.stack[pending] = graph.out[k] ^ 1
                pending += (forest.owner[graph.out[k] ^ 1] == tree) & (graph.out[k] != fibre)
    return options


@inlined
def _place(forest: Forest, state: Colouring, request: int, options: int, dice: Array) -> None:
    placed, colours = state.placed, state.tally[COLOURS]
    state.cost[: options + 1, :] = 0
    for other in range(state.weight.size):
        first = placed[FIRST, other]
        clashes = state.upstream[first] | state.downstream[placed[LAST, other]]
        option = state.option_of[np.uint32(forest.owner[first] + 1)]
        state.cost[option, placed[COLOUR, other]] += state.weight[other] * clashes
    least, ties, option, colour = IMMOVABLE, 0, 0, 0
    for each in range(1, options + 1):
        for candidate in range(colours):
            cost = state.cost[each, candidate]
            if cost <= least:
                ties = ties + 1 if cost == least else 1
                least = cost
                if below(dice, ties) == 0:
                    option, colour = each, candidate
    if least >= IMMOVABLE:
        evict(state, request)
        return
    if least:
        state.weight[request] += 1
        for other in range(state.weight.size):
            first = placed[FIRST, other]
            if (
                placed[COLOUR, other] == colour
                and state.option_of[forest.owner[first] + 1] == option
                and state.upstream[first] | state.downstream[placed[LAST, other]]
            ):
                evict(state, other)
    placed[FIRST, request] = state.options[FIRST, option]
    placed[LAST, request] = state.options[LAST, option]
    placed[COLOUR, request] = colour
