"""ROADM sites and subnetworks, and random changes that leave every subnetwork a tree.

A move gives some ends of fibres new labels. `mend` then joins the ends that share a label at a
passive node, in random order, as long as no loop results. So it opens a loop at a random place.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, below, count_bits, signed, words_for
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph

PASSIVE, PLACED, NAMED = range(3)


class Wiring(NamedTuple):
    """End e of fibre e >> 1 is its tail if e is even, and its head if odd."""

    site: Array
    """By node. Only a PLACED ROADM may move."""
    owner: Array
    """The lowest fibre of each fibre's subnetwork. A dark fibre has -1, and allows no move."""
    built: Array
    most_trees: int
    lit: Array
    """The fibres in use. Under a limit on trees, only the built and the largest ones are."""
    label: Array
    tied: Array
    """By link, whether its two fibres go together."""
    touched: Array
    """For each owner, its passive nodes."""
    queue: Array
    joined: Array


def make_wiring(graph: Graph, built: Array, most_trees: int) -> Wiring:
    nodes, fibres = len(graph.asked), len(graph.head)
    return Wiring(
        site=np.zeros(nodes, np.uint8),
        owner=np.zeros(fibres, np.int32),
        built=built,
        most_trees=most_trees,
        lit=np.zeros(fibres, np.bool_),
        label=np.zeros(2 * fibres, np.int32),
        tied=np.zeros(fibres // 2, np.bool_),
        touched=np.zeros((fibres, words_for(nodes)), np.int64),
        queue=np.zeros(2 * fibres, np.int32),
        joined=np.zeros(2 * fibres, np.bool_),
    )


@inner
def rewire(graph: Graph, wiring: Wiring, paired: bool, near: int, dice: Array) -> None:
    """Moves one to three ends, close together, and close to a node unless `near` is -1. A `paired`
    move parts no link's two fibres."""
    unlabel(wiring)
    end = _any_end(graph, near, dice) if near >= 0 else below(dice, wiring.label.size)
    hops = below(dice, 3)
    for hop in range(8):
        if hop >= hops and not wiring.site[_node_of(graph, end)]:
            break
        end = _any_end(graph, _node_of(graph, end ^ 1), dice)
    first = end
    for _ in range(1 + below(dice, 3) * below(dice, 3) // 2):
        node, fibre = _node_of(graph, end), end >> 1
        if not wiring.built[fibre] and not wiring.built[fibre ^ 1]:
            wiring.tied[fibre >> 1] = paired or below(dice, 2)
        other = _any_end(graph, node, dice)
        alone = wiring.label[other] == wiring.label[end] or wiring.built[other >> 1]
        _relabel(wiring, end, wiring.label.size + end if alone else wiring.label[other])
        if below(dice, 4) == 0:  # The whole fibre changes hands.
            _relabel(wiring, end ^ 1, wiring.label[end])
        end = _any_end(graph, _node_of(graph, end ^ below(dice, 2)), dice)
    mend(graph, wiring, _node_of(graph, first), dice)


@inner
def resite(graph: Graph, wiring: Wiring, old: int, new: int, dice: Array) -> None:
    """Takes the ROADM from node `old`, and puts one on `new`. Either may be -1."""
    unlabel(wiring)
    if new >= 0:
        wiring.site[new] = PLACED
    if old >= 0:
        wiring.site[old] = PASSIVE
        groups = 1 + below(dice, 2)
        for i in range(graph.at[old], graph.at[old + 1]):
            group = wiring.label.size + below(dice, groups)
            wiring.label[2 * graph.out[i]] = wiring.label[2 * graph.out[i] ^ 3] = group
    mend(graph, wiring, old if below(dice, 2) else -1, dice)


@inlined
def light(wiring: Wiring, sizes: Array) -> None:
    """Sets `lit`, with `sizes` as scratch."""
    owner, limited = wiring.owner, wiring.most_trees < wiring.owner.size
    sizes[:] = 0
    for fibre in range(owner.size * limited):
        if owner[fibre] >= 0:
            sizes[owner[fibre]] += 1 + owner.size * wiring.built[fibre]
    for _ in range(wiring.most_trees * limited):
        largest = 0
        for tree in range(owner.size):
            largest = tree if sizes[tree] > sizes[largest] else largest
        sizes[largest] = -1
    for fibre in range(owner.size):
        wiring.lit[fibre] = owner[fibre] >= 0 and (not limited or sizes[owner[fibre]] < 0)


@inlined
def unlabel(wiring: Wiring) -> None:
    for end in range(wiring.label.size):
        wiring.label[end] = wiring.owner[end >> 1]
    for link in range(wiring.tied.size):
        wiring.tied[link] = wiring.owner[2 * link] == wiring.owner[2 * link + 1]


@inner
def mend(graph: Graph, wiring: Wiring, favoured: int, dice: Array) -> None:
    """Makes `owner` from the labels. The ends at the `favoured` node are joined first."""
    owner, queue, ends = wiring.owner, wiring.queue, 0
    wiring.touched[:] = 0
    wiring.joined[:] = False
    for fibre in range(owner.size):
        owner[fibre] = fibre & ~signed(wiring.tied[fibre >> 1])
        for end in range(2 * fibre, 2 * fibre + 2 * (owner[fibre] == fibre)):
            if not wiring.site[_node_of(graph, end)]:
                add(wiring.touched, fibre, _node_of(graph, end))
                place = below(dice, ends + 1)
                queue[ends], queue[place] = queue[place], end
                ends += 1
    front = 0
    for i in range(ends):
        if _node_of(graph, queue[i]) == favoured:
            queue[i], queue[front] = queue[front], queue[i]
            front += 1
    loose = 0
    for i in range(ends):
        end = queue[i]
        if not _join_label(graph, wiring, end):
            queue[loose] = end
            loose += 1
    for i in range(loose):
        for _ in range(below(dice, 4)):
            other = _any_end(graph, _node_of(graph, queue[i]), dice) >> 1
            if not wiring.built[other] and _unite(wiring, queue[i] >> 1, other):
                break
    for fibre in range(owner.size):
        owner[fibre] = owner[owner[fibre]]


@inlined
def _join_label(graph: Graph, wiring: Wiring, end: int) -> bool:
    """False if the end would close a loop with those that have its label."""
    node = _node_of(graph, end)
    for i in range(2 * graph.at[node], 2 * graph.at[node + 1]):
        other = 2 * signed(graph.out[i >> 1]) ^ 3 * (i & 1)
        if wiring.joined[other] & (wiring.label[other] == wiring.label[end]):
            return _unite(wiring, end >> 1, other >> 1)
    wiring.joined[end] = True
    return True


@inlined
def _unite(wiring: Wiring, one: int, other: int) -> bool:
    """Two trees make one if they have a single passive node in common."""
    low, high = _root(wiring, one), _root(wiring, other)
    low, high, common = min(low, high), max(low, high), 0
    for word in range(wiring.touched.shape[1]):
        common += count_bits(wiring.touched[low, word] & wiring.touched[high, word])
    if common != 1 or low == high:
        return False
    wiring.owner[high] = low
    for word in range(wiring.touched.shape[1]):
        wiring.touched[low, word] |= wiring.touched[high, word]
    return True


@inlined
def _root(wiring: Wiring, fibre: int) -> int:
    while wiring.owner[fibre] != fibre:
        wiring.owner[fibre] = wiring.owner[wiring.owner[fibre]]
        fibre = wiring.owner[fibre]
    return fibre


@inlined
def _relabel(wiring: Wiring, end: int, label: int) -> None:
    if not wiring.built[end >> 1]:
        wiring.label[end] = label
        if wiring.tied[end >> 2]:
            wiring.label[end ^ 3] = label


@inlined
def _node_of(graph: Graph, end: int) -> int:
    return signed(graph.head[(end >> 1) ^ 1 ^ (end & 1)])


@inlined
def _any_end(graph: Graph, node: int, dice: Array) -> int:
    fibre = graph.out[graph.at[node] + below(dice, graph.at[node + 1] - graph.at[node])]
    return 2 * signed(fibre) ^ 3 * below(dice, 2)
