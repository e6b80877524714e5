"""Anneals sites and wirings, with the cooling that the kernels leave to their caller."""

import math
from collections.abc import Sequence
from dataclasses import replace

import networkx as nx
import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.graph import make_graph
from optimizer.solver.kernels.roadms.anneal import BARE_COST, anneal, change_site
from optimizer.solver.kernels.roadms.balance import (
    BARE,
    PEAK,
    PRICE,
    RECORD,
    SCALE,
    SCORE,
    STRANDED,
    WORK,
    Style,
    make_traffic,
)
from optimizer.solver.kernels.roadms.circuit import make_circuit
from optimizer.solver.kernels.roadms.routes import make_finder
from optimizer.solver.kernels.roadms.tolls import make_cliques
from optimizer.solver.kernels.roadms.wiring import NAMED, PASSIVE, PLACED, make_wiring
from optimizer.solver.roadms.noise import make_noise, tolerate
from optimizer.solver.roadms.recipes import Recipe

_STEPS, _QUANTUM = 24, 50_000_000
"""The fewest steps of cooling, and the most work between looks at the clock."""
_SETTLING_WORK = 150_000_000
_COOLING, _SHARPENING = 5, 3
"""Over an annealing, the factors by which the temperature falls and the maximum sharpens."""
_CANDIDATES = 6
_TRIAL_MOVES, _TRIAL_STEPS = 450, 4


class Wirer:
    """One thread's arrays. A state is the site of each node, and then the owner of each fibre."""

    def __init__(
        self, instance: Instance, doubled: Array | None = None, for_bound: bool = False
    ) -> None:
        """With `doubled`, only those pairs want backups, and each direction is routed apart.
        `for_bound` allows every route that might close, rather than those that surely do."""
        self.instance = instance
        duplex = instance.problem.duplex and doubled is None
        doubled = instance.doubled if doubled is None else doubled
        pair = np.full((instance.nodes, instance.nodes), -1, np.int32)
        routed = np.flatnonzero(instance.routed_pairs | (not duplex))
        pair[tuple(instance.pair_ends[:, routed])] = routed
        asked = np.zeros((instance.nodes, instance.nodes), np.int32)
        asked[tuple(instance.pair_ends)] = instance.counts
        self.graph = graph = make_graph(instance)._replace(asked=asked)
        built = np.ones(instance.fibres, bool)
        built[instance.free] = False
        self.wiring = make_wiring(graph, built, instance.problem.trees or instance.fibres)
        self.circuit = make_circuit(graph, make_noise(instance, graph, for_bound))
        two_way = all(fibre ^ 1 in tree for tree in map(set, instance.built) for fibre in tree)
        self.cliques = make_cliques(self.circuit, instance.problem.duplex and two_way)
        self.traffic = make_traffic(graph, self.circuit, bool(doubled.any()))
        self.finder = make_finder(graph, pair, doubled, duplex, _shortest_km(instance, graph.reach))
        self.dice = np.ones(1, np.uint64)
        self.work = 0
        self._states = np.zeros((2, instance.nodes + instance.fibres), np.int32)
        self._focus = np.full(2, -1)
        self._sweep_work = 1.0

    @property
    def state(self) -> Array:
        return self._states[0].copy()

    def state_of(self, sites: Sequence[int], owner: Sequence[int]) -> Array:
        site = np.zeros(self.instance.nodes, np.int32)
        site[list(sites)] = PLACED
        site[self.instance.sites] = NAMED
        return np.concatenate([site, owner]).astype(np.int32)

    def begin(self, state: Array, random: np.random.Generator) -> None:
        self._states[0] = state
        self.dice[0] = random.integers(2**63)
        self.traffic.former[:] = self.traffic.changes[:] = 0
        self.traffic.tally[SCALE] = self.instance.requests
        for sweeps in (1, 2, 6):
            self.settle(sweeps, 5)

    def tolerate(self, short_db: float) -> None:
        tolerate(self.instance, self.circuit.noise, short_db)

    def settle(self, sweeps: int, sharpness: float, hop: float = 0.05) -> float:
        """Balances the routes of the current state. Returns the estimate of W, for those requests
        that have a route."""
        sweeps = max(
            1, min(sweeps, int(_SETTLING_WORK / (1 + 4 * self.traffic.protects) / self._sweep_work))
        )
        self._anneal(Style(float(sharpness), sweeps, hop, True, 0.0, 0, 0.0), 0, 0, 0)
        tally = self.traffic.tally
        self._sweep_work, tally[SCALE] = tally[WORK] / sweeps, self._peak
        return float(tally[SCORE])

    def estimate(self) -> float:
        """A little above the LP of the current state's cliques, and 1 for each stranded request."""
        for sweeps, sharpness in ((8, 10), (20, 20), (50, 45)):  # Sharper at once, it oscillates.
            self.settle(sweeps, sharpness)
        return self.settle(150, 110, 0.01) + self.stranded

    @property
    def stranded(self) -> int:
        """The requests for which the last balancing found no route."""
        return int(self.traffic.tally[STRANDED])

    @property
    def bare(self) -> int:
        """Those for which it found no backup."""
        return int(self.traffic.tally[BARE])

    def anneal(self, recipe: Recipe, work: float, clock: Clock, steps: int = _STEPS) -> float:
        """Goes to the best state that routes every request, of those that it met once it had
        cooled a little, and returns its score. If there was none, that is infinite."""
        tally, penalty = self.traffic.tally, recipe.penalty
        mobile = bool(self._focus[0] < 0 and PLACED in self._sites)
        roadms = int(np.count_nonzero(self._sites))
        tally[PRICE] = 0.3 / max(1, roadms)
        steps = int(max(work // _QUANTUM, min(steps, 4 + work // (20 * self._sweep_work))))
        tally[RECORD] = math.inf
        cooling = np.geomspace(recipe.temperature, recipe.temperature / _COOLING, steps)
        for step, temperature in enumerate(cooling.tolist()):
            if clock.expired:
                break
            if step == steps // 3 and penalty == recipe.penalty:
                tally[RECORD] = math.inf  # Or a reheated wiring would return where it began.
            style = recipe.style(
                _SHARPENING ** (step / steps * (steps > _TRIAL_STEPS)), roadms, mobile
            )
            stranded = self._anneal(style, penalty, temperature, work / steps)
            tally[SCALE] = self._peak
            lacking = stranded or self.bare
            penalty = penalty * 200 ** (1 / steps) if lacking else max(recipe.penalty, penalty / 2)
        if tally[RECORD] < math.inf:
            self._states[0] = self._states[1]
        return float(tally[RECORD])

    def resize(self, count: int, recipe: Recipe, random: np.random.Generator, clock: Clock) -> None:
        """Adds or removes ROADMs, each the best of a few, until there are `count`."""
        while (step := count - int(np.count_nonzero(self._sites))) and not clock.expired:
            nodes = self._spots if step > 0 else np.flatnonzero(self._sites == PLACED)
            if not nodes.size:
                return
            draws = random.choice(nodes, _CANDIDATES if abs(step) < 20 else 1).tolist()
            self._change_best([(-1, n) if step > 0 else (n, -1) for n in draws], recipe)

    def try_sites(
        self, recipe: Recipe, work: int, random: np.random.Generator, clock: Clock
    ) -> None:
        """Moves one ROADM at a time, and judges the move once the wiring around it has adapted."""
        cool, end = replace(recipe, temperature=recipe.temperature / 2), self.work + work
        best, score = self.state, self._score(recipe) + (BARE_COST - recipe.penalty) * self.bare
        while self.work < end and not clock.expired:
            old = int(random.choice(np.flatnonzero(self._sites == PLACED)))
            spots = self._spots
            near = np.intersect1d(
                spots, [self.instance.head[f] for f in self.instance.leaving[old]]
            )
            spots = near if near.size and random.random() < 0.5 else spots
            self._focus[:] = self._change_best(
                [(old, new) for new in random.choice(spots, _CANDIDATES).tolist()], recipe
            )
            effort = _TRIAL_MOVES * self._sweep_work * random.uniform(0.5, 2)
            found = self.anneal(cool, min(effort, work), clock, _TRIAL_STEPS)
            self._focus[:] = -1
            if found < score + self._peak * cool.temperature * random.exponential():
                best, score = self.state, found
            self._states[0] = best
            self._score(recipe)

    @property
    def _peak(self) -> float:
        peak = float(self.traffic.tally[PEAK])
        return max(1, peak) if math.isfinite(peak) else 4 * self.traffic.tally[SCALE]

    @property
    def _sites(self) -> Array:
        return self._states[0, : self.instance.nodes]

    @property
    def _spots(self) -> Array:
        """Where a ROADM could go."""
        return np.flatnonzero((self._sites == PASSIVE) & (np.diff(self.graph.at) > 0))

    def _change_best(self, changes: list[tuple[int, int]], recipe: Recipe) -> tuple[int, int]:
        """Each change takes a ROADM from a node and puts one on another; either may be -1."""
        start, outcomes = self.state, []
        for change in changes:
            self._states[0] = start
            change_site(self.graph, self.wiring, self._states, *change, self.dice)
            outcomes.append((self._score(recipe), change, self.state))
        _, change, self._states[0] = min(outcomes, key=lambda outcome: outcome[0])
        return change

    def _score(self, recipe: Recipe) -> float:
        self._anneal(recipe.style(), recipe.penalty, 0, 0)
        return float(self.traffic.tally[SCORE])

    def _anneal(self, style: Style, penalty: float, temperature: float, work: float) -> int:
        arrays = self.graph, self.wiring, self.circuit, self.cliques, self.traffic, self.finder
        settings = float(penalty), float(temperature), int(work)
        stranded = anneal(*arrays, style, self._states, self._focus, self.dice, *settings)
        self.work += int(self.traffic.tally[WORK]) + 100_000
        return stranded


def _shortest_km(instance: Instance, reach: float) -> Array:
    if reach == math.inf:
        return np.zeros((0, 0))
    graph, nearest = nx.MultiGraph(), np.full((instance.nodes, instance.nodes), np.inf)
    graph.add_weighted_edges_from(zip(instance.tail, instance.head, instance.km, strict=True))
    for source, lengths in nx.all_pairs_dijkstra_path_length(graph):
        nearest[source, list(lengths)] = list(lengths.values())
    return nearest * (1 - 1e-12)  # Sums in another order may differ in the last digit.
