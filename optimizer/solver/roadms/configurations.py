"""The LP over wavelength configurations of one wiring, over all its routes.

Pricing packs routes greedily, so it is not exact. The bound is that of the wiring's cliques, and
the LP has converged only once its value has come down to that. A configuration knows nothing of
partners or backups, so with those there is only the bound.
"""

import math
from collections.abc import Callable, Iterable
from itertools import repeat

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import Layout
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.roadms.colour import pack
from optimizer.solver.master.generation import TOLERANCE, Configuration, Generation, colour_classes
from optimizer.solver.master.rounding import rounded
from optimizer.solver.roadms.cliques import CliqueLp
from optimizer.solver.roadms.colourer import Colourer
from optimizer.solver.roadms.lightpaths import add_route, unprotected
from optimizer.solver.roadms.wirer import Wirer

_BATCH = 30
_WORK, _TOKEN_WORK = 300_000_000, 30_000_000
"""For the master: where it could save a wavelength, and where it could only converge."""
_PATIENCE = 100_000_000


class WiringLp(Generation):
    def __init__(self, instance: Instance, layout: Layout) -> None:
        super().__init__(instance, 1, layout.wavelengths)
        self.finished = False
        """Whether it has had all the work that it gets."""
        self._layout, self._random = layout, np.random.default_rng(0)
        backups = np.bincount(instance.request_pairs[list(layout.backed)], None, len(self._counts))
        wirer = Wirer(instance, backups == instance.counts, for_bound=True)
        self._colourer = Colourer(wirer)
        self._pair = wirer.finder.pair
        self._cliques = CliqueLp(wirer, self._colourer, layout)
        self.bound = self._cliques.bound
        if instance.noisy and instance.plain:  # Columns need routes that surely close.
            self._colourer = Colourer(strict := Wirer(instance))
            strict.begin(wirer.state, np.random.default_rng(0))

    def solve(
        self,
        clock: Clock,
        enough: float = np.inf,
        work: float = np.inf,
        watch: Callable[[], object] = lambda: None,
    ) -> None:
        def take_over() -> None:
            self.bound, self._centre = self._cliques.bound, self._cliques.weights
            self.columns = max(self.columns, self._cliques.columns)
            watch()

        self._cliques.solve(clock, take_over)
        take_over()
        if self._instance.plain and not self.converged and (self._solver or self.gather(clock)):
            may_save = math.ceil(self.bound - TOLERANCE) < self._layout.wavelengths
            super().solve(clock, enough, min(work, _WORK if may_save else _TOKEN_WORK), watch)
        self.finished = not clock.expired

    def colouring(self, clock: Clock) -> Layout | None:
        """From its columns, if they promise fewer wavelengths than the layout has."""
        least = math.ceil(self.value - TOLERANCE)
        if not self.mix or self._instance.kept or least >= self._layout.wavelengths:
            return None
        route_of, _, colour_of = rounded(self._instance, self)
        paths = unprotected(np.array([route_of, colour_of], np.int32))
        enough = math.ceil(self.bound)
        return self._colourer.improve(self._pool, self._charges, paths, enough, _PATIENCE, clock)

    def gather(self, clock: Clock) -> bool:
        """The items are the routes of a pool, and the layout's own."""
        instance, routes = self._instance, list(self._layout.routes)
        if (filled := self._colourer.fill_pool(clock, len(routes))) is None:
            return False
        self._pool, charges = filled
        self._own = [add_route(self._pool, route) for route in routes]
        self._charges = np.append(charges, np.full(len(routes), charges.max()))
        start, hops = self._pool.start[: len(self._charges) + 1], self._pool.hops
        ends = (
            np.array(instance.tail)[hops[start[:-1]]],
            np.array(instance.head)[hops[start[1:] - 1]],
        )
        self.pair_of = self._pair[ends].astype(np.int64)
        self._rivals, self._found = self._colourer.rivals(), self._colourer.scratch()
        return True

    def _first_columns(self) -> Iterable[Configuration]:
        routes = (self._own[route] for route in self._layout.route_of)
        return colour_classes(routes, repeat(0), self._layout.colour_of)

    def heavy_columns(self, point: Array) -> list[Array]:
        """Takes the routes by their weight for their tolls, with some chance in it."""
        yields = (point[self.pair_of] + TOLERANCE) / (self._charges + self._charges.mean() / 4)
        columns = np.full((_BATCH, self._instance.fibres), -1, np.int32)
        for column in columns:
            order = np.argsort(-yields * self._random.lognormal(0, 0.15, len(yields)))
            blocked, left = np.zeros(2 * self._instance.fibres, bool), self._counts.copy()
            pack(
                self._rivals, self._pool, order, self.pair_of, left, blocked, self._found[0], column
            )
            self.work += 50_000 + 100 * len(yields)
        return [columns]
