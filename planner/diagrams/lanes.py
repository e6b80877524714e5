"""The curve that each fibre is drawn along. Points are complex numbers, x + yj."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.network import Fibre, Network

Spots = NDArray[np.complex128]

LANE_OFFSET = 2.8
"""From a link's centre line to each of its fibres."""
CLEARANCE = 15
"""A link bends rather than pass this close to a node that it does not end at."""


@dataclass(frozen=True, slots=True)
class Curve:
    """A quadratic Bézier curve."""

    start: complex
    control: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.control - self.start) + abs(self.end - self.control)

    def at(self, t: float) -> complex:
        return self._at(t)

    def heading(self, t: float) -> complex:
        """The unit tangent; times 1j it points to the right-hand side on the screen."""
        tangent = (1 - t) * (self.control - self.start) + t * (self.end - self.control)
        return tangent / abs(tangent) if tangent else 1

    def spots(self, step: float) -> Spots:
        return self._at(np.linspace(0, 1, int(self.length / step) + 2))

    def reversed(self) -> "Curve":
        return Curve(self.end, self.control, self.start)

    def right_lane(self) -> "Curve":
        start, control, end = (self.heading(t) * 1j * LANE_OFFSET for t in (0, 0.5, 1))
        return Curve(self.start + start, self.control + control, self.end + end)

    def _at(self, t: Any) -> Any:
        """For one value of t, or an array of them."""
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end


def route_links(network: Network, nodes: Mapping[str, complex]) -> dict[str, Curve]:
    """Each link's centre line from `a` to `b`: straight, unless a node or a twin is in the way."""
    places = np.array(list(nodes.values()))
    twins = Counter(frozenset((link.a, link.b)) for link in network.links)
    taken: defaultdict[frozenset[str], set[float]] = defaultdict(set)
    curves = {}
    for link in network.links:
        pair = frozenset((link.a, link.b))
        start, end = (nodes[name] for name in sorted(pair))
        others = places[(places != start) & (places != end)]
        step = 20 if twins[pair] > 1 else 10
        bends = (side * step * size for size in count() for side in (1, -1)[: size + 1])
        free = list(islice((bend for bend in bends if bend not in taken[pair]), 7))
        bend = _clearest(start, end, free, others)
        taken[pair].add(bend)
        curve = _bent(start, end, bend)
        curves[link.id] = curve if link.a == min(pair) else curve.reversed()
    return curves


def fibre_lanes(network: Network, links: Mapping[str, Curve]) -> dict[Fibre, Curve]:
    """Each fibre keeps to the right of its link, like traffic."""
    lanes = {}
    for link in network.links:
        forth, back = link.fibres
        lanes[forth] = links[link.id].right_lane()
        lanes[back] = links[link.id].reversed().right_lane()
    return lanes


def _bent(start: complex, end: complex, bend: float) -> Curve:
    straight = Curve(start, (start + end) / 2, end)
    return Curve(start, straight.control + 2 * bend * 1j * straight.heading(0), end)


def _clearest(start: complex, end: complex, bends: list[int], others: Spots) -> int:
    """The first bend that clears the other nodes, or else the one that comes nearest to it."""
    clearances = {}
    for bend in bends:
        spots = _bent(start, end, bend).spots(step=8)
        clearances[bend] = np.abs(spots[:, None] - others).min(initial=CLEARANCE)
        if clearances[bend] >= CLEARANCE:
            break
    return max(clearances, key=clearances.__getitem__)
