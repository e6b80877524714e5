"""The search's use of the master: colourings from its columns, and trees from its duals."""

import math
from dataclasses import dataclass, replace

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.kernels.bits import Array
from optimizer.solver.master.configurations import ConfigurationLp, starting_seconds
from optimizer.solver.master.generation import Generation
from optimizer.solver.master.rounding import rounded
from optimizer.solver.search.elites import Elite
from optimizer.solver.search.episode import Annealer
from optimizer.solver.search.polish import Polisher, count_colours, forest_of, placed_of, plan_of
from optimizer.solver.search.recipes import Recipe

_LP_WORK = 1_500_000_000
_MOST_NODES = 200
"""Pricing is cubic in them."""
_MOST_DUALS = 12
_SLACK = 1e-3
_NEAR = 1.01
_ROUNDS = 4
_PATIENCE, _POLISH_WORK = 4, 250_000_000


def suits(instance: Instance) -> bool:
    """The LP lets kept lightpaths move, so its columns cannot colour around them."""
    return instance.nodes <= _MOST_NODES and not instance.kept


def lp_colouring(
    instance: Instance,
    polisher: Polisher,
    plan: Plan,
    lp: Generation,
    clock: Clock,
    care: bool = True,
) -> Array:
    """The better of the plan's colouring and the one that its LP gives."""
    placed, floor = placed_of(instance, plan), math.ceil(lp.bound)
    if lp.mix and not instance.kept and max(floor, math.ceil(lp.value - _SLACK)) < plan.wavelengths:
        start = placed_of(instance, Plan(plan.trees, *rounded(instance, lp)[1:]))
        owner, dice = forest_of(instance, plan.fibres), np.full(1, lp.work, np.uint64)
        found, _ = polisher.improve(
            owner, start, dice, floor, lambda _: _PATIENCE, _POLISH_WORK * care, clock
        )
        placed = min(placed, found, key=count_colours)
    return placed


@dataclass
class Master:
    """One thread's master. It counts its `work`, which the search cannot know ahead."""

    instance: Instance
    annealer: Annealer
    polisher: Polisher
    work: int = 0
    columns: int = 0

    def colour(self, elite: Elite, aim: float, clock: Clock) -> Elite:
        """Colours from the LP, unless that is well above `aim`, and with care if it is below."""
        plan, lp = self._solve(elite, None, _NEAR * aim, clock)
        placed = lp_colouring(self.instance, self.polisher, plan, lp, clock, lp.value < aim)
        return replace(elite, placed=placed, lp=lp.value, duals=lp.weights[None])

    def descend(
        self, elite: Elite, recipe: Recipe, random: np.random.Generator, work: int, clock: Clock
    ) -> Elite:
        """Annealing proposes the best forest that no duals so far rule out, and its LP judges it.
        A forest that fails leaves its duals behind, which rule out its like."""
        best = elite if elite.duals is not None else self.colour(elite, math.inf, clock)
        assert best.duals is not None
        duals, gain = best.duals, None
        for _ in range(_ROUNDS):
            aim = math.ceil(best.lp - _SLACK) - 1 + _SLACK
            self.annealer.begin(best.owner, recipe, random, duals, aim)
            owner = self.annealer.anneal(work // _ROUNDS, clock)
            if owner is None or (placed := self.polisher.first_fit(owner)) is None:
                break
            rival = replace(best, owner=owner, placed=placed)
            plan, lp = self._solve(rival, duals[0], aim, clock)
            if lp.value < aim:
                best, gain = replace(rival, lp=lp.value), (plan, lp)
                duals = np.vstack([lp.weights, duals])[:_MOST_DUALS]
            else:
                duals = np.vstack([duals[0], lp.weights, duals[1:]])[:_MOST_DUALS]
        if gain:
            best = replace(best, placed=lp_colouring(self.instance, self.polisher, *gain, clock))
        return replace(best, duals=duals)

    def _solve(
        self, elite: Elite, hint: Array | None, enough: float, clock: Clock
    ) -> tuple[Plan, ConfigurationLp]:
        plan = plan_of(self.instance, elite.owner, elite.placed)
        lp = ConfigurationLp(self.instance, plan, hint)
        lp.solve(clock, enough, _LP_WORK)
        self.work += lp.work + int(1e9 * starting_seconds(self.instance, plan))
        self.columns += lp.columns
        return plan, lp
