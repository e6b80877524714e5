"""One subnetwork as the solvers see it: its routes, and what lights what."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.design import Subnetwork
from optimizer.planning.rooted import Numbers, RootedTrees
from optimizer.solver.engine.instance import Instance


class Routes(NamedTuple):
    """An entry for each pair that a tree routes within the reach, in the order of the pairs.

    Two requests on a tree clash exactly when the last fibre of one is in the flood of the other's
    first fibre, so those two fibres stand for a route.
    """

    pair: Numbers
    first: Numbers
    last: Numbers
    hops: Numbers


class Tree:
    """Fibres whose links hang together and have no cycle."""

    def __init__(self, instance: Instance, fibres: Iterable[int]) -> None:
        self.instance = instance
        self.fibres = tuple(sorted(fibres))
        self._floods: dict[int, list[int]] = {}
        self._leaving = defaultdict(list)
        for fibre in self.fibres:
            self._leaving[instance.tail[fibre]].append(fibre)

    def flood(self, first: int) -> list[int]:
        """Every fibre that `first` lights, nearest first."""
        if first not in self._floods:
            self._floods[first] = lit = [first]
            for fibre in lit:
                lit += (f for f in self._leaving[self.instance.head[fibre]] if f != fibre ^ 1)
        return self._floods[first]

    @cached_property
    def flood_sizes(self) -> Numbers:
        """By fibre of the instance."""
        sizes, lit = np.zeros(self.instance.fibres, np.intp), Counter[int]()
        for index, tail, head in reversed(self._rooted.downstream):
            fibre = self.fibres[index]
            sizes[fibre] = size = 1 + lit[head] - sizes[fibre ^ 1]
            lit[tail] += size
        return sizes

    @cached_property
    def routes(self) -> Routes:
        instance, nodes, fibres = self.instance, self._rooted.nodes, np.array(self.fibres, np.intp)
        stop = np.full(instance.nodes, -1)
        stop[[instance.number[node] for node in nodes]] = range(len(nodes))
        ends = stop[instance.pair_ends]
        pair = np.flatnonzero((ends >= 0).all(axis=0))
        source, target = ends[:, pair]
        first, last, hops, km = self._rooted.between(
            source, target, [instance.km[f] for f in fibres]
        )
        usable = np.isfinite(km) & (km <= instance.reach)
        return Routes(pair[usable], fibres[first[usable]], fibres[last[usable]], hops[usable])

    @cached_property
    def ends(self) -> dict[int, tuple[int, int]]:
        """The first and last fibre of each pair's route."""
        pair, first, last = (column.tolist() for column in self.routes[:3])
        return dict(zip(pair, zip(first, last, strict=True), strict=True))

    @cached_property
    def waste(self) -> Numbers:
        """For each route, the fibres that its light reaches beside it."""
        return self.flood_sizes[self.routes.first] - self.routes.hops

    def loads(self, chosen: Numbers) -> dict[int, int]:
        """How many of the chosen routes use each fibre that any of them does."""
        loads = self._rooted.loads(*self._own_ends(chosen)).tolist()
        return {fibre: load for fibre, load in zip(self.fibres, loads, strict=True) if load}

    def named_routes(self, chosen: Numbers) -> list[tuple[str, ...]]:
        """The nodes of the chosen routes."""
        return self._rooted.routes(*self._own_ends(chosen), lambda node: (node,))

    def _own_ends(self, chosen: Numbers) -> tuple[Numbers, Numbers]:
        first, last = np.searchsorted(self.fibres, [self.routes.first, self.routes.last])
        return first[chosen], last[chosen]

    @cached_property
    def _rooted(self) -> RootedTrees:
        return RootedTrees([Subnetwork(0, tuple(self.instance.named[f] for f in self.fibres))])


def connected_parts(instance: Instance, fibres: Iterable[int]) -> list[list[int]]:
    """Splits fibres into the groups whose links hang together."""
    touching = defaultdict(list)
    for fibre in fibres:
        touching[instance.tail[fibre]].append(fibre)
        touching[instance.head[fibre]].append(fibre)
    parts = []
    while touching:
        part: set[int] = set()
        front = [next(iter(touching))]
        for node in front:
            for fibre in touching.pop(node, ()):
                part.add(fibre)
                front += instance.tail[fibre], instance.head[fibre]
        parts.append(sorted(part))
    return parts
