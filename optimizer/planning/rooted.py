"""Subnetworks as rooted trees, in which many routes are worked out at once from their two ends."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Subnetwork

Numbers = NDArray[np.integer]
Spelling = TypeVar("Spelling", str, tuple[str, ...])


class RootedTrees:
    """A *stop* is one node in one subnetwork. Stops are numbered, each after its parent.

    Fibres are numbered in the order in which the subnetworks list them. A route is given by the
    numbers of its first and last fibre, since a tree has one way between them.
    """

    def __init__(self, subnetworks: Sequence[Subnetwork]) -> None:
        self.fibres = [fibre for tree in subnetworks for fibre in tree.fibres]
        self.owners = [tree.id for tree in subnetworks for _ in tree.fibres]
        stops: dict[tuple[int, str], int] = {}
        self._parents: list[int] = []
        depths: list[int] = []
        for tree in subnetworks:
            for node, parent in _from_the_roots(tree):
                stops[tree.id, node] = len(stops)
                self._parents.append(stops[tree.id, parent])
                depths.append(0 if node == parent else depths[self._parents[-1]] + 1)
        self.nodes = [node for _, node in stops]
        self._depths = np.array(depths, np.int32)
        owned = list(zip(self.owners, self.fibres, strict=True))
        self.tails = np.array([stops[owner, fibre.tail] for owner, fibre in owned], np.int32)
        self.heads = np.array([stops[owner, fibre.head] for owner, fibre in owned], np.int32)

    @cached_property
    def downstream(self) -> list[tuple[int, int, int]]:
        """Each fibre's number, tail and head, after those of all fibres whose light reaches it."""
        rising = self.heads < self.tails
        order = np.argsort(np.where(rising, -self.tails, self.heads))
        columns = order, self.tails[order], self.heads[order]
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def totals(
        self, weights: Sequence[float], first: Numbers, last: Numbers
    ) -> NDArray[np.float64]:
        """For each route, the sum of its fibres' weights."""
        steps = np.zeros((len(self.nodes), 2))  # From a stop up to its parent, and back down.
        steps[np.maximum(self.tails, self.heads), (self.tails < self.heads).astype(int)] = weights
        for stop, parent in enumerate(self._parents):
            if stop != parent:
                steps[stop] += steps[parent]
        up, down = steps.T
        source, turn, target = self._corners(first, last)
        return (up[source] - up[turn]) + (down[target] - down[turn])

    def routes(
        self, first: Numbers, last: Numbers, spell: Callable[[str], Spelling]
    ) -> list[Spelling]:
        """Each route's nodes, joined. `spell` gives one letter for a node, or a tuple of one."""
        up: list[Spelling] = []
        for stop, (node, parent) in enumerate(zip(self.nodes, self._parents, strict=True)):
            up.append(spell(node) if stop == parent else spell(node) + up[parent])
        down = [way[::-1] for way in up]
        _, once, alike = np.unique(
            first.astype(np.int64) * len(self.fibres) + last, return_index=True, return_inverse=True
        )
        source, turn, target = self._corners(first[once], last[once])
        columns = source, self._depths[source] - self._depths[turn], target, self._depths[turn]
        distinct = [
            up[start][:rise] + down[end][depth:]
            for start, rise, end, depth in zip(*(each.tolist() for each in columns), strict=True)
        ]
        return [distinct[index] for index in alike.tolist()]

    def _corners(self, first: Numbers, last: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """Each route's source, its stop nearest the root, and its target."""
        source, target = self.tails[first], self.heads[last]
        deeper, other = np.maximum(source, target), np.minimum(source, target)
        rise = self._depths[deeper] - self._depths[other]
        for power, ancestors in enumerate(self._ancestors):
            deeper = np.where(rise >> power & 1, ancestors[deeper], deeper)
        for ancestors in reversed(self._ancestors):
            above, above_other = ancestors[deeper], ancestors[other]
            apart = above != above_other
            deeper, other = np.where(apart, above, deeper), np.where(apart, above_other, other)
        return source, np.where(deeper == other, deeper, self._ancestors[0][deeper]), target

    @cached_property
    def _ancestors(self) -> list[Numbers]:
        """Of each stop, 1, 2, 4, … steps up. A root is its own."""
        ancestors: list[Numbers] = [np.array(self._parents, np.int32)]
        while 1 << len(ancestors) <= self._depths.max(initial=0):
            ancestors.append(ancestors[-1][ancestors[-1]])
        return ancestors


def _from_the_roots(tree: Subnetwork) -> Iterator[tuple[str, str]]:
    """Each node with its parent, breadth first."""
    neighbours = defaultdict(list)
    for fibre in tree.fibres:
        neighbours[fibre.tail].append(fibre.head)
        neighbours[fibre.head].append(fibre.tail)
    parents: dict[str, str] = {}
    for root in neighbours:
        if root not in parents:
            parents[root], queue = root, [root]
            for node in queue:
                children = {other: node for other in neighbours[node] if other not in parents}
                parents |= children
                queue += children
    yield from parents.items()
