"""Chooses episodes, and keeps the best design of each line of descent."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import networkx as nx
import numpy as np

from optimizer.engine.clock import Clock
from optimizer.engine.instance import Instance
from optimizer.engine.plan import Plan
from optimizer.engine.record import Record
from optimizer.kernels.anneal import MOVE_WORK
from optimizer.kernels.bits import Array
from optimizer.search.episode import Annealer
from optimizer.search.polish import Polisher, count_colours, forest_of, placed_of, plan_of
from optimizer.search.recipes import Recipe, new_recipe, varied

THREADS = 2
STAGE = "search"
_LINES = 16
_LONGEST_EPISODE = 1_200_000_000
_SHORTEST_REFINING = 50_000_000
_POLISH, _REFINE, _REHEAT = 0.05, 0.2, 0.5
"""A draw below each of these picks that kind of episode; any other starts a new line."""


@dataclass(frozen=True, eq=False)
class Elite:
    owner: Array
    placed: Array
    recipe: Recipe
    line: int
    """Shared with the designs that it was made from."""

    @cached_property
    def colours(self) -> int:
        return count_colours(self.placed)

    def plan(self, instance: Instance) -> Plan:
        return plan_of(instance, self.owner, self.placed)


@dataclass(frozen=True)
class _Means:
    """What one episode has to work with."""

    annealer: Annealer
    polisher: Polisher
    random: np.random.Generator
    work: int

    def dice(self) -> Array:
        return self.random.integers(2**63, size=1, dtype=np.uint64)


Episode = Callable[[Clock], Elite | None]


class Portfolio:
    """An episode depends only on the seed and on those absorbed before it, never on the clock."""

    def __init__(self, record: Record, seed: int) -> None:
        self.elites: list[Elite] = []
        self.episodes = 0
        self.work = 0
        self._work_at_best = 0
        self._record, self._instance = record, record.instance
        self._random = np.random.default_rng(seed % 2**64)
        self._tools = [(Annealer(self._instance), Polisher(self._instance)) for _ in range(THREADS)]

    @property
    def staleness(self) -> float:
        """All its work, as a multiple of the work that found its best design."""
        return self.work / max(1, self._work_at_best)

    def catch_up(self) -> None:
        """Takes in the record's design, if another stage has found a better one."""
        instance, plan = self._instance, self._record.plan
        if plan is not None and (not self.elites or plan.wavelengths < self.elites[0].colours):
            owner = forest_of(instance, plan.fibres)
            recipe = replace(self._new_recipe(), trees=instance.trees)
            self._keep(Elite(owner, placed_of(instance, plan), recipe, -self.episodes))

    def next_episode(self, thread: int) -> Episode:
        """Most episodes are short, and a few are long."""
        self.episodes += 1
        fibres, turn = self._instance.fibres, -(-self.episodes // THREADS)
        shortest = min(2 * MOVE_WORK * fibres * max(fibres, 40) ** 2, _LONGEST_EPISODE // 8)
        work = min(shortest * (turn & -turn), _LONGEST_EPISODE)
        return partial(self._timed, self._choose(thread, work))

    def absorb(self, elite: Elite | None) -> None:
        if elite is None:
            return
        self._keep(elite)
        if elite.colours < self._record.ceiling:
            self._record.offer(elite.plan(self._instance), STAGE)
            self._work_at_best = self.work

    def _timed(self, episode: Episode, clock: Clock) -> Elite | None:
        began = time.monotonic()
        elite = episode(clock)
        self._record.credit(STAGE, seconds=time.monotonic() - began)
        return elite

    def _keep(self, elite: Elite) -> None:
        rivals = [other for other in self.elites if other.line == elite.line]
        if all(elite.colours <= rival.colours for rival in rivals):
            others = [other for other in self.elites if other not in rivals]
            self.elites = sorted([elite, *others], key=lambda each: each.colours)[:_LINES]

    def _choose(self, thread: int, work: int) -> Episode:
        instance, random = self._instance, self._random
        draw = random.random() if self.elites and self.episodes > THREADS else 1.0
        refining = _POLISH <= draw < _REFINE and instance.trees > 1 and not instance.all_built
        work = max(work, _SHORTEST_REFINING) if refining else work
        self.work += work
        means = _Means(*self._tools[thread], random.spawn(1)[0], work)
        aim = min(self._record.ceiling, instance.requests)
        if instance.all_built or draw < _POLISH:
            return partial(_polish, means, self._pick())
        if refining:
            return partial(_refine, means, self._pick())
        if draw < _REHEAT:
            parent = self._pick()
            recipe = varied(parent.recipe, instance.trees, random)
            return partial(_explore, means, parent.owner, False, recipe, parent.line, aim)
        recipe = self._new_recipe()
        if self.episodes == 1 or (not self.elites and random.random() < 0.7):
            trees = recipe.trees if self.elites else instance.trees
            recipe = replace(recipe, trees=trees, share=1.0)
        elif self.elites and random.random() < 0.3:
            recipe = varied(self._pick().recipe, instance.trees, random)
        return partial(_explore, means, self._new_forest(), True, recipe, self.episodes, aim)

    def _pick(self) -> Elite:
        return self.elites[int(len(self.elites) * self._random.random() ** 3)]

    def _new_recipe(self) -> Recipe:
        return new_recipe(len(self._instance.built), self._instance.trees, self._random)

    def _new_forest(self) -> Array:
        """The built trees, and now and then a random tree over the links that they leave."""
        instance, trees = self._instance, list(self._instance.built)
        if self._random.random() < 0.25:
            graph, free = nx.MultiGraph(), set(instance.free)
            for fibre in instance.free:
                if fibre % 2 == 0 and fibre + 1 in free:
                    ends = instance.tail[fibre], instance.head[fibre]
                    graph.add_edge(*ends, fibre, weight=self._random.random())
            part = graph.subgraph(max(nx.connected_components(graph), key=len, default=()))
            links = nx.minimum_spanning_edges(part, data=False)
            trees.append([fibre ^ side for _, _, fibre in links for side in (0, 1)])
        return forest_of(instance, trees)


def _explore(
    means: _Means, start: Array, fresh: bool, recipe: Recipe, line: int, aim: int, clock: Clock
) -> Elite | None:
    """Anneals a forest, after balancing it if it is fresh, and polishes the best that it meets."""
    annealer, polisher, work = means.annealer, means.polisher, means.work
    annealer.begin(start, means.random)
    spent = annealer.balance(recipe, work // 2, clock) if fresh else 0
    owner = annealer.anneal(recipe, work - spent, clock)
    if owner is None or (placed := polisher.first_fit(owner)) is None:
        return None

    def patience(colours: int) -> float:
        """The nearer to the best design, the more."""
        return 1 + 15 * math.exp(-max(0, colours - aim - 1) / (0.015 * aim))

    placed, _ = polisher.improve(owner, placed, means.dice(), 1, patience, work, clock)
    return Elite(owner, placed, recipe, line)


def _polish(means: _Means, elite: Elite, clock: Clock) -> Elite:
    placed, _ = means.polisher.improve(
        elite.owner, elite.placed, means.dice(), 1, lambda _: math.inf, means.work, clock
    )
    return replace(elite, placed=placed)


def _refine(means: _Means, elite: Elite, clock: Clock) -> Elite:
    temperature = means.random.uniform(0.4, 1.2)
    steps = 5 + int(min(elite.placed.shape[1], 500) * means.random.uniform(0.4, 1.5))
    owner, placed = means.polisher.refine(
        elite.owner, elite.placed, means.dice(), temperature, steps, means.work, clock
    )
    trees = max(elite.recipe.trees, int(owner.max()) + 1)
    return Elite(owner, placed, replace(elite.recipe, trees=trees), elite.line)
