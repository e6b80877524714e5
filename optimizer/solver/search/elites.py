"""The best design of each line of descent."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.first_fit import FIRST
from optimizer.solver.kernels.forest import FREE
from optimizer.solver.search.polish import count_colours, plan_of
from optimizer.solver.search.recipes import Recipe

_LINES = 16
_MINOR = 0.15
"""A tree with less than this part of the busiest one's requests carries only scraps."""
_NEAR = 1.06
_HANDICAP = 0.003
_NOISE = 0.1
"""Of an estimate of the colours."""


@dataclass(frozen=True, eq=False)
class Elite:
    owner: Array
    placed: Array
    recipe: Recipe
    line: int
    """Shared with the designs that it was made from."""
    lp: float = math.inf
    duals: Array | None = None
    """Rows of weights: from this forest's LP, and then from those of rivals that failed."""
    stage: str = ""
    """That of the episode which made it."""

    @cached_property
    def colours(self) -> int:
        return count_colours(self.placed)

    @cached_property
    def main_trees(self) -> int:
        loads = np.bincount(self.owner[self.placed[FIRST]])
        return int((loads >= _MINOR * loads.max()).sum())

    @cached_property
    def outline(self) -> tuple[int, ...]:
        """Two designs with the same outline are seldom more than variants of each other."""
        return self.colours, *sorted(np.bincount(self.owner[self.owner != FREE]).tolist())

    def plan(self, instance: Instance) -> Plan:
        return plan_of(instance, self.owner, self.placed)


class Ranked(Protocol):
    @property
    def colours(self) -> float: ...
    @property
    def line(self) -> int: ...
    @property
    def outline(self) -> tuple[float, ...]: ...


Kept = TypeVar("Kept", bound=Ranked)


class Lines(Generic[Kept]):
    def __init__(self) -> None:
        self.elites: list[Kept] = []
        """Best first."""
        self.failures = Counter[int]()
        """For each line, the episodes since its last gain."""

    def keep(self, elite: Kept) -> None:
        former = next((other for other in self.elites if other.line == elite.line), None)
        if former is not None:
            gained = elite.colours < former.colours - _NOISE
            self.failures[elite.line] = 0 if gained else self.failures[elite.line] + 1
        if former is None or elite.colours <= former.colours:
            others = [e for e in self.elites if e is not former and e.outline != elite.outline]
            self.elites = sorted([elite, *others], key=lambda each: each.colours)[:_LINES]

    def pick(self, random: np.random.Generator) -> Kept:
        """One of those near the best, the likelier the better it is and the less it has failed."""
        near = [each for each in self.elites if each.colours <= _NEAR * self.elites[0].colours + 1]
        near.sort(key=lambda each: each.colours * (1 + _HANDICAP * self.failures[each.line]))
        return near[int(len(near) * random.random() ** 3)]
