"""Trees that grow by one leaf at a time, with the routes between their nodes.

A new leaf changes no route and no clash among the nodes that were there, so pulling it out again
is all that undoing takes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.forest import FREE

NONE = -1
DOWN, UP, BOTH = 1, 2, 3
"""The fibres of a leaf's link that its tree takes: from its parent, to its parent."""


class Grove(NamedTuple):
    """A place is a node of one tree. Tree t has start[t] : start[t + 1], parents first."""

    head: Array
    km: Array
    reach: float
    pair: Array
    """By source and target, the number of the pair or NONE."""
    requests: Array
    """By pair."""
    owner: Array
    start: Array
    node: Array
    parent: Array
    arrival: Array
    """The fibre from the parent, whoever owns it."""
    first: Array
    """By place and target node, the first fibre of the directed path or NONE."""
    last: Array
    length: Array


def make_grove(instance: Instance, trees: Sequence[Sequence[int]], room: int) -> Grove:
    """Holds `trees`, and has room for that many trees in all."""
    nodes = instance.nodes
    places = min(instance.fibres + room, nodes * room) + 1
    pair = np.full((nodes, nodes), NONE, np.int32)
    pair[tuple(instance.pair_ends)] = np.arange(len(instance.pairs))
    grove = Grove(
        head=np.array(instance.head, np.int32),
        km=np.array(instance.km, np.float64),
        reach=instance.reach,
        pair=pair,
        requests=np.array(instance.counts, np.int64),
        owner=np.full(instance.fibres, FREE, np.int32),
        start=np.zeros(room + 2, np.int32),
        node=np.zeros(places, np.int32),
        parent=np.zeros(places, np.int32),
        arrival=np.zeros(places, np.int32),
        first=np.full((places, nodes), NONE, np.int32),
        last=np.zeros((places, nodes), np.int32),
        length=np.zeros((places, nodes)),
    )
    for tree, fibres in enumerate(trees):
        owned, nodes_met, leaves = set(fibres), [instance.tail[min(fibres)]], []
        for parent, node in enumerate(nodes_met):
            for fibre in instance.leaving[node]:
                ways = DOWN * (fibre in owned) + UP * (fibre ^ 1 in owned)
                if ways and instance.head[fibre] not in nodes_met:
                    nodes_met.append(instance.head[fibre])
                    leaves.append((parent, fibre, ways))
        _plant(grove, tree, np.array(leaves, np.int64))
    return grove


@kernel
def _plant(grove: Grove, tree: int, leaves: Array) -> None:
    sow(grove, tree, grove.head[leaves[0, 1] ^ 1])
    for i in range(len(leaves)):
        grow(grove, tree, grove.start[tree] + leaves[i, 0], leaves[i, 1], leaves[i, 2])


@inlined
def sow(grove: Grove, tree: int, node: int) -> None:
    """Begins the next tree with one node."""
    place = grove.start[tree]
    grove.start[tree + 1] = place + 1
    grove.node[place] = node
    grove.first[place, node] = NONE


@inner
def grow(grove: Grove, tree: int, parent: int, fibre: int, ways: int) -> None:
    """Adds the head of `fibre` to the last tree."""
    leaf, new, old = grove.start[tree + 1], grove.head[fibre], grove.node[parent]
    grove.start[tree + 1] = leaf + 1
    grove.node[leaf], grove.parent[leaf], grove.arrival[leaf] = new, parent, fibre
    grove.first[leaf, new] = NONE
    if ways & DOWN:
        grove.owner[fibre] = tree
    if ways & UP:
        grove.owner[fibre ^ 1] = tree
    for place in range(grove.start[tree], leaf):
        node, near = grove.node[place], place == parent
        first = fibre if near else grove.first[place, old]
        grove.first[place, new] = first if ways & DOWN else NONE
        grove.last[place, new] = fibre
        grove.length[place, new] = grove.km[fibre] + (0.0 if near else grove.length[place, old])
        onward = near or grove.first[parent, node] != NONE
        grove.first[leaf, node] = fibre ^ 1 if onward and ways & UP else NONE
        grove.last[leaf, node] = fibre ^ 1 if near else grove.last[parent, node]
        grove.length[leaf, node] = grove.km[fibre] + (0.0 if near else grove.length[parent, node])


@inlined
def prune(grove: Grove, tree: int) -> None:
    """Undoes the last `grow`."""
    grove.start[tree + 1] -= 1
    link = grove.arrival[grove.start[tree + 1]] >> 1
    for fibre in range(2 * link, 2 * link + 2):
        if grove.owner[fibre] == tree:
            grove.owner[fibre] = FREE


@inlined
def served(grove: Grove, place: int, target: int) -> int:
    """The pair that the place's tree routes to `target`, which must be its node too; or NONE."""
    routed = (grove.first[place, target] != NONE) & (grove.length[place, target] <= grove.reach)
    return grove.pair[grove.node[place], target] if routed else NONE
