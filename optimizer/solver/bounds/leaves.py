"""Settles a complete set of trees for the branch and bound."""

import math
from collections.abc import Hashable

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.record import Record
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.forest import FREE
from optimizer.solver.master.configurations import ConfigurationLp
from optimizer.solver.search.polish import Polisher, count_colours, plan_of

STAGE = "branch and bound"
_LOOKUP_WORK = 100_000
_LP_WORK = 100_000
"""For each pair."""
_POLISH_WORK = 300_000_000


class Leaves:
    def __init__(self, record: Record, by_shape: dict[Hashable, int]) -> None:
        """`by_shape` remembers the bounds of single trees, where nothing else counts."""
        self.work = 0
        self._record, self._instance = record, record.instance
        self._polisher = Polisher(self._instance)
        self._dice = np.ones(1, np.uint64)
        self._by_shape = by_shape
        instance = self._instance
        complete = len(instance.pairs) == instance.nodes * (instance.nodes - 1)
        alike = len(set(instance.counts)) == 1 and not instance.kept
        self._shape_decides = complete and alike and instance.trees == 1

    def bound(self, owner: Array, colours: int, clock: Clock) -> int:
        """A lower bound on W with these trees, which exceeds `colours` if it can be made to.
        A better design on them goes to the record."""
        self.work += _LOOKUP_WORK
        if not self._shape_decides:
            return self._settle(owner, colours, clock)
        shape = self._shape(owner)
        if (bound := self._by_shape.get(shape, 0)) <= colours:
            bound = self._by_shape[shape] = self._settle(owner, colours, clock)
        return bound

    def _settle(self, owner: Array, colours: int, clock: Clock) -> int:
        instance, record = self._instance, self._record
        placed = self._polisher.first_fit(owner)
        assert placed is not None, "the branching passed trees that leave a request unrouted"
        plan = plan_of(instance, owner, placed)
        if plan.wavelengths < record.ceiling:
            record.offer(plan, STAGE)
        lp, least = ConfigurationLp(instance, plan), len(instance.kept_wavelengths)
        self.work += _LP_WORK * len(instance.pairs)
        while least <= (colours := min(colours, record.ceiling - 1)):
            lp.solve(clock, enough=colours)
            if (least := max(least, math.ceil(lp.bound))) > colours or clock.expired:
                break
            placed, work = self._polisher.improve(
                owner, placed, self._dice, least, lambda _: 200, _POLISH_WORK, clock
            )
            self.work += work
            if count_colours(placed) <= colours:
                record.offer(plan_of(instance, owner, placed), STAGE)
                continue
            # CP-SAT takes half a second to import, and few runs get this far.
            from optimizer.solver.bounds.colouring import UndecidedError, colour_exactly

            self.work += _POLISH_WORK
            try:
                better = colour_exactly(instance, plan.trees, colours, clock)
            except UndecidedError:
                break
            if better is None:
                return colours + 1
            record.offer(better, STAGE)
        return least

    def _shape(self, owner: Array) -> Hashable:
        """Equal for two spanning trees exactly when they differ only in the names of nodes."""
        instance = self._instance
        around: dict[int, set[int]] = {node: set() for node in range(instance.nodes)}
        for fibre in np.flatnonzero(owner != FREE).tolist():
            around[instance.tail[fibre]].add(instance.head[fibre])
        branches: dict[int, list[str]] = {node: [] for node in around}
        while len(around) > 2:
            for leaf in [node for node, others in around.items() if len(others) == 1]:
                (parent,) = around.pop(leaf)
                around[parent].remove(leaf)
                branches[parent].append(f"({''.join(sorted(branches[leaf]))})")
        return tuple(sorted("".join(sorted(branches[centre])) for centre in around))
