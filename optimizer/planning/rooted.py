"""Subnetworks as rooted trees, in which many routes are worked out at once from their two ends."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Subnetwork
from optimizer.wiring import Stop, node_of, stops_of

Numbers = NDArray[Any]
Reals = NDArray[np.float64]
Spelling = TypeVar("Spelling", str, tuple[str, ...])


class Ways(NamedTuple):
    first: Numbers
    last: Numbers
    hops: Numbers
    km: Reals


class RootedTrees:
    """A *stop* is one node in one subnetwork. Stops are numbered, each after its parent.

    Fibres are numbered in the order in which the subnetworks list them. A route is given by the
    numbers of its first and last fibre, since a tree has one way between them. A ROADM node has a
    stop for each link, so a route here is one segment of a lightpath.
    """

    def __init__(self, subnetworks: Sequence[Subnetwork], roadms: Collection[str] = ()) -> None:
        self.fibres = [fibre for tree in subnetworks for fibre in tree.fibres]
        self.owners = [tree.id for tree in subnetworks for _ in tree.fibres]
        stops: dict[tuple[int, Stop], int] = {}
        roadms = set(roadms)
        ends = [[stops_of(fibre, roadms) for fibre in tree.fibres] for tree in subnetworks]
        self._parents: list[int] = []
        depths: list[int] = []
        for tree, own in zip(subnetworks, ends, strict=True):
            for node, parent in _from_the_roots(own):
                stops[tree.id, node] = len(stops)
                self._parents.append(stops[tree.id, parent])
                depths.append(0 if node == parent else depths[self._parents[-1]] + 1)
        self.nodes = [node_of(stop) for _, stop in stops]
        self._depths = np.array(depths, np.int32)
        owned = list(zip(self.owners, chain.from_iterable(ends), strict=True))
        self.tails = np.array([stops[owner, tail] for owner, (tail, _) in owned], np.int32)
        self.heads = np.array([stops[owner, head] for owner, (_, head) in owned], np.int32)
        self._steps = np.maximum(self.tails, self.heads), (self.tails < self.heads).astype(np.intp)

    @cached_property
    def downstream(self) -> list[tuple[int, int, int]]:
        """Each fibre's number, tail and head, after those of all fibres whose light reaches it."""
        rising = self.heads < self.tails
        order = np.argsort(np.where(rising, -self.tails, self.heads))
        columns = order, self.tails[order], self.heads[order]
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def between(self, source: Numbers, target: Numbers, km: Sequence[float]) -> Ways:
        """For stops of one subnetwork, two by two. A way that lacks a fibre is infinitely long."""
        corners = source, (turn := self._turn(source, target)), target
        rise, fall = (self._depths[end] - self._depths[turn] for end in (source, target))
        up, down = self._by_stop(range(len(self.fibres))).astype(np.intp).T
        first = np.where(rise, up[source], down[self._climb(target, fall - 1)])
        last = np.where(fall, down[target], up[self._climb(source, rise - 1)])
        whole = self._sum([1] * len(self.fibres), *corners) == rise + fall
        return Ways(first, last, rise + fall, np.where(whole, self._sum(km, *corners), np.inf))

    def totals(self, weights: Sequence[float], first: Numbers, last: Numbers) -> Reals:
        """For each route, the sum of its fibres' weights."""
        return self.summing(first, last)(weights)

    def summing(self, first: Numbers, last: Numbers) -> Callable[[Sequence[float]], Reals]:
        """`totals` of the same routes, for one set of weights after another."""
        corners = self._corners(first, last)
        return lambda weights: self._sum(weights, *corners)

    def loads(self, first: Numbers, last: Numbers) -> Numbers:
        """For each fibre, how many of the routes use it."""
        source, turn, target = (
            np.bincount(stops, minlength=len(self.nodes)) for stops in self._corners(first, last)
        )
        crossing = np.array([source - turn, target - turn]).T
        for stop in range(len(self.nodes) - 1, 0, -1):
            crossing[self._parents[stop]] += crossing[stop] * (stop != self._parents[stop])
        return crossing[self._steps]

    def routes(
        self, first: Numbers, last: Numbers, spell: Callable[[str], Spelling]
    ) -> list[Spelling]:
        """Each route's nodes, joined. `spell` gives one letter for a node, or a tuple of one."""
        return self._joined(first, last, list(map(spell, self.nodes)))

    def links(self, first: Numbers, last: Numbers) -> list[tuple[str, ...]]:
        """Each route's links."""
        above: list[tuple[str, ...]] = [()] * len(self.nodes)
        for stop, fibre in zip(self._steps[0].tolist(), self.fibres, strict=True):
            above[stop] = (fibre.link,)
        return self._joined(first, last, above)

    def _joined(self, first: Numbers, last: Numbers, letters: list[Spelling]) -> list[Spelling]:
        """Each stop has one letter. Where a root has none, they stand for the steps up."""
        up: list[Spelling] = []
        for stop, (letter, parent) in enumerate(zip(letters, self._parents, strict=True)):
            up.append(letter if stop == parent else letter + up[parent])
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
        source, target = self.tails[first], self.heads[last]
        return source, self._turn(source, target), target

    def _turn(self, source: Numbers, target: Numbers) -> Numbers:
        """Each route's stop nearest the root."""
        deeper, other = np.maximum(source, target), np.minimum(source, target)
        deeper = self._climb(deeper, self._depths[deeper] - self._depths[other])
        for ancestors in reversed(self._ancestors):
            above, above_other = ancestors[deeper], ancestors[other]
            apart = above != above_other
            deeper, other = np.where(apart, above, deeper), np.where(apart, above_other, other)
        return np.where(deeper == other, deeper, self._ancestors[0][deeper])

    def _climb(self, stops: Numbers, steps: Numbers) -> Numbers:
        for power, ancestors in enumerate(self._ancestors):
            stops = np.where(steps >> power & 1, ancestors[stops], stops)
        return stops

    def _sum(self, weights: Sequence[float], source: Numbers, turn: Numbers, end: Numbers) -> Reals:
        sums = self._by_stop(weights)
        for ancestors in self._ancestors:  # Each round doubles the steps summed. A root has none.
            sums += sums[ancestors]
        up, down = sums.T
        return (up[source] - up[turn]) + (down[end] - down[turn])

    def _by_stop(self, values: Sequence[float]) -> Reals:
        """The values of the fibre from each stop up to its parent, and of that back down."""
        table = np.zeros((len(self.nodes), 2))
        table[self._steps] = values
        return table

    @cached_property
    def _ancestors(self) -> list[Numbers]:
        """Of each stop, 1, 2, 4, … steps up. A root is its own."""
        ancestors: list[Numbers] = [np.array(self._parents, np.int32)]
        while 1 << len(ancestors) <= self._depths.max(initial=0):
            ancestors.append(ancestors[-1][ancestors[-1]])
        return ancestors


def _from_the_roots(ends: Iterable[tuple[Stop, Stop]]) -> Iterator[tuple[Stop, Stop]]:
    """Each stop with its parent, breadth first."""
    neighbours = defaultdict(list)
    for tail, head in ends:
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    parents: dict[Stop, Stop] = {}
    for root in neighbours:
        if root not in parents:
            parents[root], queue = root, [root]
            for node in queue:
                children = {other: node for other in neighbours[node] if other not in parents}
                parents |= children
                queue += children
    yield from parents.items()
