"""A clique that every single tree has, whatever its shape."""

from math import comb

import networkx as nx

from optimizer.engine.instance import Instance


def one_tree_bound(instance: Instance) -> int:
    """Holds only where the limit is one tree.

    Take nodes that two-way traffic joins, and a path through their tree. One direction of every
    pair is in a clique, unless both nodes lie in one branch off the path, or one is its foot.
    """
    asked = dict(zip(instance.pairs, instance.counts, strict=True))
    two_way = nx.Graph(pair for pair in asked if pair[::-1] in asked)
    nodes: set[int] = max(nx.connected_components(two_way), key=len, default=set())
    both_ways = sorted(
        asked.get((a, b), 0) + asked.get((b, a), 0) for a in nodes for b in nodes if a < b
    )
    return -(-sum(both_ways[: len(both_ways) - _most_pairs_lost(len(nodes))]) // 2)


def _most_pairs_lost(nodes: int) -> int:
    """The path runs from the centroid into its two largest branches, and on into the largest."""
    lost = [0, 0]
    for size in range(2, nodes // 2 + 1):
        lost.append(max(lost[on] + _lost_at_foot(size - on, on) for on in range(1, size)))
    return max(
        (
            lost[larger] + lost[smaller] + _lost_at_foot(nodes - larger - smaller, smaller)
            for larger in range(1, nodes // 2 + 1)
            for smaller in range(1, larger + 1)
        ),
        default=0,
    )


def _lost_at_foot(nodes: int, largest: int) -> int:
    """Of nodes at and off one node of the path, in branches of at most `largest`. The foot may be
    one of them or not."""

    def in_branches(count: int, foot: int) -> int:
        full, rest = divmod(count, largest)
        return full * comb(largest + foot, 2) + comb(rest + foot, 2)

    return max(in_branches(nodes, 0), in_branches(max(0, nodes - 1), 1))
