"""Anneals sites and wirings, with the cooling that the kernels leave to their caller."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.graph import make_graph
from optimizer.solver.kernels.roadms.anneal import (
    RECORD,
    SCALE,
    SCORE,
    STRANDED,
    WORK,
    Style,
    anneal,
    change_site,
    make_traffic,
)
from optimizer.solver.kernels.roadms.circuit import make_circuit
from optimizer.solver.kernels.roadms.tolls import make_cliques
from optimizer.solver.kernels.roadms.wiring import NAMED, PASSIVE, PLACED, make_wiring

_STEPS, _QUANTUM = 24, 50_000_000
"""The fewest steps of cooling, and the most work between looks at the clock."""
_SETTLING_WORK = 150_000_000
_COOLING = 6
_CANDIDATES = 6
_TRIAL_MOVES = 150


@dataclass(frozen=True, slots=True)
class Recipe:
    """No one recipe suits all networks, so good ones are passed on."""

    temperature: float
    sharpness: float
    penalty: float
    """For each request with no route. It rises for as long as there is one."""
    sweeps: int
    paired: bool

    @classmethod
    def new(cls, random: np.random.Generator) -> "Recipe":
        warmth, sharpness, penalty = np.exp(random.uniform(-0.7, 0.7, 3)).tolist()
        paired = random.random() < 0.85
        return cls(
            0.025 * warmth, 16 * sharpness, 0.3 * penalty, int(random.integers(2, 4)), paired
        )

    def varied(self, random: np.random.Generator) -> "Recipe":
        fresh = self.new(random)
        return replace(
            fresh,
            temperature=fresh.temperature * random.uniform(0.15, 1),
            sharpness=fresh.sharpness * random.uniform(1, 2.5),
            paired=random.random() < (0.8 if self.paired else 0.3),
        )

    def style(self, siting: float) -> Style:
        return Style(self.sharpness, self.sweeps, 2.0, self.paired, siting, 0.02, 0.05)


class Wirer:
    """One thread's arrays. A state is the site of each node, and then the owner of each fibre."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        asked = np.zeros((instance.nodes, instance.nodes), np.int32)
        asked[tuple(instance.pair_ends)] = instance.counts
        self.graph = graph = make_graph(instance)._replace(asked=asked)
        built = np.ones(instance.fibres, bool)
        built[instance.free] = False
        self.wiring = make_wiring(graph, built)
        self.circuit = make_circuit(graph)
        self.cliques = make_cliques(self.circuit)
        self.traffic = make_traffic(graph, self.circuit)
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
        self.traffic.former[:] = 0
        self.traffic.tally[SCALE] = self.instance.requests
        for sweeps in (1, 2, 6):
            self.settle(sweeps, 8)

    def settle(self, sweeps: int, sharpness: float, hop: float = 0.05) -> float:
        """Balances the routes of the current state. Returns the estimate of W, for those requests
        that have a route."""
        sweeps = max(1, min(sweeps, int(_SETTLING_WORK / self._sweep_work)))
        self._anneal(Style(float(sharpness), sweeps, 2 + sweeps / 4, True, 0.0, 0.0, hop), 0, 0, 0)
        tally = self.traffic.tally
        self._sweep_work, tally[SCALE] = tally[WORK] / sweeps, max(1, min(1e9, tally[SCORE]))
        return float(tally[SCORE])

    def estimate(self) -> float:
        """About one per cent above the LP of the current state's cliques, or infinite if it finds
        no route for a request."""
        self.settle(10, 30)
        self.settle(30, 100, 0.01)
        estimate = self.settle(100, 400, 0.001)
        return math.inf if self.traffic.tally[STRANDED] else estimate

    def anneal(self, recipe: Recipe, work: float, clock: Clock, steps: int = _STEPS) -> float:
        """Goes to the best state that routes every request, of those that it met once it had
        cooled a little, and returns its score. If there was none, that is infinite."""
        tally, penalty = self.traffic.tally, recipe.penalty
        style = recipe.style(0.08 * (self._focus[0] < 0) * (PLACED in self._sites))
        steps = int(max(work // _QUANTUM, min(steps, 2 + work // (20 * self._sweep_work))))
        tally[RECORD] = math.inf
        cooling = np.geomspace(recipe.temperature, recipe.temperature / _COOLING, steps)
        for step, temperature in enumerate(cooling.tolist()):
            if clock.expired:
                break
            if step == steps // 3 and penalty == recipe.penalty:
                tally[RECORD] = math.inf  # Or a reheated wiring would return where it began.
            stranded = self._anneal(style, penalty, temperature, work / steps)
            tally[SCALE] = max(1, min(1e9, tally[SCORE]) - penalty * stranded)
            penalty = penalty * 200 ** (1 / steps) if stranded else max(recipe.penalty, penalty / 2)
        if tally[RECORD] < math.inf:
            self._states[0] = self._states[1]
        return float(tally[RECORD])

    def resize(self, count: int, recipe: Recipe, random: np.random.Generator, clock: Clock) -> None:
        """Adds or removes ROADMs, each the best of a few, until there are `count`."""
        while (step := count - np.count_nonzero(self._sites)) and not clock.expired:
            nodes = self._spots if step > 0 else np.flatnonzero(self._sites == PLACED)
            if not nodes.size:
                return
            draws = random.choice(nodes, max(1, _CANDIDATES * (abs(step) < 20))).tolist()
            self._change_best([(-1, n) if step > 0 else (n, -1) for n in draws], recipe)

    def try_sites(
        self, recipe: Recipe, work: int, random: np.random.Generator, clock: Clock
    ) -> None:
        """Moves one ROADM at a time, and judges the move once the wiring around it has adapted."""
        cool, end = replace(recipe, temperature=recipe.temperature / 2), self.work + work
        best, score = self.state, self.anneal(cool, 0, clock)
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
            effort = _TRIAL_MOVES * self._sweep_work * recipe.sweeps * random.uniform(0.5, 2)
            found = self.anneal(cool, min(effort, work), clock, 4)
            self._focus[:] = -1
            if found < score * (1 + cool.temperature * random.exponential()):
                best, score = self.state, found
            self._states[0] = best
            self._score(recipe)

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
        self._anneal(recipe.style(0.0), recipe.penalty, 0, 0)
        return float(self.traffic.tally[SCORE])

    def _anneal(self, style: Style, penalty: float, temperature: float, work: float) -> int:
        arrays = self.graph, self.wiring, self.circuit, self.cliques, self.traffic
        settings = float(penalty), float(temperature), int(work)
        stranded = anneal(*arrays, style, self._states, self._focus, self.dice, *settings)
        self.work += int(self.traffic.tally[WORK]) + 100_000
        return stranded
