"""Chooses the episodes of the search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import networkx as nx
import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.record import Record
from optimizer.solver.kernels.anneal import MOVE_WORK
from optimizer.solver.kernels.bits import Array
from optimizer.solver.search import mastering
from optimizer.solver.search.elites import Elite, Lines
from optimizer.solver.search.episode import Annealer
from optimizer.solver.search.episodes import LONGEST_EPISODE, STAGE, THREADS, Episodes
from optimizer.solver.search.polish import (
    Polisher,
    count_colours,
    count_trees,
    forest_of,
    placed_of,
)
from optimizer.solver.search.recipes import Recipe, new_recipe, varied

PRICING_STAGE = "FSN pricing from duals"
_SHORTEST_REFINING = 50_000_000
_POLISH, _PRICE, _REFINE = 0.1, 0.17, 0.42
"""For an old line, a draw below each of these picks that kind of episode; any other reheats."""
_FOUNDERS = 8
"""So many episodes start new lines before any goes on with an old one."""
_STUCK = 3
"""Under light demand the LP is dear, so it serves only the best line, after so many failures."""
_HEAVY = 2
"""From so many requests a pair, the LP colours better than the search does."""
_FIRST_FIT_SLACK = 1.035
"""A forest gets the LP's time if its first fit is within this factor of the best design's."""
_MOST_NODES, _MOST_FIBRES = 3_000, 20_000
"""The kernels' tables grow with their products."""


def suits(instance: Instance) -> bool:
    return instance.nodes <= _MOST_NODES and instance.fibres <= _MOST_FIBRES


@dataclass(frozen=True)
class _Means:
    """What one episode has to work with."""

    annealer: Annealer
    polisher: Polisher
    master: mastering.Master
    heavy: bool
    random: np.random.Generator
    work: int
    aim: int
    """The colours of the best design so far."""
    best: Array
    """Its forest."""

    def dice(self) -> Array:
        return self.random.integers(2**63, size=1, dtype=np.uint64)


Episode = Callable[[Clock], Elite | None]


class Portfolio(Episodes[Elite]):
    def __init__(self, record: Record, seed: int) -> None:
        super().__init__(record, seed)
        self.lines = Lines[Elite]()
        self._tools = [(Annealer(self._instance), Polisher(self._instance)) for _ in range(THREADS)]
        self._masters = [mastering.Master(self._instance, *tools) for tools in self._tools]
        self._mastered = mastering.suits(self._instance)
        self._heavy = self._mastered and self._instance.requests >= _HEAVY * len(
            self._instance.pairs
        )

    def catch_up(self) -> None:
        """Takes in the record's design, if another stage has found a better one."""
        instance, plan, elites = self._instance, self._record.plan, self.lines.elites
        if plan is not None and (not elites or plan.wavelengths < elites[0].colours):
            owner = forest_of(instance, plan.fibres)
            recipe = new_recipe(count_trees(owner), 1, self._random)
            self.lines.keep(Elite(owner, placed_of(instance, plan), recipe, -self.episodes))

    def next_episode(self, thread: int) -> Episode:
        self.episodes += 1
        parent = self._parent()
        master = self._masters[thread]
        self.work, master.work = self.work + master.work, 0
        episode = self._found(thread) if parent is None else self._continue(thread, parent)
        stage = PRICING_STAGE if getattr(episode, "func", None) is _price else STAGE
        return partial(self._timed, stage, partial(self._credited, stage, episode, master))

    def absorb(self, *found: Elite | None) -> None:
        """Only the best goes to the verifier, which takes seconds on a large design."""
        elites = list(filter(None, found))
        for elite in elites:
            self.lines.keep(elite)
        best = min(elites, key=lambda elite: elite.colours, default=None)
        if best is not None and best.colours < self._record.ceiling:
            self._record.offer(best.plan(self._instance), best.stage)
            self._work_at_best = self.work

    def _credited(
        self, stage: str, episode: Episode, master: mastering.Master, clock: Clock
    ) -> Elite | None:
        master.columns = 0
        elite = episode(clock)
        self._record.credit(stage, columns=master.columns)
        return elite and replace(elite, stage=stage)

    def _parent(self) -> Elite | None:
        if self._instance.all_built:
            return self.lines.pick(self._random)
        return self._pick(self.lines) if self.lines.elites and self.episodes > _FOUNDERS else None

    def _found(self, thread: int) -> Episode:
        """The nth new line has random numbers of its own. Runs that differ only in their limit on
        trees then try mostly the same forests, so that luck seldom favours the tighter one."""
        choices, random = self._founding.spawn(1)[0].spawn(2)
        recipe, start = self._new_recipe(choices), self._new_forest(random)
        recipe = replace(recipe, paired=self._turns["found"] % 2 == 0)
        means = self._means(thread, "found", random)
        return partial(_explore, means, start, True, recipe, self.episodes)

    def _continue(self, thread: int, parent: Elite) -> Episode:
        random = self._random.spawn(1)[0]
        draw = random.random()
        if self._instance.all_built or draw < _POLISH:
            return partial(_polish, self._means(thread, "polish", random), parent)
        trees = self._within_limit(count_trees(parent.owner) + int(random.integers(3)))
        recipe = varied(parent.recipe, trees, random)
        stuck = parent is self.lines.elites[0] and self.lines.failures[parent.line] >= _STUCK
        if self._mastered and draw < (_REFINE if self._heavy else _PRICE * stuck):
            return partial(_price, self._means(thread, "price", random), parent, recipe)
        if draw < _REFINE and trees > 1:
            return partial(_refine, self._means(thread, "refine", random), parent, recipe)
        means = self._means(thread, "reheat", random)
        return partial(_explore, means, parent.owner, False, recipe, parent.line)

    def _means(self, thread: int, kind: str, random: np.random.Generator) -> _Means:
        fibres = self._instance.fibres
        shortest = min(4 * MOVE_WORK * fibres * max(fibres, 40) ** 2, LONGEST_EPISODE // 6)
        work = self._effort(kind, shortest)
        work = max(work, _SHORTEST_REFINING) if kind == "refine" else work
        self.work += work
        aim = min(self._record.ceiling, self._instance.requests)
        best = self.lines.elites[0].owner if self.lines.elites else forest_of(self._instance, [])
        tools = *self._tools[thread], self._masters[thread]
        return _Means(*tools, self._heavy, random, work, aim, best)

    def _new_recipe(self, random: np.random.Generator) -> Recipe:
        """Most use about as many trees as the good designs do, however many are allowed: spare
        trees fill up with scraps, which keep the useful ones from growing."""
        draw, limit, elites = random.random(), self._instance.trees, self.lines.elites
        if self.episodes == 1 or (not elites and draw < 0.7):
            return new_recipe(limit, 1, random)
        if not elites or draw < 0.1:
            trees = self._within_limit(round(limit ** random.uniform(0.3, 1.3)))
            return new_recipe(trees, int(random.integers(trees)) + 1, random)
        model = self.lines.pick(random)
        sharers = self._within_limit(max(2, model.main_trees + (random.random() < 0.4)))
        trees = max(sharers, count_trees(model.owner)) if draw < 0.25 else sharers
        trees = self._within_limit(trees + int(random.integers(2)))
        return new_recipe(trees, sharers if random.random() < 0.85 else 1, random)

    def _within_limit(self, trees: int) -> int:
        return min(max(trees, len(self._instance.built) + 1), self._instance.trees)

    def _new_forest(self, random: np.random.Generator) -> Array:
        """The built trees, and now and then a random tree over the links that they leave."""
        instance, trees = self._instance, list(self._instance.built)
        if random.random() < 0.25:
            graph, free = nx.MultiGraph(), set(instance.free)
            for fibre in instance.free:
                if fibre % 2 == 0 and fibre + 1 in free:
                    ends = instance.tail[fibre], instance.head[fibre]
                    graph.add_edge(*ends, fibre, weight=random.random())
            part = graph.subgraph(max(nx.connected_components(graph), key=len, default=()))
            links = nx.minimum_spanning_edges(part, data=False)
            trees.append([fibre ^ side for _, _, fibre in links for side in (0, 1)])
        return forest_of(instance, trees)


def _explore(
    means: _Means, start: Array, fresh: bool, recipe: Recipe, line: int, clock: Clock
) -> Elite | None:
    """Anneals a forest, after balancing it if it is fresh, and polishes the best that it meets."""
    annealer, polisher, work, aim = means.annealer, means.polisher, means.work, means.aim
    annealer.begin(start, recipe, means.random)
    spent = annealer.balance(work * 4 // 5, clock) if fresh else 0
    owner = annealer.anneal(work - spent, clock)
    if owner is None or (placed := polisher.first_fit(owner)) is None:
        return None
    if means.heavy:
        elite, rival = Elite(owner, placed, recipe, line), polisher.first_fit(means.best)
        near = rival is None or elite.colours <= _FIRST_FIT_SLACK * count_colours(rival)
        return means.master.colour(elite, aim, clock) if near else elite

    def patience(colours: int) -> float:
        """The nearer to the best design, the more."""
        return 1 + 15 * math.exp(-max(0, colours - aim - 1) / (0.015 * aim))

    work = work // 3 if fresh else work
    placed, _ = polisher.improve(owner, placed, means.dice(), 1, patience, work, clock)
    return Elite(owner, placed, recipe, line)


def _price(means: _Means, elite: Elite, recipe: Recipe, clock: Clock) -> Elite:
    return means.master.descend(elite, recipe, means.random, means.work, clock)


def _polish(means: _Means, elite: Elite, clock: Clock) -> Elite:
    if means.heavy and elite.duals is None:
        return means.master.colour(elite, math.inf, clock)
    fitted = means.polisher.first_fit(elite.owner)
    start = elite.placed if fitted is None else min(elite.placed, fitted, key=count_colours)
    placed, _ = means.polisher.improve(
        elite.owner, start, means.dice(), 1, lambda _: math.inf, means.work, clock
    )
    return replace(elite, placed=placed)


def _refine(means: _Means, elite: Elite, recipe: Recipe, clock: Clock) -> Elite:
    owner, placed = means.polisher.refine(
        elite.owner, elite.placed, recipe, means.random, means.work, clock
    )
    return Elite(owner, placed, elite.recipe, elite.line)
