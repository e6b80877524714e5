"""The routes that a wiring allows, by every rule, and a pool of good ones for each pair."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, copy, has, signed, words_for
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.circuit import (
    FAR,
    FIBRE,
    LABEL,
    ORIGIN,
    TURNS,
    Circuit,
    connect,
    feeds,
    find_ways,
    vertex,
)
from optimizer.solver.kernels.roadms.lanes import WIDTH
from optimizer.solver.kernels.roadms.wiring import Wiring

OPTIONS = 12
"""The most routes that the pool offers a pair."""
_MOST_TRIES = 3000
_MOST_HOPS = 1 << 26


class Finder(NamedTuple):
    """The state of a depth-first search, by depth."""

    lights: Array
    """For each fibre, the set of those that its light reaches."""
    nearest: Array
    """The shortest km by target and source, under a reach."""
    path: Array
    first: Array
    """Of the segment."""
    cost: Array
    km: Array
    tried: Array
    """The key of the last fibre that was tried from here."""
    visited: Array
    best: Array
    """The route that was found, ended by -1."""


def make_finder(graph: Graph, nearest: Array) -> Finder:
    nodes, fibres = len(graph.asked), len(graph.head)
    path, first, cost, tried, best = np.zeros((5, nodes + 1), np.int64)
    lights = np.zeros((fibres, words_for(fibres)), np.int64)
    return Finder(
        lights, nearest, path, first, cost, np.zeros(nodes + 1), tried, np.zeros(nodes, bool), best
    )


class Pool(NamedTuple):
    """Route r has the fibres hops[start[r] : start[r + 1]]."""

    hops: Array
    start: Array
    size: Array
    pair: Array
    """By source and target, or -1."""
    options: Array
    """By pair, its routes and then -1."""
    votes: Array
    """By route, how often it was the cheapest."""


def make_pool(graph: Graph, pair_ends: Array, extra: int) -> Pool:
    """With room for `extra` routes that are no pair's option."""
    nodes, pairs = len(graph.asked), pair_ends.shape[1]
    pair, routes = np.full((nodes, nodes), -1, np.int32), OPTIONS * pairs + extra
    pair[tuple(pair_ends)] = np.arange(pairs)
    return Pool(
        hops=np.zeros(min(OPTIONS * pairs * nodes, _MOST_HOPS) + extra * nodes, np.uint16),
        start=np.zeros(routes + 1, np.int64),
        size=np.zeros(1, np.int64),
        pair=pair,
        options=np.full((pairs, OPTIONS), -1, np.int32),
        votes=np.zeros(routes, np.int64),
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
def route_block(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    pool: Pool,
    tolls: Array,
    block: int,
    vote: int,
    loads: Array,
    floors: Array,
) -> None:
    """Finds each pair's cheapest route to a block of targets. It gets a `vote` in the pool, and
    adds its requests to `loads`. No route of the pair is cheaper than its entry in `floors`."""
    find_ways(graph, circuit, tolls, block, False)
    for target in range(block, min(block + WIDTH, len(pool.pair))):
        for source in range(len(pool.pair)):
            pair = pool.pair[source, target]
            if pair < 0:
                continue
            floors[pair] = _cheapest(graph, wiring, circuit, finder, tolls, source, target)
            if finder.best[0] >= 0:
                _enter(pool, pair, finder.best, vote)
                for hop in range(finder.best.size):
                    before, fibre = finder.best[hop - 1] if hop else -1, finder.best[hop]
                    if fibre < 0:
                        break
                    item = item_of(graph, wiring, circuit, before, fibre)
                    loads[item] += graph.asked[source, target]


@inlined
def item_of(graph: Graph, wiring: Wiring, circuit: Circuit, before: int, fibre: int) -> int:
    """The launch or the turn by which a route enters the fibre; `before` is -1 at its source."""
    if before < 0 or wiring.site[graph.head[before]]:
        return fibre
    return signed(circuit.first_turn[before] + circuit.place[fibre])


@inlined
def _cheapest(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    tolls: Array,
    source: int,
    target: int,
) -> int:
    """Branch and bound, cheapest first. If it has to give up, the label is all that is proven."""
    labels, lane, fibres = circuit.labels, target % WIDTH, graph.head.size
    floor, least, depth = signed(labels[(fibres + source) * LABEL + lane]), FAR, 0
    finder.visited[:] = False
    finder.path[0], finder.cost[0], finder.km[0], finder.tried[0] = -1, 0, 0, -1
    finder.best[0], finder.visited[source] = -1, True
    for _ in range(_MOST_TRIES):
        before = finder.path[depth]
        node = signed(graph.head[before]) if depth else source
        launches, chosen = depth == 0 or wiring.site[node] != 0, least * fibres
        for i in range(graph.at[node], graph.at[node + 1]):
            fibre = signed(graph.out[i])
            if finder.visited[graph.head[fibre]] or wiring.owner[fibre] < 0:
                continue
            if launches or feeds(graph, wiring, before, fibre):
                cost = finder.cost[depth] + tolls[item_of(graph, wiring, circuit, before, fibre)]
                key = (cost + labels[vertex(graph, wiring, fibre) * LABEL + lane]) * fibres + fibre
                chosen = key if finder.tried[depth] < key < chosen else chosen
        if chosen == least * fibres:
            if depth == 0:
                return least
            finder.visited[node], depth = False, depth - 1
            continue
        finder.tried[depth], fibre = chosen, chosen % fibres
        head, km = graph.head[fibre], finder.km[depth] + graph.km[fibre]
        first = fibre if launches else finder.first[depth]
        if graph.reach < np.inf and km + finder.nearest[target, head] > graph.reach:
            continue
        if _clashes(finder, depth, first, fibre):
            continue
        if head == target:
            least = chosen // fibres
            for hop in range(depth):
                finder.best[hop] = finder.path[hop + 1]
            finder.best[depth], finder.best[depth + 1] = fibre, -1
            if least == floor:
                return least
            continue
        cost = finder.cost[depth] + tolls[item_of(graph, wiring, circuit, before, fibre)]
        depth += 1
        finder.path[depth], finder.first[depth], finder.tried[depth] = fibre, first, -1
        finder.cost[depth], finder.km[depth], finder.visited[head] = cost, km, True
    return floor


@inlined
def _clashes(finder: Finder, depth: int, first: int, fibre: int) -> bool:
    """Whether a segment that has come to `fibre` clashes with the earlier ones of its route."""
    clashes = 0
    for hop in range(1, depth + 1):
        lit = has(finder.lights, finder.first[hop], fibre)
        clashes |= (finder.first[hop] != first) & (
            lit | has(finder.lights, first, finder.path[hop])
        )
    return clashes != 0


@inner
def _enter(pool: Pool, pair: int, route: Array, vote: int) -> None:
    """A full pool keeps the routes that it has."""
    new, length = pool.size[0], 0
    for fibre in route:
        if fibre < 0:
            break
        length += 1
    for slot in range(OPTIONS):
        known = pool.options[pair, slot]
        if known >= 0 and _is_route(pool, known, route, length):
            pool.votes[known] += vote
            break
        if known < 0 and pool.start[new] + length <= min(pool.hops.size, _MOST_HOPS):
            copy(pool.hops[pool.start[new] :], route[:length])
            pool.options[pair, slot], pool.votes[new] = new, vote
            pool.start[new + 1], pool.size[0] = pool.start[new] + length, new + 1
            break


@inlined
def _is_route(pool: Pool, known: int, route: Array, length: int) -> bool:
    if pool.start[known + 1] - pool.start[known] != length:
        return False
    differences = 0
    for hop in range(length):
        differences |= pool.hops[pool.start[known] + hop] ^ route[hop]
    return differences == 0
