"""A proven bound on one wiring, over all its routes, from the tolls of its cliques.

An LP over routes, generated as columns, looks for the best mix of cliques. Whatever mix it
suggests is rounded to whole numbers of cliques, and the bound is worked out from those.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np
from ortools.linear_solver import pywraplp

from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.layout import DARK, Layout, Route
from optimizer.solver.engine.lp import solve_lp
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.roadms.circuit import TURNS
from optimizer.solver.kernels.roadms.noise import FIBRE, ITEM, ORIGIN
from optimizer.solver.kernels.roadms.pool import Pool
from optimizer.solver.kernels.roadms.tolls import find_aside
from optimizer.solver.roadms.colourer import Colourer
from optimizer.solver.roadms.lightpaths import route_in
from optimizer.solver.roadms.wirer import Wirer

_CLIQUES = 720_720
"""In a mix. Every fraction with a denominator up to 16 is a whole number of them."""
_MOST_PAIRS, _MOST_ROUNDS = 6000, 40
_TOLERANCE = 1e-6


class CliqueLp:
    """`bound` holds from the start, and `solve` raises it."""

    def __init__(self, wirer: Wirer, colourer: Colourer, layout: Layout) -> None:
        self.bound, self.columns = Fraction(0), 0
        self.weights = np.ones(len(wirer.instance.pairs))
        """Of the pairs: no wavelength carries more than 1 of them, once there is a bound."""
        self.finished = len(self.weights) > _MOST_PAIRS
        self._wirer, self._colourer, self._layout = wirer, colourer, layout
        wirer.begin(wirer.state_of(layout.sites, layout.owner), np.random.default_rng(0))
        wirer.estimate()
        turns = wirer.circuit.turns[: wirer.circuit.counts[TURNS]].astype(np.int64)
        self._origin, self._onward, self._item = turns[:, [ORIGIN, FIBRE, ITEM]].T
        self._turn = {(f, g): item for f, g, item in turns[:, [ORIGIN, FIBRE, ITEM]].tolist()}
        self._centre = np.zeros(0)
        self._prove(np.nan_to_num(wirer.traffic.shares))

    def solve(self, clock: Clock, watch: Callable[[], object]) -> None:
        with suppress(OutOfTimeError):
            if not self.finished:
                self._generate(clock, watch)
            self.finished = not clock.expired

    def _generate(self, clock: Clock, watch: Callable[[], object]) -> None:
        solver, instance = self._build(clock), self._wirer.instance
        if self._centre.size:
            self._add_cheapest(solver, self._prove(self._centre), clock)
        layout, doubled = self._layout, self._wirer.finder.doubled
        second = dict(zip(layout.backed, layout.route_of[instance.requests :], strict=True))
        for request, pair in in_time(enumerate(instance.pair_of), clock):
            own = [layout.route_of[request], *([second[request]] if doubled[pair] else [])]
            self._add(solver, pair, tuple(layout.routes[route] for route in own))
        for _ in range(_MOST_ROUNDS):
            if not solve_lp(solver, clock):
                return
            if solver.Objective().Value() <= self.bound * (1 + _TOLERANCE):
                return
            share = np.zeros(len(self._wirer.cliques.share))
            share[list(self._steps)] = [max(0, row.dual_value()) for row in self._steps.values()]
            np.add.at(share, self._onward, share[self._item])
            mixes = [share, (share + self._centre) / 2] if self._centre.size else [share]
            added = sum(self._add_cheapest(solver, self._prove(mix), clock) for mix in mixes)
            watch()
            if not added:
                return

    def _prove(self, share: Array) -> Array:
        """Raises the bound if this mix allows it, and returns its tolls.

        Whole numbers of paths take each turn and use each fibre, as long as no fibre has fewer
        than turn into it or out of it. A wavelength pays at most 1 for each path.
        """
        wirer, fibres = self._wirer, self._wirer.instance.fibres
        share = share / max(_TOLERANCE, share[:fibres].sum() - share[self._item].sum())
        paths = np.zeros(len(share))
        paths[self._item] = turning = np.rint(_CLIQUES * share[self._item].clip(0, 1))
        sums = [np.bincount(end, turning, fibres) for end in (self._origin, self._onward)]
        paths[:fibres] = np.max([np.rint(_CLIQUES * share[:fibres].clip(0, 1)), *sums], axis=0)
        payable = int(paths[:fibres].sum() - turning.sum())
        find_aside(wirer.wiring, wirer.circuit, wirer.cliques, paths)
        tolls, aside = paths.astype(np.int64), wirer.cliques.aside[: len(turning)]
        tolls[self._item] = paths[self._onward] - turning + np.floor(aside)
        if wirer.cliques.whole:  # A wavelength pays twice for each subnetwork, once each way.
            tolls[:fibres], tolls[fibres:], payable = paths[wirer.wiring.owner], 0, 2 * payable
        self._colourer.route_by(tolls, pool := self._colourer.new_pool())
        floors = pool.floors
        if (
            payable
            and (bound := Fraction(int(floors @ wirer.instance.counts), payable)) > self.bound
        ):
            self.bound, self.weights, self._centre = bound, floors / payable, share
        return tolls

    def _build(self, clock: Clock) -> pywraplp.Solver:
        solver, wirer = pywraplp.Solver.CreateSolver("GLOP"), self._wirer
        fibres, owner = range(wirer.instance.fibres), self._layout.owner
        self._known: set[tuple[Route, ...]] = set()
        self._covers = [solver.Constraint(n, np.inf) for n in in_time(wirer.instance.counts, clock)]
        self._loads: dict[int, pywraplp.Constraint] = {}
        load = {item: solver.NumVar(0, np.inf, "") for item in [*fibres, *self._item.tolist()]}
        for item, variable in load.items():
            self._loads[item] = solver.Constraint(0, 0)
            self._loads[item].SetCoefficient(variable, -1)

        wavelengths = solver.NumVar(0, np.inf, "")
        solver.Minimize(wavelengths)
        if wirer.cliques.whole:
            launches = {o: [load[f] for f in fibres if owner[f] == o] for o in set(owner) - {DARK}}
            self._steps = {
                o: solver.Add(wavelengths >= sum(own) / 2) for o, own in launches.items()
            }
        else:
            self._limit_paths(solver, load, wavelengths, clock)
        return solver

    def _limit_paths(
        self,
        solver: pywraplp.Solver,
        load: dict[int, pywraplp.Variable],
        wavelengths: pywraplp.Variable,
        clock: Clock,
    ) -> None:
        """`heaviest[g]` is the largest clique whose path ends with fibre g, as in `tolls.weigh`."""
        fibres, owner = range(self._wirer.instance.fibres), self._layout.owner

        def sums(ends: Array, terms: list[pywraplp.Variable]) -> list[pywraplp.Variable]:
            totals = [solver.NumVar(0, np.inf, "") for _ in fibres]
            rows = [solver.Constraint(0, 0) for _ in fibres]
            for row, variable in zip(rows, totals, strict=True):
                row.SetCoefficient(variable, -1)
            for fibre, term in zip(ends.tolist(), terms, strict=True):
                rows[fibre].SetCoefficient(term, 1)
            return totals

        turning = [load[item] for item in self._item.tolist()]
        entering, leaving = sums(self._onward, turning), sums(self._origin, turning)
        crossing = sums(self._origin, [entering[g] for g in self._onward.tolist()])
        heaviest = [solver.NumVar(0, np.inf, "") for _ in fibres]
        self._steps = {g: solver.Add(heaviest[g] >= load[g] + entering[g]) for g in fibres}
        for (f, g), item in in_time(self._turn.items(), clock):
            aside = crossing[f] - leaving[f] - entering[g] + load[item]
            if owner[g ^ 1] == owner[f]:
                aside += load.get(self._turn.get((g ^ 1, f ^ 1), -1), 0) - leaving[g ^ 1]
            joining = load[g] + entering[g] - load[item] + aside / 2
            self._steps[item] = solver.Add(heaviest[g] >= heaviest[f] + joining)
        for each in heaviest:
            solver.Add(wavelengths >= each)

    def _add_cheapest(self, solver: pywraplp.Solver, tolls: Array, clock: Clock) -> int:
        """A slight toll on every step keeps the routes direct."""
        pool: Pool = self._colourer.new_pool()
        self._colourer.route_by(tolls + 1, pool)
        added, doubled = 0, self._wirer.finder.doubled.tolist()
        for pair, options in in_time(enumerate(pool.options[:, :2].tolist()), clock):
            if min(own := options[: 1 + doubled[pair]]) >= 0:
                added += self._add(solver, pair, tuple(route_in(pool, route) for route in own))
        return added

    def _add(self, solver: pywraplp.Solver, pair: int, routes: tuple[Route, ...]) -> bool:
        """A column is a request's route, with its backup if it has one."""
        if routes in self._known:
            return False
        self._known.add(routes)
        self.columns += 1
        use = solver.NumVar(0, np.inf, "")
        self._covers[pair].SetCoefficient(use, 1)
        for step in (step for route in routes for step in pairwise((-1, *route))):
            self._loads[self._turn.get(step, step[1])].SetCoefficient(use, 1)
        return True
