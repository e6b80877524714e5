"""A clique that every single tree has, whatever its shape."""

from math import comb

import networkx as nx
import numpy as np

from optimizer.solver.engine.instance import Instance, Numbers

_SPARSE = 10
"""Where fewer than one in so many pairs have traffic, the bound is nil, and slow to work out."""


def one_tree_bound(instance: Instance) -> int:
    """Holds only where the limit is one tree.

    Take nodes that two-way traffic joins, and a path through their tree. One direction of every
    pair is in a clique, unless both nodes lie in one branch off the path, or one is its foot.
    """
    keys = np.sort(instance.pair_ends, axis=0).T @ (instance.nodes, 1)
    couples, couple, ways = np.unique(keys, return_inverse=True, return_counts=True)
    low, high = np.divmod(couples, instance.nodes)
    joined = nx.utils.UnionFind()
    for a, b in zip(low[ways == 2].tolist(), high[ways == 2].tolist(), strict=True):
        joined.union(a, b)
    nodes = list(max(joined.to_sets(), key=len, default=()))
    inside = np.isin(low, nodes) & np.isin(high, nodes)
    both_ways = np.sort(np.bincount(couple, instance.counts).astype(np.int64)[inside])
    if len(both_ways) <= comb(len(nodes), 2) // _SPARSE:
        return 0
    return -(-int(both_ways[: max(0, len(both_ways) - _most_pairs_lost(len(nodes)))].sum()) // 2)


def _most_pairs_lost(nodes: int) -> int:
    """The path runs from the centroid into its two largest branches, and on into the largest."""
    lost = np.zeros(nodes // 2 + 2, np.int64)
    most = 0
    for size in range(1, nodes // 2 + 1):
        on = np.arange(1, size)
        lost[size] = (lost[on] + _lost_at_foot(size - on, on)).max(initial=0)
        smaller = np.arange(1, size + 1)
        beside = lost[smaller] + _lost_at_foot(nodes - size - smaller, smaller)
        most = max(most, int(lost[size] + beside.max()))
    return most


def _lost_at_foot(nodes: Numbers, largest: Numbers) -> Numbers:
    """Of nodes at and off one node of the path, in branches of at most `largest`. The foot may be
    one of them or not."""

    def in_branches(count: Numbers, foot: int) -> Numbers:
        full, rest = np.divmod(count, largest)
        return full * _couples(largest + foot) + _couples(rest + foot)

    return np.maximum(in_branches(nodes, 0), in_branches(np.maximum(0, nodes - 1), 1))


def _couples(nodes: Numbers) -> Numbers:
    return nodes * (nodes - 1) // 2
