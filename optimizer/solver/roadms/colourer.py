"""Routes and colours for a given wiring."""

import math

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import Layout, Route
from optimizer.solver.kernels.bits import Array, words_for
from optimizer.solver.kernels.roadms.balance import SCALE
from optimizer.solver.kernels.roadms.colour import (
    COLOUR,
    GRAIN,
    ROUTE,
    Rivals,
    first_fit,
    make_board,
    recolour,
)
from optimizer.solver.kernels.roadms.pool import Pool, make_pool
from optimizer.solver.kernels.roadms.pooling import charge, gather
from optimizer.solver.kernels.roadms.routes import THOROUGH, detour, survey
from optimizer.solver.kernels.roadms.tolls import UNIT
from optimizer.solver.roadms.lightpaths import Lightpaths, draw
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


def routing_seconds(instance: Instance) -> float:
    """Roughly what it takes to route every pair once, which nothing can interrupt."""
    return 3e-8 * instance.nodes * len(instance.pairs) if suits(instance) else math.inf


def colour_all_roadms(instance: Instance, seed: int, enough: int, clock: Clock) -> Layout | None:
    """For an instance that names every node as a ROADM."""
    if 3 * routing_seconds(instance) >= clock.remaining:
        return None
    wirer, links = Wirer(instance), [fibre & ~1 for fibre in range(instance.fibres)]
    wirer.begin(wirer.state_of([], links), np.random.default_rng(seed % 2**64))
    return Colourer(wirer).colour(enough, _PATIENCE_PER_REQUEST * instance.requests, clock)


class Colourer:
    """Works on its wirer's current state."""

    def __init__(self, wirer: Wirer) -> None:
        self._wirer, self._instance = wirer, wirer.instance

    def colour(
        self, enough: int, patience: int, clock: Clock, balanced: bool = True
    ) -> Layout | None:
        """It gives up on a number of colours after `patience` of work. None if a pair has no
        route, or if time ran out first."""
        wirer, instance = self._wirer, self._instance
        random = np.random.default_rng(int(wirer.dice[0]))
        if (filled := self.fill_pool(clock, 2 * len(instance.kept), balanced)) is None:
            return None
        (pool, charges), rivals = filled, self.rivals()
        paths = draw(instance, pool, random, self.detour)
        charges = np.append(charges, np.full(pool.size[0] - len(charges), charges.max()))
        hardness = np.where(paths.kept, np.inf, charges[paths.placed[ROUTE]])
        order, found = np.argsort(-hardness, kind="stable"), self.scratch()
        pair = instance.request_pairs[paths.request].astype(np.int32)
        used = np.zeros((2 * instance.fibres, words_for(len(pair) + 1)), np.int64)
        for start in range(0, len(order), 2000):
            if clock.expired:
                return None
            some = order[start : start + 2000]
            first_fit(rivals, pool, pair, paths.partner, paths.placed, some, used, found[0])
        return self.improve(pool, charges, paths, enough, patience, clock)

    def improve(
        self,
        pool: Pool,
        charges: Array,
        paths: Lightpaths,
        enough: int,
        patience: int,
        clock: Clock,
    ) -> Layout:
        wirer, instance, placed = self._wirer, self._instance, paths.placed
        colours, stuck = int(placed[COLOUR].max()) + 1, 0
        enough = max(1, enough, len(instance.kept_wavelengths))
        if colours > enough and 2 * instance.fibres * colours <= _LARGEST_TABLE:
            rivals, random = self.rivals(), np.random.default_rng(int(wirer.dice[0]))
            pair = instance.request_pairs[paths.request].astype(np.int32)
            each = placed, pair, paths.partner, paths.kept
            board = make_board(rivals, *each, _surcharges(pool, charges), self.scratch(), random)
            quantum, placed = min(_QUANTUM, patience // 4 + 1), board.best
            while colours > enough and stuck < patience and not clock.expired:
                now = recolour(rivals, pool, board, wirer.dice, enough, quantum)
                colours, stuck = now, stuck + quantum if now == colours else 0
        return paths.layout(instance, wirer.wiring, pool, placed)

    def fill_pool(
        self, clock: Clock, room: int = 0, balanced: bool = True
    ) -> tuple[Pool, Array] | None:
        """The routes of a balanced routing and some spare ones, or else the shortest and quietest,
        with their tolls. It has `room` for so many more."""
        wirer, instance = self._wirer, self._instance
        wirer.settle(20, _SHARPNESS / 2, _HOP)
        wirer.settle(40, _SHARPNESS, _HOP)
        pool, sharpness = self.new_pool(room), _SHARPNESS / wirer.traffic.tally[SCALE]
        rounds = min(_ROUNDS, 1 + _POOLED_PAIRS // len(instance.pairs)) * balanced
        tolls = np.full(len(wirer.cliques.tolls), float(not balanced))
        for turn in range(rounds + rounds * _SPARE_ROUNDS // _ROUNDS):
            if clock.expired:
                return None
            step, jitter = (1 / (turn + 6), 0.0) if turn < rounds else (0.0, _JITTER)
            self._gather(pool, sharpness, step, jitter)
            tolls += wirer.cliques.tolls * (turn < rounds) / rounds
        routed = wirer.finder.pair[wirer.finder.pair >= 0]
        if (pool.options[routed, wirer.finder.doubled[routed].astype(int)] < 0).any():
            self.route_by(wirer.traffic.distances, pool)
        if (pool.options[routed, 0] < 0).any():
            return None
        charges = np.zeros(pool.size[0])
        charge(wirer.graph, wirer.wiring, wirer.circuit, pool, tolls, charges)
        return pool, charges

    def new_pool(self, room: int = 0) -> Pool:
        wirer = self._wirer
        survey(wirer.graph, wirer.wiring, wirer.circuit, wirer.finder)
        return make_pool(wirer.graph, len(self._instance.pairs), room)

    def route_by(self, tolls: Array, pool: Pool) -> None:
        """Adds each pair's cheapest route to the pool, and sets its floors."""
        self._wirer.cliques.tolls[:] = tolls
        self._gather(pool, 0.0, 0.0, 0.0)

    def rivals(self) -> Rivals:
        fibres, wirer = self._instance.fibres, self._wirer
        words = wirer.finder.lights.astype("<i8").view(np.uint8)
        lights = np.unpackbits(words, axis=1, bitorder="little")[:, :fibres]
        (firsts, lit), (lasts, lighting) = np.nonzero(lights), np.nonzero(lights.T)
        at = np.searchsorted(np.concatenate([firsts, fibres + lasts]), np.arange(2 * fibres + 1))
        rows = np.concatenate([fibres + lit, lighting]).astype(np.uint32)
        switched = wirer.wiring.site[wirer.graph.head] > 0
        return Rivals(at.astype(np.uint32), rows, switched, wirer.finder.duplex)

    def scratch(self) -> Array:
        """Two lists with room for the rows of any route and its rivals."""
        instance = self._instance
        return np.zeros((2, 2 * instance.nodes * (instance.fibres + 4)), np.uint32)

    def _gather(self, pool: Pool, sharpness: float, step: float, jitter: float) -> None:
        wirer, least = self._wirer, 1 + int(_HOP * UNIT / self._instance.fibres)
        arrays = wirer.graph, wirer.wiring, wirer.circuit, wirer.cliques, wirer.traffic
        gather(*arrays, wirer.finder, pool, sharpness, least, step, jitter, wirer.dice)

    def detour(self, route: Route) -> Route | None:
        wirer, finder = self._wirer, self._wirer.finder
        finder.banned[:] = False
        finder.banned[[fibre >> 1 for fibre in route]] = True
        state = wirer.graph, wirer.wiring, wirer.circuit, finder, wirer.cliques.tolls
        found = detour(
            *state, self._instance.tail[route[0]], self._instance.head[route[-1]], THOROUGH
        )
        return tuple(finder.trial[: finder.trial.argmin()].tolist()) if found else None


def _surcharges(pool: Pool, charges: Array) -> Array:
    """A route that pays a typical toll more than its pair's cheapest costs one eviction more."""
    offered = pool.options >= 0
    tolls = np.where(offered, charges[pool.options], np.inf)
    least, extra = tolls.min(axis=1, keepdims=True), np.zeros(len(charges), np.int32)
    least[np.isinf(least)] = typical = least[np.isfinite(least)].mean()
    extra[pool.options[offered]] = np.minimum(30, (tolls - least)[offered] / typical) * GRAIN
    return extra
