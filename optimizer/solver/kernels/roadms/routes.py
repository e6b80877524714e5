"""A depth-first search for the routes that a wiring allows, by every rule.

It has two levels, so that each route of the first can be tried with a link-disjoint second.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, copy, has, signed, words_for
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.lanes import WIDTH
from optimizer.solver.kernels.roadms.circuit import (
    FAR,
    LABEL,
    TURNS,
    Circuit,
    connect,
    feeds,
    find_floors,
    vertex,
)
from optimizer.solver.kernels.roadms.noise import FIBRE, ORIGIN, WHOLE
from optimizer.solver.kernels.roadms.wiring import Wiring

PATH, FIRST, COST, TRIED, NOISE, NOISE_BACK, VISITED = range(7)
DEPTH, TRIES = range(2)
HASTY, THOROUGH = 240, 3000
"""Tries for a pair. A hasty search soon settles for the two routes that it has."""
_GAVE_UP = -1


class Finder(NamedTuple):
    """Routes are lists of fibres, ended by -1."""

    pair: Array
    """By source and target, the pair to route, or -1. Under duplex a pair stands for both ways."""
    doubled: Array
    """By pair, whether it wants a backup."""
    duplex: bool
    crossed: bool
    """Whether a route could clash with its partner, which takes a built one-way link."""
    lights: Array
    """For each fibre, the set of those that its light reaches."""
    nearest: Array
    """The shortest km by target and source, under a reach."""
    stack: Array
    """By level and depth: the fibre, the FIRST of its segment, the COST so far, the key of the last
    fibre TRIED from there, the NOISE so far, and that of the way back without its launch. VISITED
    is by node."""
    km: Array
    state: Array
    """By level, its DEPTH and the TRIES that it has left."""
    banned: Array
    """By link, for the second level."""
    trial: Array
    best: Array
    """A pair's route, and its backup."""
    spent: Array


def make_finder(graph: Graph, pair: Array, doubled: Array, duplex: bool, nearest: Array) -> Finder:
    nodes, fibres = len(graph.asked), len(graph.head)
    return Finder(
        pair=pair,
        doubled=doubled,
        duplex=duplex,
        crossed=duplex and graph.built > 0,
        lights=np.zeros((fibres, words_for(fibres)), np.int64),
        nearest=nearest,
        stack=np.zeros((2, 7, nodes + 1), np.int64),
        km=np.zeros((2, nodes + 1)),
        state=np.zeros((2, 2), np.int64),
        banned=np.zeros(fibres // 2, np.bool_),
        trial=np.zeros(nodes + 1, np.int64),
        best=np.zeros((2, nodes + 1), np.int64),
        spent=np.zeros(1, np.int64),
    )


@kernel
def survey(graph: Graph, wiring: Wiring, circuit: Circuit, finder: Finder) -> None:
    """Prepares the circuit and the finder for a wiring."""
    connect(graph, wiring, circuit)
    finder.lights[:] = 0
    for fibre in range(graph.head.size):
        add(finder.lights, fibre, fibre)
    for turn in range(circuit.counts[TURNS]):
        fibre, onward = circuit.turns[turn, ORIGIN], circuit.turns[turn, FIBRE]
        for word in range(finder.lights.shape[1]):
            finder.lights[fibre, word] |= finder.lights[onward, word]


@inner
def serve(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    tolls: Array,
    source: int,
    target: int,
    tries: int,
) -> int:
    """Fills `finder.best` with the cheapest route, or pair of routes, that it finds in so many
    tries. Returns what none is cheaper than. The circuit must have the target's relaxed labels."""
    floor = signed(circuit.labels[(graph.head.size + source) * LABEL + target % WIDTH])
    doubled, least, proven = finder.doubled[finder.pair[source, target]], FAR, True
    finder.best[0, 0] = finder.best[1, 0] = -1
    _begin(finder, 0, source, tries)
    finder.state[1, TRIES] = 2 * tries
    while least > floor << doubled:
        bound = (least + doubled) >> doubled  # Of two routes, the first is the cheaper.
        cost = _advance(graph, wiring, circuit, finder, tolls, 0, source, target, bound)
        if cost in (_GAVE_UP, FAR):
            proven &= cost == FAR
            break
        if not doubled or finder.best[0, 0] < 0:
            _copy_route(finder, 0, finder.best[0])
        if not doubled:
            least = cost
            continue
        finder.banned[:] = False
        for depth in range(1, finder.state[0, DEPTH] + 2):
            finder.banned[finder.stack[0, PATH, depth] >> 1] = True
        left = finder.state[1, TRIES]
        more = _second(
            graph, wiring, circuit, finder, tolls, source, target, least - cost, tries // 3
        )
        proven &= finder.state[1, TRIES] > 0
        finder.state[1, TRIES] += left - tries // 3
        if more < least - cost:
            least = cost + more
            _copy_route(finder, 0, finder.best[0])
            copy(finder.best[1], finder.trial)
            if tries <= HASTY:
                finder.state[1, TRIES] = min(finder.state[1, TRIES], tries // 6)
        if finder.state[1, TRIES] <= 0:
            proven = False
            break
    if doubled and finder.best[1, 0] < 0:
        return floor
    return least if proven else floor << doubled


@kernel
def detour(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    tolls: Array,
    source: int,
    target: int,
    tries: int,
) -> bool:
    """Whether it finds a route that avoids the banned links, which is then `finder.trial`."""
    find_floors(graph, circuit, tolls, target - target % WIDTH)
    return _second(graph, wiring, circuit, finder, tolls, source, target, FAR, tries) < FAR


@inner
def _second(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    tolls: Array,
    source: int,
    target: int,
    bound: int,
    tries: int,
) -> int:
    """The cost of the cheapest route under `bound` on the second level, or else `bound`."""
    _begin(finder, 1, source, tries)
    while True:
        cost = _advance(graph, wiring, circuit, finder, tolls, 1, source, target, bound)
        if cost in (_GAVE_UP, FAR):
            return bound
        bound = cost
        _copy_route(finder, 1, finder.trial)


@inlined
def _begin(finder: Finder, level: int, source: int, tries: int) -> None:
    stack = finder.stack[level]
    stack[VISITED, :] = 0
    stack[PATH, 0], stack[COST, 0], stack[TRIED, 0], stack[VISITED, source] = -1, 0, -1, 1
    finder.state[level, DEPTH], finder.state[level, TRIES] = 0, tries


@inlined
def _copy_route(finder: Finder, level: int, route: Array) -> None:
    hops = finder.state[level, DEPTH] + 1
    for hop in range(hops):
        route[hop] = finder.stack[level, PATH, hop + 1]
    route[hops] = -1


@inlined
def item_of(graph: Graph, wiring: Wiring, circuit: Circuit, before: int, fibre: int) -> int:
    """The launch or the turn by which a route enters the fibre; `before` is -1 at its source."""
    if before < 0 or wiring.site[graph.head[before]]:
        return fibre
    return signed(circuit.first_turn[before] + circuit.place[fibre])


@inlined
def _advance(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    tolls: Array,
    level: int,
    source: int,
    target: int,
    bound: int,
) -> int:
    """Goes on to the level's next route under `bound`, the most promising fibre first. Returns its
    cost, or FAR if there is none."""
    labels, lane, fibres = circuit.labels, target % WIDTH, graph.head.size
    stack, state = finder.stack[level], finder.state[level]
    while state[TRIES] > 0:
        state[TRIES] -= 1
        finder.spent[0] += 1
        depth = state[DEPTH]
        before, chosen = stack[PATH, depth], bound * fibres
        node = signed(graph.head[before]) if depth else source
        launches = depth == 0 or wiring.site[node] != 0
        for i in range(graph.at[node], graph.at[node + 1]):
            fibre = signed(graph.out[i])
            barred = stack[VISITED, graph.head[fibre]] | (level & finder.banned[fibre >> 1])
            if not barred and _passes(graph, wiring, finder, launches, before, fibre):
                cost = stack[COST, depth] + tolls[item_of(graph, wiring, circuit, before, fibre)]
                key = (cost + labels[vertex(graph, wiring, fibre) * LABEL + lane]) * fibres + fibre
                chosen = key if stack[TRIED, depth] < key < chosen else chosen
        if chosen == bound * fibres:
            if depth == 0:
                return FAR
            stack[VISITED, node], state[DEPTH] = 0, depth - 1
            continue
        stack[TRIED, depth], fibre = chosen, chosen % fibres
        head, km = graph.head[fibre], finder.km[level, depth] + graph.km[fibre]
        if graph.reach < np.inf and km + finder.nearest[target, head] > graph.reach:
            continue
        stack[PATH, depth + 1] = fibre
        if circuit.noise.counts and _too_noisy(graph, wiring, circuit, finder, level, lane):
            continue
        stack[FIRST, depth + 1] = fibre if launches else stack[FIRST, depth]
        if _clashes(finder, stack, depth + 1):
            continue
        if head == target:
            return chosen // fibres
        toll = tolls[item_of(graph, wiring, circuit, before, fibre)]
        stack[COST, depth + 1], stack[TRIED, depth + 1] = stack[COST, depth] + toll, -1
        finder.km[level, depth + 1], stack[VISITED, head], state[DEPTH] = km, 1, depth + 1
    return _GAVE_UP


@inlined
def _passes(
    graph: Graph, wiring: Wiring, finder: Finder, launches: bool, before: int, fibre: int
) -> bool:
    if launches:
        return wiring.lit[fibre] & (wiring.lit[fibre ^ 1] | (not finder.duplex))
    back = (not finder.duplex) | feeds(graph, wiring, fibre ^ 1, before ^ 1)
    return back & feeds(graph, wiring, before, fibre)


@inlined
def _too_noisy(
    graph: Graph, wiring: Wiring, circuit: Circuit, finder: Finder, level: int, lane: int
) -> bool:
    """Whether the fibre that is being tried keeps the route, or its partner, from closing."""
    stack, depth, tolls = finder.stack[level], finder.state[level, DEPTH], circuit.noise.tolls
    before, fibre = stack[PATH, depth], stack[PATH, depth + 1]
    noise = stack[NOISE, depth] + tolls[item_of(graph, wiring, circuit, before, fibre)]
    back = stack[NOISE_BACK, depth]
    if depth:
        back += tolls[item_of(graph, wiring, circuit, fibre ^ 1, before ^ 1)]
    stack[NOISE, depth + 1], stack[NOISE_BACK, depth + 1] = noise, back
    noise += circuit.quietest[vertex(graph, wiring, fibre) * WIDTH + lane]
    return max(noise, finder.duplex * (back + tolls[fibre ^ 1])) > WHOLE


@inlined
def _clashes(finder: Finder, stack: Array, depth: int) -> bool:
    """Whether the last fibre makes the route clash with itself, or with its duplex partner."""
    lights, new, clashes = finder.lights, stack[PATH, depth], 0
    for hop in range(1, depth + 1):
        old, apart = stack[PATH, hop], stack[FIRST, hop] != stack[FIRST, depth]
        clashes |= apart & (has(lights, old, new) | has(lights, new, old))
        if finder.crossed:
            clashes |= apart & (has(lights, old ^ 1, new ^ 1) | has(lights, new ^ 1, old ^ 1))
            clashes |= has(lights, old, new ^ 1) | has(lights, new, old ^ 1)
            clashes |= has(lights, old ^ 1, new) | has(lights, new ^ 1, old)
    return clashes != 0
