"""Routes for a filtered network that spread the requests evenly over the fibres."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance

Route = tuple[int, ...]

_ROUNDS = 40


class Routing:
    """`routes[pair]` holds every route tried for the pair, with the requests that are on it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.routes: list[dict[Route, int]] = [{} for _ in instance.pairs]
        self.load = [0] * instance.fibres
        self._pairs_from = defaultdict(list)
        for pair, (source, _) in enumerate(instance.pairs):
            self._pairs_from[source].append(pair)

    def start(self, clock: Clock) -> bool:
        """Takes the fewest hops, or the fewest km where that is beyond the reach."""
        instance = self.instance
        for source, pairs in self._pairs_from.items():
            if clock.expired:
                return False
            found = self._cheapest(source, [1.0] * instance.fibres)
            if any(instance.pairs[pair][1] not in found for pair in pairs):
                found = self._cheapest(source, instance.km) | found
            for pair in pairs:
                if (route := found.get(instance.pairs[pair][1])) is None:
                    return False
                self._add(pair, route, instance.counts[pair])
        return True

    def balance(self, clock: Clock, floor: int) -> None:
        """Lowers the sum of exp(steepness × load), which nears the peak load as it steepens."""
        for turn in range(_ROUNDS):
            peak = max(self.load)
            if peak <= floor and turn > 2:
                return
            steepness = min(1.5, (3 + 2 * turn) / peak)
            for source, pairs in self._pairs_from.items():
                if clock.expired:
                    return
                self._reroute(source, pairs, steepness, peak)

    def _reroute(self, source: int, pairs: list[int], steepness: float, peak: int) -> None:
        price = [math.exp(steepness * (load - peak)) for load in self.load]
        cost = price.__getitem__
        found = self._cheapest(source, price)
        for pair in pairs:
            routes = self.routes[pair]
            if fresh := found.get(self.instance.pairs[pair][1]):
                routes.setdefault(fresh, 0)
            if len(routes) == 1:
                continue
            costs = {route: sum(map(cost, route)) for route in routes}
            new = min(costs, key=costs.__getitem__)
            old = max((route for route in routes if routes[route]), key=costs.__getitem__)
            if old == new:
                continue
            left, joined = [f for f in old if f not in new], [f for f in new if f not in old]
            # The sum is least where the two sides cost the same.
            even = math.log(sum(map(cost, left)) / sum(map(cost, joined))) / (2 * steepness)
            if (moved := min(routes[old], round(even))) > 0:
                self._add(pair, old, -moved)
                self._add(pair, new, moved)
                for fibre in left + joined:
                    price[fibre] = math.exp(steepness * (self.load[fibre] - peak))

    def _add(self, pair: int, route: Route, count: int) -> None:
        self.routes[pair][route] = self.routes[pair].get(route, 0) + count
        for fibre in route:
            self.load[fibre] += count

    def _cheapest(self, source: int, price: Sequence[float]) -> dict[int, Route]:
        """A cheap route within the reach to each node. By km it misses none that has one."""
        instance = self.instance
        head, km, reach = instance.head, instance.km, instance.reach
        found: dict[int, Route] = {}
        queue: list[tuple[float, float, int, Route]] = [(0.0, 0.0, source, ())]
        while queue:
            cost, length, node, route = heapq.heappop(queue)
            if node in found:
                continue
            found[node] = route
            for f in instance.leaving[node]:
                if head[f] not in found and length + km[f] <= reach:
                    heapq.heappush(queue, (cost + price[f], length + km[f], head[f], (*route, f)))
        return found
