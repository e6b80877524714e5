"""One subnetwork as the solvers see it: its routes, and what lights what."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from optimizer.engine.instance import Instance


class Tree:
    """Fibres whose links have no cycle.

    Two requests on it clash exactly when the last fibre of one is in the flood of the other's
    first fibre, so those two fibres stand for a route.
    """

    def __init__(self, instance: Instance, fibres: Iterable[int]) -> None:
        self.instance = instance
        self.fibres = tuple(sorted(fibres))
        leaving = defaultdict(list)
        for fibre in self.fibres:
            leaving[instance.tail[fibre]].append(fibre)
        self.onward = {
            fibre: [f for f in leaving[instance.head[fibre]] if f != fibre ^ 1]
            for fibre in self.fibres
        }

    @cached_property
    def floods(self) -> dict[int, dict[int, int]]:
        """For each first fibre, every fibre that it lights and the one that feeds it (or -1),
        nearest first."""
        floods = {}
        for first in self.fibres:
            feeder, front = {first: -1}, [first]
            for fibre in front:
                front += self.onward[fibre]
                feeder.update(dict.fromkeys(self.onward[fibre], fibre))
            floods[first] = feeder
        return floods

    @cached_property
    def ends(self) -> dict[int, tuple[int, int]]:
        """The first and last fibre of each pair that has a route within the reach."""
        instance, ends = self.instance, {}
        for first, flood in self.floods.items():
            km = {-1: 0.0}
            for last, feeder in flood.items():
                km[last] = km[feeder] + instance.km[last]
                pair = instance.pair_number.get((instance.tail[first], instance.head[last]))
                if pair is not None and km[last] <= instance.reach:
                    ends[pair] = first, last
        return ends

    def route(self, pair: int) -> list[int]:
        first, fibre = self.ends[pair]
        route = []
        while fibre >= 0:
            route.append(fibre)
            fibre = self.floods[first][fibre]
        return route[::-1]

    def waste(self, pair: int) -> int:
        """The fibres that the pair's light reaches beside its route."""
        return len(self.floods[self.ends[pair][0]]) - len(self.route(pair))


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
