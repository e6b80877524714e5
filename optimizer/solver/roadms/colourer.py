"""Routes and colours for a given wiring."""

import math
from functools import cached_property

import networkx as nx
import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import Layout, Route, routes_of
from optimizer.solver.kernels.bits import Array, words_for
from optimizer.solver.kernels.roadms.anneal import SCALE
from optimizer.solver.kernels.roadms.colour import (
    COLOUR,
    GRAIN,
    ROUTE,
    Rivals,
    first_fit,
    make_board,
    recolour,
)
from optimizer.solver.kernels.roadms.pooling import charge, gather
from optimizer.solver.kernels.roadms.routes import Pool, make_finder, make_pool, survey
from optimizer.solver.kernels.roadms.tolls import UNIT
from optimizer.solver.roadms.wirer import Wirer

_QUANTUM = 10_000_000
_LARGEST_TABLE = 40_000_000
_MOST_FIBRES, _MOST_LOADS = 4000, 100_000_000
"""The kernels' tables grow with the square of the fibres, and with the nodes times the turns."""
_PATIENCE_PER_REQUEST = 200_000
_SHARPNESS, _HOP = 40, 0.1
_ROUNDS, _SPARE_ROUNDS, _JITTER = 14, 5, 0.8
_POOLED_PAIRS = 200_000
"""Large problems have fewer rounds, so that no more than this many routes are sought."""


def suits(instance: Instance) -> bool:
    turns = sum(len(leaving) ** 2 for leaving in instance.leaving)
    return 0 < instance.fibres <= _MOST_FIBRES and instance.nodes * turns <= _MOST_LOADS


def colour_all_roadms(instance: Instance, seed: int, enough: int, clock: Clock) -> Layout | None:
    """For an instance that names every node as a ROADM."""
    if clock.expired or not suits(instance):
        return None
    wirer, links = Wirer(instance), [fibre & ~1 for fibre in range(instance.fibres)]
    wirer.begin(wirer.state_of([], links), np.random.default_rng(seed % 2**64))
    return Colourer(wirer).colour(enough, _PATIENCE_PER_REQUEST * instance.requests, clock)


class Colourer:
    """Works on its wirer's current state."""

    def __init__(self, wirer: Wirer) -> None:
        self._wirer, self._instance = wirer, wirer.instance
        self.finder = make_finder(wirer.graph, _shortest_km(wirer))
        self.floors = np.zeros(len(self._instance.pairs), np.int64)
        """For each pair, what no route is cheaper than, under the last tolls."""

    def colour(self, enough: int, patience: int, clock: Clock) -> Layout | None:
        """It gives up on a number of colours after `patience` of work. None if a pair has no
        route, or if time ran out first."""
        wirer, instance = self._wirer, self._instance
        random = np.random.default_rng(int(wirer.dice[0]))
        if (filled := self.fill_pool(clock, len(instance.kept))) is None:
            return None
        (pool, charges), rivals = filled, self.rivals()
        pair, kept = instance.request_pairs.astype(np.int32), list(instance.kept)
        placed = np.array([_draw_routes(pool, pair, random), np.full(len(pair), -1)], np.int32)
        placed[ROUTE, kept] = add_routes(pool, self._kept_routes)
        placed[COLOUR, kept] = [colour for _, colour in instance.kept.values()]
        hardness = np.append(charges, np.full(len(kept), np.inf))[placed[ROUTE]]
        order, found = np.argsort(-hardness, kind="stable"), self.scratch()
        used = np.zeros((2 * instance.fibres, words_for(len(pair) + 1)), np.int64)
        for start in range(0, len(order), 2000):
            if clock.expired:
                return None
            first_fit(rivals, pool, pair, placed, order[start : start + 2000], used, found[0])
        return self.improve(pool, charges, placed, enough, patience, clock)

    def improve(
        self, pool: Pool, charges: Array, placed: Array, enough: int, patience: int, clock: Clock
    ) -> Layout:
        wirer, instance, colours = self._wirer, self._instance, int(placed[COLOUR].max()) + 1
        enough, stuck = max(1, enough, len(instance.kept_wavelengths)), 0
        if colours > enough and 2 * instance.fibres * colours <= _LARGEST_TABLE:
            rivals, random = self.rivals(), np.random.default_rng(int(wirer.dice[0]))
            pair, extra = instance.request_pairs.astype(np.int32), _surcharges(pool, charges)
            board = make_board(
                rivals, placed, pair, [*instance.kept], extra, self.scratch(), random
            )
            quantum, placed = min(_QUANTUM, patience // 4 + 1), board.best
            while colours > enough and stuck < patience and not clock.expired:
                now = recolour(rivals, pool, board, wirer.dice, enough, quantum)
                colours, stuck = now, stuck + quantum if now == colours else 0
        return self._layout(pool, placed[ROUTE], placed[COLOUR])

    def _layout(self, pool: Pool, route_of: Array, colour_of: Array) -> Layout:
        used, route_of = np.unique(route_of, return_inverse=True)
        wiring, routes = self._wirer.wiring, [route_in(pool, route) for route in used.tolist()]
        sites, owner = np.flatnonzero(wiring.site).tolist(), wiring.owner.tolist()
        return Layout(tuple(sites), tuple(owner), routes, route_of.tolist(), colour_of.tolist())

    def fill_pool(self, clock: Clock, room: int = 0) -> tuple[Pool, Array] | None:
        """The routes of a balanced routing, and some spare ones, with their tolls. It has `room`
        for so many more."""
        wirer, instance = self._wirer, self._instance
        wirer.settle(20, _SHARPNESS / 2, _HOP)
        wirer.settle(40, _SHARPNESS, _HOP)
        pool, sharpness = self.new_pool(room), _SHARPNESS / wirer.traffic.tally[SCALE]
        rounds = min(_ROUNDS, 1 + _POOLED_PAIRS // len(instance.pairs))
        tolls = np.zeros(len(wirer.cliques.tolls))
        for turn in range(rounds + rounds * _SPARE_ROUNDS // _ROUNDS):
            if clock.expired:
                return None
            step, jitter = (1 / (turn + 6), 0.0) if turn < rounds else (0.0, _JITTER)
            self._gather(pool, sharpness, step, jitter)
            tolls += wirer.cliques.tolls * (turn < rounds) / rounds
        if (pool.options[:, 0] < 0).any():
            self.route_by(wirer.traffic.distances, pool)
        if (pool.options[:, 0] < 0).any():
            return None
        charges = np.zeros(pool.size[0])
        charge(wirer.graph, wirer.wiring, wirer.circuit, pool, tolls, charges)
        return pool, charges

    def new_pool(self, room: int = 0) -> Pool:
        wirer = self._wirer
        survey(wirer.graph, wirer.wiring, wirer.circuit, self.finder)
        return make_pool(wirer.graph, self._instance.pair_ends, room)

    def route_by(self, tolls: Array, pool: Pool) -> None:
        """Adds each pair's cheapest route to the pool, and sets the `floors`."""
        self._wirer.cliques.tolls[:] = tolls
        self._gather(pool, 0.0, 0.0, 0.0)

    def rivals(self) -> Rivals:
        fibres, wirer = self._instance.fibres, self._wirer
        words = self.finder.lights.astype("<i8").view(np.uint8)
        lights = np.unpackbits(words, axis=1, bitorder="little")[:, :fibres]
        (firsts, lit), (lasts, lighting) = np.nonzero(lights), np.nonzero(lights.T)
        at = np.searchsorted(np.concatenate([firsts, fibres + lasts]), np.arange(2 * fibres + 1))
        rows, switched = (
            np.concatenate([fibres + lit, lighting]),
            wirer.wiring.site[wirer.graph.head],
        )
        return Rivals(at.astype(np.uint32), rows.astype(np.uint32), switched > 0)

    def scratch(self) -> Array:
        """Two lists with room for the rows of any route and its rivals."""
        instance = self._instance
        return np.zeros((2, instance.nodes * (instance.fibres + 4)), np.uint32)

    def _gather(self, pool: Pool, sharpness: float, step: float, jitter: float) -> None:
        wirer, least = self._wirer, 1 + int(_HOP * UNIT / self._instance.fibres)
        arrays = wirer.graph, wirer.wiring, wirer.circuit, wirer.cliques, wirer.traffic
        gather(*arrays, self.finder, pool, self.floors, sharpness, least, step, jitter, wirer.dice)

    @cached_property
    def _kept_routes(self) -> list[Route]:
        fixed = self._instance.fixed
        return routes_of(self._instance, fixed.design, fixed.lightpaths)


def route_in(pool: Pool, route: int) -> Route:
    return tuple(pool.hops[pool.start[route] : pool.start[route + 1]].tolist())


def add_routes(pool: Pool, routes: list[Route]) -> range:
    """As no pair's options. Returns their numbers."""
    first = int(pool.size[0])
    for number, route in enumerate(routes, first):
        pool.start[number + 1] = pool.start[number] + len(route)
        pool.hops[pool.start[number] : pool.start[number + 1]] = route
    pool.size[0] += len(routes)
    return range(first, first + len(routes))


def _draw_routes(pool: Pool, pair: Array, random: np.random.Generator) -> Array:
    """Shares each pair's requests among its routes by their votes."""
    votes = np.where(pool.options >= 0, pool.votes[pool.options] + 1e-3, 0).cumsum(axis=1)
    counts = np.bincount(pair)
    places = np.arange(len(pair)) - (np.cumsum(counts) - counts)[pair]
    draws = (places + random.random(len(counts))[pair]) / counts[pair] * votes[pair, -1]
    return pool.options[pair, (votes[pair] < draws[:, None]).sum(axis=1)]


def _surcharges(pool: Pool, charges: Array) -> Array:
    """A route that pays a typical toll more than its pair's cheapest costs one eviction more."""
    offered = pool.options >= 0
    tolls = np.where(offered, charges[pool.options], np.inf)
    least, extra = tolls.min(axis=1, keepdims=True), np.zeros(len(charges), np.int32)
    extra[pool.options[offered]] = np.minimum(30, (tolls - least)[offered] / least.mean()) * GRAIN
    return extra


def _shortest_km(wirer: Wirer) -> Array:
    if wirer.graph.reach == math.inf:
        return np.zeros((0, 0))
    instance = wirer.instance
    graph, nearest = nx.MultiGraph(), np.full((instance.nodes, instance.nodes), np.inf)
    graph.add_weighted_edges_from(zip(instance.tail, instance.head, instance.km, strict=True))
    for source, lengths in nx.all_pairs_dijkstra_path_length(graph):
        nearest[source, list(lengths)] = list(lengths.values())
    return nearest * (1 - 1e-12)  # Sums in another order may differ in the last digit.
