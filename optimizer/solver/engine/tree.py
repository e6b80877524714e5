"""One subnetwork as the solvers see it: its routes, and what lights what."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance, Numbers

_NO_FIBRE = -1


class Routes(NamedTuple):
    """An entry for each pair that a tree routes within the reach, in the order of the pairs.

    Two requests on a tree clash exactly when the last fibre of one is in the flood of the other's
    first fibre, so those two fibres stand for a route.
    """

    pair: Numbers
    first: Numbers
    last: Numbers
    hops: Numbers
    source: Numbers
    turn: Numbers
    """The place on the route that is nearest to the root."""
    target: Numbers


class Tree:
    """Fibres whose links hang together and have no cycle.

    A place is a node's number in preorder, so a branch is a range of places. That keeps the work
    for all routes together from growing with their length.
    """

    def __init__(self, instance: Instance, fibres: Iterable[int]) -> None:
        self.instance = instance
        self.fibres = tuple(sorted(fibres))
        self._floods: dict[int, list[int]] = {}
        self._owned = set(self.fibres)
        self._links: dict[int, list[int]] = defaultdict(list)
        for fibre in sorted({fibre ^ side for fibre in self.fibres for side in (0, 1)}):
            self._links[instance.tail[fibre]].append(fibre)
        self._nodes: list[int] = []
        self._parent: list[int] = []
        self._arrival: list[int] = []
        """By place, the fibre from its parent, whoever owns it."""
        stack = [(instance.tail[fibre], 0, _NO_FIBRE) for fibre in self.fibres[:1]]
        while stack:
            node, parent, arrival = stack.pop()
            place = len(self._nodes)
            stack += ((instance.head[f], place, f) for f in self._links[node] if f != arrival ^ 1)
            self._nodes.append(node)
            self._parent.append(parent)
            self._arrival.append(arrival)

    def flood(self, first: int) -> list[int]:
        """Every fibre that `first` lights, nearest first."""
        if first not in self._floods:
            lit, head = [first], self.instance.head
            for fibre in lit:
                lit += (f for f in self._links[head[fibre]] if f in self._owned and f != fibre ^ 1)
            self._floods[first] = lit
        return self._floods[first]

    @cached_property
    def flood_sizes(self) -> dict[int, int]:
        sizes, lit = {}, [0] * len(self._nodes)
        for place in range(len(self._nodes) - 1, 0, -1):
            if (down := self._arrival[place]) in self._owned:
                sizes[down] = 1 + lit[place]
                lit[self._parent[place]] += sizes[down]
        for place, down in enumerate(self._arrival):
            if down ^ 1 in self._owned:
                sizes[down ^ 1] = 1 + lit[self._parent[place]] - sizes.get(down, 0)
                lit[place] += sizes[down ^ 1]
        return sizes

    @cached_property
    def routes(self) -> Routes:
        instance, arrival = self.instance, np.array(self._arrival, np.intp)
        place = np.full(instance.nodes, -1)
        place[self._nodes] = range(len(self._nodes))
        ends = place[instance.pair_ends]
        pair = np.flatnonzero((ends >= 0).all(axis=0))
        source, target = ends[:, pair]
        rise, fall = self._side(source, target), self._side(target, source)
        turn = np.where(self._holds(source, target), source, np.array(self._parent, np.intp)[rise])
        hops, km, missing_up, missing_down = self._from_root
        routes = Routes(
            pair,
            np.where(turn == source, arrival[fall], arrival[source] ^ 1),
            np.where(turn == target, arrival[rise] ^ 1, arrival[target]),
            (hops[source] + hops[target] - 2 * hops[turn]).astype(np.intp),
            *(source, turn, target),
        )
        usable = (km[source] - km[turn]) + (km[target] - km[turn]) <= instance.reach
        usable &= missing_up[source] == missing_up[turn]
        usable &= missing_down[target] == missing_down[turn]
        return Routes(*(column[usable] for column in routes))

    @cached_property
    def ends(self) -> dict[int, tuple[int, int]]:
        """The first and last fibre of each pair's route."""
        pair, first, last = (column.tolist() for column in self.routes[:3])
        return dict(zip(pair, zip(first, last, strict=True), strict=True))

    @cached_property
    def waste(self) -> Numbers:
        """For each route, the fibres that its light reaches beside it."""
        sizes = np.zeros(self.instance.fibres, np.intp)
        sizes[list(self.flood_sizes)] = list(self.flood_sizes.values())
        return sizes[self.routes.first] - self.routes.hops

    def loads(self, requests: Numbers) -> dict[int, int]:
        """The requests on each fibre that has any, given those on each route."""
        routes, loads = self.routes, dict[int, int]()
        turning = np.bincount(routes.turn, requests, len(self._nodes))
        for side, end in enumerate((routes.target, routes.source)):
            sums = np.append(0, np.cumsum(np.bincount(end, requests, len(turning)) - turning))
            crossing = (sums[self._past] - sums[:-1]).astype(np.intp).tolist()
            loads |= {f ^ side: n for f, n in zip(self._arrival, crossing, strict=True) if n}
        return loads

    def named_routes(self, chosen: Numbers) -> Iterator[tuple[str, ...]]:
        """The nodes of the chosen routes."""
        names, lines = self.instance.names, list[tuple[str, ...]]()
        for node, parent in zip(self._nodes, self._parent, strict=True):
            lines.append((*lines[parent], names[node]) if lines else (names[node],))
        for source, turn, target in np.array(self.routes[4:])[:, chosen].T.tolist():
            shared = len(lines[turn]) - 1
            yield lines[source][:shared:-1] + lines[target][shared:]

    @cached_property
    def _past(self) -> Numbers:
        """By place, the first place after its branch."""
        past = list(range(1, len(self._nodes) + 1))
        for place in range(len(past) - 1, 0, -1):
            past[self._parent[place]] = max(past[self._parent[place]], past[place])
        return np.array(past, np.intp)

    @cached_property
    def _from_root(self) -> Numbers:
        """By place, the hops and km from the root, and the fibres lacking up and down."""
        sums = [(0, 0.0, 0, 0)] * len(self._nodes)
        for place, down in list(enumerate(self._arrival))[1:]:
            hops, km, up_gaps, down_gaps = sums[self._parent[place]]
            sums[place] = (
                hops + 1,
                km + self.instance.km[down],
                up_gaps + (down ^ 1 not in self._owned),
                down_gaps + (down not in self._owned),
            )
        return np.array(sums).reshape(-1, 4).T

    def _holds(self, branch: Numbers, place: Numbers) -> Numbers:
        return (branch <= place) & (place < self._past[branch])

    def _side(self, place: Numbers, other: Numbers) -> Numbers:
        """The largest branch that holds each place and not the other, by ever shorter jumps."""
        jumps = [np.array(self._parent, np.intp)]
        while jumps[-1].any():
            jumps.append(jumps[-1][jumps[-1]])
        for jump in reversed(jumps):
            place = np.where(self._holds(jump[place], other), place, jump[place])
        return place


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
