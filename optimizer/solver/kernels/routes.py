"""The routes and floods that follow from a forest."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, count_bits
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.forest import FREE, TRACED, Forest, feeds, some_node, walk
from optimizer.solver.kernels.graph import Graph


class Routes(NamedTuple):
    """Sets of nodes are rows of bits."""

    beyond: Array
    """For each first fibre, the nodes that it serves."""
    saved: Array
    """`beyond` before the move."""
    served: Array
    sole: Array
    """For each source, the targets with exactly one route."""
    shared: Array
    """For each source, the targets with several."""
    flood: Array
    """For each first fibre, the `flood_size` fibres that it lights, each after its feeder."""
    flood_size: Array
    flood_km: Array


def make_routes(graph: Graph) -> Routes:
    (nodes, words), fibres = graph.wanted.shape, len(graph.head)
    return Routes(
        beyond=np.zeros((fibres, words), np.int64),
        saved=np.zeros((fibres, words), np.int64),
        served=np.zeros(nodes, np.int64),
        sole=np.zeros((nodes, words), np.int64),
        shared=np.zeros((nodes, words), np.int64),
        flood=np.zeros((fibres, nodes), np.uint16),
        flood_size=np.zeros(fibres, np.uint32),
        flood_km=np.zeros((fibres, nodes if graph.reach < np.inf else 0)),
    )


@inner
def trace(graph: Graph, forest: Forest, routes: Routes) -> int:
    """Brings `beyond`, `sole` and `shared` up to date, and counts the requests with no route."""
    for tree in range(forest.size.size):
        if forest.state[tree] != TRACED and forest.size[tree]:
            if graph.reach < np.inf:
                list_floods(graph, forest, routes, tree)
            else:
                _spread(graph, forest, routes, tree)
        forest.state[tree] = TRACED
    unrouted = 0
    for source in range(graph.wanted.shape[0]):
        for word in range(graph.wanted.shape[1]):
            once = twice = 0
            for i in range(graph.at[source], graph.at[source + 1]):
                fibre = graph.out[i]
                targets = routes.beyond[fibre, word] * (forest.owner[fibre] != FREE)
                twice |= once & targets
                once |= targets
            wanted = graph.wanted[source, word]
            routes.sole[source, word] = wanted & once & ~twice
            routes.shared[source, word] = wanted & twice
            unrouted += weigh(graph.stakes, source, word, ~once)
    return unrouted


@inlined
def weigh(planes: Array, source: int, word: int, targets: int) -> int:
    """The requests from `source` to one word of targets."""
    requests = 0
    for digit in range(planes.shape[0]):
        requests += count_bits(planes[digit, source, word] & targets) << digit
    return requests


@inlined
def _spread(graph: Graph, forest: Forest, routes: Routes, tree: int) -> None:
    """What each node serves below itself, from the leaves up; then above, from the root down."""
    nodes = walk(graph, forest, tree, some_node(forest, tree))
    served = routes.served
    for word in range(graph.wanted.shape[1]):
        for i in range(nodes):
            node = forest.order[i]
            served[node] = (node >> 6 == word) * (1 << (node & 63))
        for i in range(nodes - 1, 0, -1):
            node = forest.order[i]
            down = forest.arrival[node]
            mine = forest.owner[down] == tree
            routes.beyond[down, word] = served[node] if mine else routes.beyond[down, word]
            served[graph.head[down ^ 1]] |= served[node] * mine
        for i in range(1, nodes):
            node = forest.order[i]
            up = forest.arrival[node] ^ 1
            mine = forest.owner[up] == tree
            above = served[graph.head[up]] & ~served[node]
            routes.beyond[up, word] = above if mine else routes.beyond[up, word]
            served[node] |= above * mine


@inner
def list_floods(graph: Graph, forest: Forest, routes: Routes, tree: int) -> None:
    """Lists each flood from those that it feeds. Under a reach this also sets `beyond`."""
    nodes = walk(graph, forest, tree, some_node(forest, tree))
    for step in range(1 - nodes, nodes):
        first = forest.arrival[forest.order[abs(step)]] ^ (step > 0)
        if step == 0 or forest.owner[first] != tree:
            continue
        node, size = graph.head[first], np.uint64(1)
        routes.flood[first, 0] = first
        for i in range(graph.at[node], graph.at[node + 1]):
            onward = graph.out[i]
            if feeds(forest, first, onward):
                more = np.uint64(routes.flood_size[onward])
                for j in range(more):
                    routes.flood[first, size + j] = routes.flood[onward, j]
                if graph.reach < np.inf:
                    for j in range(more):
                        routes.flood_km[first, size + j] = (
                            graph.km[first] + routes.flood_km[onward, j]
                        )
                size += more
        routes.flood_size[first] = size
        if graph.reach < np.inf:
            routes.flood_km[first, 0] = graph.km[first]
            routes.beyond[first, :] = 0
            for j in range(size):
                if routes.flood_km[first, j] <= graph.reach:
                    add(routes.beyond, first, graph.head[routes.flood[first, j]])
