"""Bounds from the load on fibres and nodes, whatever the routes.

Give each fibre and each node a toll. Every request pays at least its cheapest route, and one
wavelength can pay only so much. An LP over shortest-path trees finds good tolls; the bound is then
worked out from them in integers.
"""

import heapq
from collections import defaultdict
from contextlib import suppress

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.bounds.backups import cheapest_two
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.lp import solve_lp

_SCALE = 1 << 30
_PASSING_PER_TREE = 2


def node_cut_bound(instance: Instance) -> int:
    """A node's own requests share its fibres."""
    fibres = np.maximum(1, [len(leaving) for leaving in instance.leaving])
    requests = [np.bincount(end, instance.counts, instance.nodes) for end in instance.pair_ends]
    return int((-(-np.array(requests, np.int64) // fibres)).max(initial=0))


class FlowLp:
    """A resource is a fibre or, after them, the way through a node. With `backups`, each request
    that can be protected takes two link-disjoint routes."""

    def __init__(self, instance: Instance, backups: bool = False) -> None:
        self._instance = instance
        doubled = np.flatnonzero(instance.doubled & backups).tolist()
        self._doubled = {instance.pairs[pair] for pair in doubled}
        self._asked: dict[int, dict[int, int]] = defaultdict(dict)
        for (source, target), count in zip(instance.pairs, instance.counts, strict=True):
            self._asked[source][target] = count
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        self._wavelengths = solver.NumVar(0, solver.infinity(), "")
        solver.Minimize(self._wavelengths)
        self._mixes = {source: solver.Constraint(1, 1) for source in self._asked}
        self._limits = [solver.Constraint() for _ in range(instance.fibres + instance.nodes)]
        self._capacity = [0] * len(self._limits)
        self._known: set[tuple[int, frozenset[tuple[int, int]]]] = set()
        self._bound = node_cut_bound(instance)
        for fibre in range(instance.fibres):
            self._limit(fibre, 1)
        self._centre = [1 / instance.fibres * capacity for capacity in self._capacity]
        self._best = 0.0

    def limit_transit(self) -> bool:
        """From now on the bound holds for filterless designs alone. False if nothing changes."""
        instance = self._instance
        for node, fibres in enumerate(instance.leaving):
            if _PASSING_PER_TREE * instance.trees < len(fibres):
                self._limit(instance.fibres + node, _PASSING_PER_TREE * instance.trees)
        return any(self._capacity[instance.fibres :])

    def solve(self, clock: Clock) -> int:
        """The best bound so far."""
        with suppress(OutOfTimeError):
            self._generate(clock)
        return self._bound

    def _generate(self, clock: Clock) -> None:
        solver = self._solver
        if not self._best:
            self._price(self._centre, clock)
        while solve_lp(solver, clock):
            if solver.Objective().Value() <= self._bound + 1e-6:
                break
            tolls = [max(0.0, -row.dual_value()) for row in self._limits]
            steady = [0.2 * new + 0.8 * old for new, old in zip(tolls, self._centre, strict=True)]
            if not self._price(steady, clock) | self._price(tolls, clock):
                break

    def _limit(self, resource: int, capacity: int) -> None:
        self._capacity[resource] = capacity
        self._limits[resource].SetUb(0)
        self._limits[resource].SetCoefficient(self._wavelengths, -capacity)

    def _price(self, point: list[float], clock: Clock) -> bool:
        """Routes every source along its cheapest tree, and tells whether any tree is new."""
        tolls = [
            round(_SCALE * toll) * (most > 0)
            for toll, most in zip(point, self._capacity, strict=True)
        ]
        paid, known = 0, len(self._known)
        for source in in_time(self._asked, clock):
            loads = self._cheapest_loads(source, tolls)
            paid += sum(tolls[resource] * load for resource, load in loads.items())
            if (column := (source, frozenset(loads.items()))) not in self._known:
                self._known.add(column)
                share = self._solver.NumVar(0, self._solver.infinity(), "")
                self._mixes[source].SetCoefficient(share, 1)
                for resource, load in loads.items():
                    self._limits[resource].SetCoefficient(share, load)
        affordable = sum(toll * most for toll, most in zip(tolls, self._capacity, strict=True))
        if affordable and paid / affordable > self._best:
            self._best, self._centre = paid / affordable, point
            self._bound = max(self._bound, -(-paid // affordable))
        return len(self._known) > known

    def _cheapest_loads(self, source: int, tolls: list[int]) -> dict[int, int]:
        instance = self._instance
        arrival: dict[int, int] = {}
        paid: dict[int, int] = {}
        queue = [(0, 0, source, -1)]
        while queue:
            toll, hops, node, fibre = heapq.heappop(queue)
            if node not in arrival:
                arrival[node], paid[node] = fibre, toll
                toll += tolls[instance.fibres + node] if hops else 0
                for f in instance.leaving[node]:
                    if instance.head[f] not in arrival:
                        heapq.heappush(queue, (toll + tolls[f], hops + 1, instance.head[f], f))
        loads, passing = defaultdict[int, int](int), [0] * instance.nodes
        asked = dict(self._asked[source])
        for target in [each for each in asked if (source, each) in self._doubled]:
            first, requests = [arrival[target]], asked.pop(target)
            while (fibre := arrival[instance.tail[first[0]]]) >= 0:
                first.insert(0, fibre)
            for fibre in cheapest_two(instance, tolls, paid, first):
                loads[fibre] += requests
        for node, fibre in reversed(arrival.items()):
            if node != source and (arriving := passing[node] + asked.get(node, 0)):
                loads[fibre] += arriving
                passing[instance.tail[fibre]] += arriving
                if passing[node]:
                    loads[instance.fibres + node] = passing[node]
        return loads
