"""Wavelengths for a filtered network, where lightpaths clash only if their routes share a fibre."""

import random
from collections import deque
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.solver.engine.clock import Clock
from optimizer.solver.filtered.balancing import Route, Routing

_MOST_ROUTES = 8
_PATIENCE = 100
"""Placements per request that one attempt to save a wavelength may take."""


class Placement(NamedTuple):
    pair: int
    route: Route
    colour: int


def first_fit(routing: Routing, clock: Clock) -> list[Placement] | None:
    """Gives the lowest free colour, first to the routes that meet the most load."""
    taken = [0] * len(routing.load)
    used = [(p, r, n) for p, routes in enumerate(routing.routes) for r, n in routes.items() if n]
    used.sort(key=lambda entry: -sum(routing.load[fibre] for fibre in entry[1]))
    placements = []
    for pair, route, count in used:
        if clock.expired:
            return None
        mask = 0
        for fibre in route:
            mask |= taken[fibre]
        before = mask
        for _ in range(count):
            grown = mask | (mask + 1)
            placements.append(Placement(pair, route, (grown ^ mask).bit_length() - 1))
            mask = grown
        for fibre in route:
            taken[fibre] |= mask ^ before
    return placements


def improve(
    routing: Routing, placements: list[Placement], clock: Clock, seed: int, floor: int
) -> list[Placement]:
    """Empties the last colour, again and again, until `floor` or until that fails."""
    colours = 1 + max(placement.colour for placement in placements)
    if colours <= floor or clock.expired:
        return placements
    board = _Board(routing, placements, colours, seed)
    best = placements
    while board.colours > max(floor, 1) and board.drop_colour(clock):
        best = list(board.placements)
    return best


class _Board:
    """A request with no place takes the route and colour where it evicts the least weight. Those
    that it evicts grow heavier, so the hard ones end up staying."""

    def __init__(
        self, routing: Routing, placements: list[Placement], colours: int, seed: int
    ) -> None:
        self.placements, self.colours = list(placements), colours
        self._routing, self._random = routing, random.Random(seed)
        self._nobody = len(placements)
        # The extra row pads short routes.
        self._holder = np.full((len(routing.load) + 1, colours), self._nobody, np.intp)
        fibres = [fibre for placement in placements for fibre in placement.route]
        hops = [len(placement.route) for placement in placements]
        columns = np.repeat([placement.colour for placement in placements], hops)
        self._holder[fibres, columns] = np.repeat(np.arange(len(placements)), hops)
        self._weight = np.append(np.ones(len(placements)), 0.0)
        self._options: dict[int, tuple[list[Route], NDArray[Any], NDArray[Any]]] = {}

    def drop_colour(self, clock: Clock) -> bool:
        self.colours -= 1
        waiting = deque(sorted(set(self._holder[:, -1].tolist()) - {self._nobody}))
        self._holder = self._holder[:, :-1]
        self._weight[:-1] = 1.0
        for _ in range(_PATIENCE * len(self.placements)):
            if not waiting or clock.expired:
                break
            waiting += self._place(waiting.popleft())
        return not waiting

    def _place(self, request: int) -> list[int]:
        holder, pair = self._holder, self.placements[request].pair
        routes, table, toll = self._options.get(pair) or self._list_options(pair)
        holders = holder[table]
        weights = self._weight[holders]
        weights[1:] *= holders[1:] != holders[:-1]  # One that runs alongside counts once.
        option, colour = divmod(int((weights.sum(0) + toll).argmin()), self.colours)
        evicted = sorted(set(holders[:, option, colour].tolist()) - {self._nobody})
        for other in evicted:
            self._weight[other] += 0.5 + self._random.random()
            for fibre in self.placements[other].route:
                holder[fibre, colour] = self._nobody
        for fibre in routes[option]:
            holder[fibre, colour] = request
        self.placements[request] = Placement(pair, routes[option], colour)
        return evicted

    def _list_options(self, pair: int) -> tuple[list[Route], NDArray[Any], NDArray[Any]]:
        tried, load = self._routing.routes[pair], self._routing.load
        routes = sorted(tried, key=lambda route: (not tried[route], len(route)))[:_MOST_ROUTES]
        table = np.full((max(map(len, routes)), len(routes)), len(load), np.intp)
        for i, route in enumerate(routes):
            table[: len(route), i] = route
        peak = max(load)
        # Among equal evictions, the toll prefers routes that spare the busy fibres.
        toll = np.array([[0.3 * sum((load[f] / peak) ** 4 for f in route)] for route in routes])
        self._options[pair] = routes, table, toll
        return self._options[pair]
