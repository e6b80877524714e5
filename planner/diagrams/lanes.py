"""The curve that each fibre is drawn along. Points are complex numbers, x + yj."""

import math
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
CLEARANCE = 22
"""A link bends rather than pass this close to a node that it does not end at, or to a link."""
FEW_LINKS = 120
"""With more, links avoid only nodes: there is no room to keep them apart, nor time."""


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

    def right_lane(self, offset: float = LANE_OFFSET) -> "Curve":
        start, control, end = (self.heading(t) * 1j * offset for t in (0, 0.5, 1))
        return Curve(self.start + start, self.control + control, self.end + end)

    def _at(self, t: Any) -> Any:
        """For one value of t, or an array of them."""
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end


def route_links(network: Network, nodes: Mapping[str, complex]) -> dict[str, Curve]:
    """Each link's centre line from `a` to `b`. Short links go straight, and long ones give way."""
    places = np.array(list(nodes.values()))
    twins = Counter(frozenset((link.a, link.b)) for link in network.links)
    taken: defaultdict[frozenset[str], set[float]] = defaultdict(set)
    curves: dict[str, Curve] = {}
    for link in sorted(network.links, key=lambda link: abs(nodes[link.a] - nodes[link.b])):
        pair = frozenset((link.a, link.b))
        start, end = (nodes[name] for name in sorted(pair))
        others = places[(places != start) & (places != end)]
        step = 20 if twins[pair] > 1 else 12
        bends = (side * step * size for size in count() for side in (1, -1)[: size + 1])
        free = list(islice((bend for bend in bends if bend not in taken[pair]), 9))
        neighbours = (c for c in curves.values() if {c.start, c.end} & {start, end})
        lines = [c.spots(step=8) for c in neighbours] if len(network.links) <= FEW_LINKS else []
        bend = _clearest(start, end, free, others, np.concatenate([[], *lines]))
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


def _clearest(start: complex, end: complex, bends: list[int], nodes: Spots, lines: Spots) -> int:
    """The bend that best avoids the nodes, and running alongside the lines."""
    best, least = bends[0], math.inf
    for bend in bends:
        cost = abs(bend) / 6
        if cost >= least:
            break
        spots = _bent(start, end, bend).spots(step=8)
        cost += 3 * (CLEARANCE - np.abs(spots[:, None] - nodes).min(initial=CLEARANCE))
        # Links cannot help meeting at their ends.
        between = np.abs(spots[5:-5, None] - lines).min(axis=1, initial=CLEARANCE)
        cost += 2 * (1 - between / CLEARANCE).sum()
        if cost < least:
            best, least = bend, cost
    return best
