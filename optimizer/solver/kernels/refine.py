"""Changes trees and colours together, one colour short of a known design.

First-fit misjudges forests in which many requests have a choice of tree. Here a changed forest
inherits the colouring, and is judged by the requests that a short recolouring leaves homeless.
"""

import math

from optimizer.solver.kernels.anneal import MOVE_WORK, Walker, accept, reject, try_move
from optimizer.solver.kernels.bits import Array, add, copy, has, uniform
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.first_fit import COLOUR, FIRST, LAST, Palette
from optimizer.solver.kernels.forest import FREE, Forest
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.recolour import (
    COLOURS,
    HOMELESS,
    IMMOVABLE,
    NEXT,
    Colouring,
    empty_highest,
    evict,
    place_next,
)
from optimizer.solver.kernels.routes import Routes, list_floods, trace

_MOST_OVERDRAWN = 100_000_000
"""A trial that keeps gaining may go on past the work allowed, but its caller has a clock."""


@kernel
def refine(
    graph: Graph,
    forest: Forest,
    routes: Routes,
    palette: Palette,
    walker: Walker,
    state: Colouring,
    current: Array,
    enough: int,
    temperature: float,
    steps: int,
    work: int,
) -> int:
    """Returns the colours of `state.best`, whose forest is `walker.best`.

    `forest` must be traced, and `current` is its colouring, the homeless included. A trial ends
    `steps` steps after its last gain, or sooner while it is far behind.
    """
    tally, requests = state.tally, state.weight.size
    step_work, homeless = 2 * requests + 4 * tally[COLOURS] + 200, 0
    for request in range(requests):
        homeless += current[COLOUR, request] == tally[COLOURS]
    accept(forest, routes)
    while work > 0:
        if homeless == 0:
            copy(state.best, current)
            copy(walker.best, forest.owner)
            if tally[COLOURS] <= enough:
                break
            copy(state.placed, current)
            tally[HOMELESS] = 0
            empty_highest(state)
            copy(current, state.placed)
            homeless = tally[HOMELESS]
            continue
        work -= MOVE_WORK * forest.owner.size
        if not try_move(graph, forest, walker):
            continue
        allowed = homeless - temperature * math.log(uniform(walker.dice))
        fewest = requests + 1
        if trace(graph, forest, routes) == 0:
            work -= _inherit(graph, forest, routes, palette, state, current)
            left = steps
            while left > 0 and work > -_MOST_OVERDRAWN:
                if tally[HOMELESS] < fewest:
                    fewest = tally[HOMELESS]
                    left = int(steps / (1 + max(0.0, fewest - allowed))) + 2
                    if fewest <= allowed:
                        copy(current, state.placed)
                    if fewest == 0:
                        break
                place_next(graph, forest, routes, state, walker.dice)
                left, work = left - 1, work - step_work
        if fewest <= allowed:
            homeless = fewest
            accept(forest, routes)
        else:
            reject(graph, forest, routes)
    if homeless == 0:
        copy(state.best, current)
        copy(walker.best, forest.owner)
    return tally[COLOURS] + (homeless > 0)


@inner
def _inherit(
    graph: Graph, forest: Forest, routes: Routes, palette: Palette, state: Colouring, old: Array
) -> int:
    """Keeps each lightpath that is still valid in the changed forest. Returns the work."""
    for tree in range(forest.size.size):
        if forest.size[tree]:
            list_floods(graph, forest, routes, tree)
    for fibre in range(forest.owner.size):
        for word in range((state.tally[COLOURS] >> 6) + 1):
            palette.lit[fibre, word] = palette.ending[fibre, word] = 0
    copy(state.placed, old)
    state.tally[HOMELESS] = state.tally[NEXT] = 0
    for request in range(state.weight.size):
        if state.weight[request] < IMMOVABLE:
            state.weight[request] = 1
        if not _stays(graph, forest, routes, palette, state, request):
            evict(state, request)
    return state.weight.size * (10 + graph.wanted.shape[0])


@inlined
def _stays(
    graph: Graph, forest: Forest, routes: Routes, palette: Palette, state: Colouring, request: int
) -> bool:
    first, last = state.placed[FIRST, request], state.placed[LAST, request]
    colour = state.placed[COLOUR, request]
    if colour == state.tally[COLOURS] or forest.owner[first] == FREE:
        return False
    clashes, arrives = has(palette.lit, last, colour), False
    for j in range(routes.flood_size[first]):
        arrives |= routes.flood[first, j] == last
        clashes |= has(palette.ending, routes.flood[first, j], colour)
    if clashes or not (arrives and has(routes.beyond, first, graph.head[last])):
        return False
    add(palette.ending, last, colour)
    for j in range(routes.flood_size[first]):
        add(palette.lit, routes.flood[first, j], colour)
    return True
