"""A pool of good routes for each pair, and the loads of routing a block of targets."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, copy
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.lanes import WIDTH
from optimizer.solver.kernels.roadms.circuit import Circuit, find_floors
from optimizer.solver.kernels.roadms.routes import Finder, item_of, serve
from optimizer.solver.kernels.roadms.wiring import Wiring

OPTIONS = 12
"""The most routes that the pool offers a pair."""
_MOST_HOPS = 1 << 26


class Pool(NamedTuple):
    """Route r has the fibres hops[start[r] : start[r + 1]]."""

    hops: Array
    start: Array
    size: Array
    options: Array
    """By pair, its routes and then -1."""
    votes: Array
    """By route, how often it was the cheapest."""
    twin: Array
    """By route, a link-disjoint one that it was found with, or -1."""
    floors: Array
    """By pair, what no route, or pair of routes, was cheaper than under the last tolls."""


def make_pool(graph: Graph, pairs: int, extra: int) -> Pool:
    """With room for `extra` routes that are no pair's option."""
    nodes, routes = len(graph.asked), OPTIONS * pairs + extra
    return Pool(
        hops=np.zeros(min(OPTIONS * pairs * nodes, _MOST_HOPS) + extra * nodes, np.uint16),
        start=np.zeros(routes + 1, np.int64),
        size=np.zeros(1, np.int64),
        options=np.full((pairs, OPTIONS), -1, np.int32),
        votes=np.zeros(routes, np.int64),
        twin=np.full(routes, -1, np.int32),
        floors=np.zeros(pairs, np.int64),
    )


@inner
def route_block(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    pool: Pool,
    tolls: Array,
    block: int,
    tries: int,
    vote: int,
    loads: Array,
    most_missing: float,
) -> tuple[int, int]:
    """Serves the pairs of a block of targets, and adds their requests to `loads`. Their routes get
    a `vote` in the pool, unless that has no room for any pair.

    Returns the requests with no route, and those that lack a backup. These load their one route
    twice, so that losing a backup never looks like a saving. It stops once too many are missing.
    """
    find_floors(graph, circuit, tolls, block)
    stranded = bare = 0
    for target in range(block, min(block + WIDTH, len(finder.pair))):
        for source in range(len(finder.pair)):
            pair, requests = finder.pair[source, target], graph.asked[source, target]
            if pair < 0:
                continue
            floor = serve(graph, wiring, circuit, finder, tolls, source, target, tries)
            routed, backed = finder.best[0, 0] >= 0, finder.best[1, 0] >= 0
            stranded += requests * (not routed) << finder.duplex
            bare += requests * (routed and finder.doubled[pair] and not backed) << finder.duplex
            if 2 * stranded + bare > most_missing:
                return stranded, bare
            for copies in range(routed * (1 + finder.doubled[pair])):
                _load(graph, wiring, circuit, finder, copies * backed, requests, loads)
            if pool.floors.size:
                pool.floors[pair] = floor
                _enter_best(finder, pool, pair, vote)
    return stranded, bare


@inlined
def _load(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    finder: Finder,
    which: int,
    requests: int,
    loads: Array,
) -> None:
    route, before = finder.best[which], -1
    for hop in range(route.size):
        fibre = route[hop]
        if fibre < 0:
            break
        loads[item_of(graph, wiring, circuit, before, fibre)] += requests
        if finder.duplex:
            loads[item_of(graph, wiring, circuit, route[hop + 1] ^ 1, fibre ^ 1)] += requests
        before = fibre


@inlined
def _enter_best(finder: Finder, pool: Pool, pair: int, vote: int) -> None:
    """Only one route enters without its backup, or they could crowd out a later pair."""
    backed = finder.best[1, 0] >= 0
    if finder.doubled[pair] and not backed and pool.options[pair, 0] >= 0:
        return
    route, twin = _enter(pool, pair, finder.best[0]), _enter(pool, pair, finder.best[1])
    if route >= 0:
        pool.votes[route] += vote
        pool.twin[route] = twin if twin >= 0 else pool.twin[route]


@inner
def _enter(pool: Pool, pair: int, route: Array) -> int:
    """Its number, or -1. A full pool keeps the routes that it has."""
    new, length, number = pool.size[0], 0, -1
    for fibre in route:
        if fibre < 0:
            break
        length += 1
    for slot in range(OPTIONS * (length > 0)):
        known = pool.options[pair, slot]
        if known >= 0 and _is_route(pool, known, route, length):
            number = known
            break
        if known < 0 and pool.start[new] + length <= min(pool.hops.size, _MOST_HOPS):
            copy(pool.hops[pool.start[new] :], route[:length])
            pool.options[pair, slot] = number = new
            pool.start[new + 1], pool.size[0] = pool.start[new] + length, new + 1
            break
    return number


@inlined
def _is_route(pool: Pool, known: int, route: Array, length: int) -> bool:
    if pool.start[known + 1] - pool.start[known] != length:
        return False
    differences = 0
    for hop in range(length):
        differences |= pool.hops[pool.start[known] + hop] ^ route[hop]
    return differences == 0
