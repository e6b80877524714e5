"""Proofs about designs that protect all that can be protected."""

import heapq
from collections.abc import Sequence

from optimizer.solver.engine.instance import Instance


def cheapest_two(
    instance: Instance, tolls: Sequence[int], paid: dict[int, int], first: list[int]
) -> list[int]:
    """The fibres of the two link-disjoint routes with the least tolls, by Suurballe's method.

    `first` is a cheapest route, and `paid` the least tolls from its source to each node. The second
    may run back along the first, which takes those links out of both.
    """
    source, target, taken = instance.tail[first[0]], instance.head[first[-1]], set(first)
    arrival: dict[int, int] = {}
    queue = [(0, source, -1)]
    while target not in arrival:
        toll, node, fibre = heapq.heappop(queue)
        if node not in arrival:
            arrival[node] = fibre
            for f in instance.leaving[node]:
                if (head := instance.head[f]) not in arrival and f not in taken:
                    more = 0 if f ^ 1 in taken else tolls[f] + paid[node] - paid[head]
                    heapq.heappush(queue, (toll + more, head, f))
    while (fibre := arrival[target]) >= 0:
        taken ^= {fibre ^ 1} if fibre ^ 1 in taken else {fibre}
        target = instance.tail[fibre]
    return list(taken)


def needs_a_roadm(instance: Instance) -> bool:
    """Whether the links are too few for passive trees to protect a node that has only two."""
    if instance.fibres >= 4 * (instance.nodes - 1):
        return False
    protected = [0] * instance.nodes
    for (source, target), doubled in zip(instance.pairs, instance.doubled.tolist(), strict=True):
        protected[source] += doubled
        protected[target] += doubled
    return any(
        len(leaving) == 2 and pairs == 2 * (instance.nodes - 1)
        for leaving, pairs in zip(instance.leaving, protected, strict=True)
    )
