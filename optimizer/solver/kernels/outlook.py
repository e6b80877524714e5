"""What a growing tree routes, and what it and later trees still might. Sets of nodes are words.

The branch and bound spends most of its time here, so the sets are widened a block at a time.
"""

import numpy as np

from optimizer.solver.kernels.bits import BLOCK, Array, lowest_bit, relay
from optimizer.solver.kernels.cache import inlined
from optimizer.solver.kernels.forest import FREE
from optimizer.solver.kernels.grove import NONE, Grove

OPEN, MIGHT, LATER, TWO_WAY, _ENDS = range(5)


def make_reaches(nodes: int) -> Array:
    """By source: the nodes along OPEN fibres, those that the growing tree MIGHT yet route, those
    that a LATER tree might, and those along links that are free and TWO_WAY."""
    return np.zeros((5, -(-nodes // BLOCK) * BLOCK), np.int64)


@inlined
def note_routes(grove: Grove, routed: Array, first: int, leaf: int) -> int:
    """`routed` holds by source for the places from `first` up to `leaf`, and perhaps for more.
    Makes it hold for just those and the leaf, and returns their nodes."""
    inside, new, targets = 0, grove.node[leaf], 0
    for place in range(first, leaf):
        inside |= 1 << grove.node[place]
    for source in range(routed.size):
        routed[source] &= inside & -(inside >> source & 1)
    for place in range(first, leaf):
        node = grove.node[place]
        routed[node] |= _routes(grove, place, new) << new
        targets |= _routes(grove, leaf, node) << node
    routed[new] = targets
    return inside | 1 << new


@inlined
def _routes(grove: Grove, place: int, node: int) -> int:
    near = grove.length[place, node] <= grove.reach
    return np.int64((grove.first[place, node] != NONE) & near)  # type: ignore[return-value]


@inlined
def is_open(grove: Grove, banned: Array, inside: int, link: int) -> int:
    """Whether the growing tree could still take the link's free fibres."""
    return ~(banned[link] | inside >> grove.head[2 * link] & inside >> grove.head[2 * link + 1]) & 1


@inlined
def foresee(
    grove: Grove, reaches: Array, routed: Array, banned: Array, inside: int, is_last: bool
) -> None:
    """A path that leaves the tree cannot come back to it."""
    nodes, touched = routed.size, 0
    for row in range(4):
        for node in range(nodes):
            reaches[row, node] = 0
    for link in range(banned.size):
        head, tail = grove.head[2 * link], grove.head[2 * link + 1]
        there, back = np.int64(grove.owner[2 * link] == FREE), grove.owner[2 * link + 1] == FREE
        usable = is_open(grove, banned, inside, link)
        reaches[LATER, tail] |= (there & (not is_last)) << head
        reaches[LATER, head] |= (np.int64(back) & (not is_last)) << tail
        reaches[OPEN, tail] |= (there & usable) << head
        reaches[OPEN, head] |= (back & usable) << tail
        reaches[TWO_WAY, tail] |= (there & back) << head
        reaches[TWO_WAY, head] |= (there & back) << tail
        touched |= (1 << head | 1 << tail) & -((there | back) & usable)
    for node in range(nodes * (inside != 0 and touched & inside == 0)):
        reaches[OPEN, node] = 0
    for via in range(nodes):
        _widen(reaches, OPEN, OPEN, via, reaches[OPEN, via] & (inside >> via & 1) - 1)
        _widen(reaches, LATER, LATER, via, reaches[LATER, via])
        _widen(reaches, TWO_WAY, TWO_WAY, via, reaches[TWO_WAY, via])
    for node in range(nodes):
        within = -(inside >> node & 1)
        reaches[MIGHT, node] = routed[node] | reaches[OPEN, node] & ~within
        reaches[_ENDS, node] = routed[node] | (1 << node | reaches[OPEN, node] & ~within) & inside
    left = inside
    while left:
        via, left = lowest_bit(left), left & left - 1
        _widen(reaches, MIGHT, _ENDS, via, reaches[OPEN, via] & ~inside)
    left = inside
    for node in range(nodes):
        reaches[_ENDS, node] &= (inside >> node & 1) - 1
    while left:
        via, left = lowest_bit(left), left & left - 1
        _widen(reaches, MIGHT, _ENDS, via, reaches[MIGHT, via])


@inlined
def _widen(reaches: Array, row: int, by: int, via: int, more: int) -> None:
    """Adds `more` to each set of the row whose source has `via` in the other."""
    width = reaches.shape[1]
    for at in range(0, width, BLOCK):
        relay(reaches, row * width + at, reaches, by * width + at, via, more)


@inlined
def bar_returns(reaches: Array, wanted: Array, served: Array) -> None:
    """If the last tree must route a pair, only the same links can route its reverse there."""
    for source in range(wanted.size):
        left = wanted[source] & ~served[source] & ~reaches[MIGHT, source]
        one_way = left & ~reaches[TWO_WAY, source]
        while one_way:
            reaches[LATER, lowest_bit(one_way)] &= ~(1 << source)
            one_way &= one_way - 1
