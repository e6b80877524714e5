"""Which nodes a lone lightpath can reach through ROADMs.

That fibres lead there is not enough. The way may pass a node twice, in two subnetworks, or one
segment may flood another, as on a one-way ring through one ROADM.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from optimizer.design import Design
from optimizer.network import Fibre, Network
from optimizer.wiring import Tracer

_ROUTES_PER_FIBRE = 1, 30
"""One nearly always finds every target. Trying all could take exponential time."""


class _Route(NamedTuple):
    """A valid route. Its sets of nodes and of fibres are the bits of integers."""

    km: float
    last: Fibre
    nodes: int
    fibres: int
    flood: int
    """Of its last segment."""
    earlier_floods: int


class RouteSearch:
    def __init__(self, network: Network, wiring: Design, reach_km: float) -> None:
        self._reach_km, self._roadms, self._light = reach_km, set(wiring.roadms), Tracer(wiring)
        self._km = {link.id: link.km or 0.0 for link in network.links}
        self._node = {name: 1 << i for i, name in enumerate(network.names)}
        fibres = [fibre for tree in wiring.subnetworks for fibre in tree.fibres]
        self._bit = {fibre: 1 << i for i, fibre in enumerate(fibres)}
        self._flood = {
            f: sum(map(self._bit.__getitem__, self._light.flood_from(f))) for f in fibres
        }
        self._leaving = defaultdict(list)
        for fibre in fibres:
            self._leaving[fibre.tail].append(fibre)

    def missed(self, source: str, targets: set[str]) -> set[str]:
        """The targets that no valid route reaches. Where there are too many to try, none."""
        left = set(targets)
        for most in _ROUTES_PER_FIBRE:
            if self._strike_off(left, source, most):
                return left
        return set()

    def _strike_off(self, left: set[str], source: str, most: int) -> bool:
        """Takes the nodes reached out of `left`, and tells whether no route could reach more."""
        queue = [
            _Route(km, f, self._node[source] | self._node[f.head], self._bit[f], self._flood[f], 0)
            for f in self._leaving[source]
            if (km := self._km[f.link]) <= self._reach_km
        ]
        heapify(queue)
        tried = Counter[Fibre]()
        while queue and left:
            route = heappop(queue)
            left.discard(route.last.head)
            tried[route.last] += 1
            if tried[route.last] <= most:
                for longer in self._extensions(route):
                    heappush(queue, longer)
        return not left or max(tried.values(), default=0) <= most

    def _extensions(self, route: _Route) -> list[_Route]:
        node, found = route.last.head, []
        switched = node in self._roadms
        earlier = route.earlier_floods | route.flood if switched else route.earlier_floods
        for fibre in self._leaving[node] if switched else self._light.onward(route.last):
            km, bit, head = (
                route.km + self._km[fibre.link],
                self._bit[fibre],
                self._node[fibre.head],
            )
            flood = self._flood[fibre] if switched else route.flood
            clashes = bit & earlier or (switched and flood & route.fibres)
            if km <= self._reach_km and not (clashes or route.nodes & head):
                nodes, fibres = route.nodes | head, route.fibres | bit
                found.append(_Route(km, fibre, nodes, fibres, flood, earlier))
        return found
