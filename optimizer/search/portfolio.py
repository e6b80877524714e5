"""Chooses episodes, and keeps the best design of each line of descent."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import networkx as nx
import numpy as np

from optimizer.engine.clock import Clock
from optimizer.engine.instance import Instance
from optimizer.engine.plan import Plan
from optimizer.engine.record import Record
from optimizer.kernels.anneal import MOVE_WORK
from optimizer.kernels.bits import Array
from optimizer.search.episode import Annealer, Recipe
from optimizer.search.polish import Polisher, count_colours, forest_of, placed_of, plan_of

THREADS = 2
_LINES = 16
_LONGEST_EPISODE = 1_500_000_000
import json
import os

TUNE=dict(fresh=.45,polish=.1,moves=2.,bal=.5,tlo=.001,thi=.02,sel=2.,pat=1.)
TUNE.update(json.loads(os.environ.get('TUNE','{}')))
LOG=[]


@dataclass(frozen=True, eq=False)
class Elite:
    owner: Array
    placed: Array
    colours: int
    recipe: Recipe
    line: int
    """Shared with the designs that it was reheated from."""
    polishes: int = 0

    def plan(self, instance: Instance) -> Plan:
        return plan_of(instance, self.owner, self.placed)


Episode = Callable[[Clock], Elite | None]


class Portfolio:
    """An episode depends only on the seed and on those absorbed before it, never on the clock."""

    def __init__(self, record: Record, seed: int) -> None:
        self.elites: list[Elite] = []
        self.episodes = 0
        self.work = 0
        self.work_at_best = 0
        self._record, self._instance = record, record.instance
        self._random = np.random.default_rng(seed % 2**64)
        self._annealers = [Annealer(self._instance) for _ in range(THREADS)]
        self._polishers = [Polisher(self._instance) for _ in range(THREADS)]
        self._lines = 0
        self._can_move = not self._instance.all_built

    def catch_up(self) -> None:
        """Takes in the record's design, if another stage has found a better one."""
        plan = self._record.plan
        if plan is None or (self.elites and self.elites[0].colours <= plan.wavelengths):
            return
        owner = forest_of(self._instance, [tree.fibres for tree in plan.trees])
        recipe = replace(self._new_recipe(), trees=self._instance.trees)
        placed = placed_of(self._instance, plan)
        self._keep(Elite(owner, placed, plan.wavelengths, recipe, self._new_line()))

    def next_episode(self, thread: int) -> Episode:
        """Most episodes are short, and a few are long."""
        self.episodes += 1
        fibres, turn = self._instance.fibres, -(-self.episodes // THREADS)
        shortest = int(MOVE_WORK * fibres * TUNE['moves'] * max(fibres, 40) ** 2)
        work = min(min(shortest, _LONGEST_EPISODE // 8) * (turn & -turn), _LONGEST_EPISODE)
        self.work += work
        return self._choose(thread, work)

    def absorb(self, elite: Elite | None) -> None:
        if elite is None:
            return
        self._keep(elite)
        if elite.colours < self._record.ceiling:
            self._record.offer(elite.plan(self._instance), "search")
            self.work_at_best = self.work

    def _keep(self, elite: Elite) -> None:
        rivals = [other for other in self.elites if other.line == elite.line]
        if all(elite.colours <= rival.colours for rival in rivals):
            others = [other for other in self.elites if other not in rivals]
            self.elites = sorted([elite, *others], key=lambda each: each.colours)[:_LINES]

    def _choose(self, thread: int, work: int) -> Episode:
        random, dice = self._random.spawn(1)[0], self._random.random()
        aim = min(self._record.ceiling, self._instance.requests)
        if self.elites and (not self._can_move or dice < TUNE['polish'] or self.episodes == 1):
            elite = min(self.elites, key=lambda each: each.colours * (1 + each.polishes / 200))
            self._keep(elite := replace(elite, polishes=elite.polishes + 1))
            return partial(self._polish, thread, elite, random, work)
        if self.elites and dice > TUNE['polish'] + TUNE['fresh']:
            parent = self._pick()
            recipe, line, start = self._vary(parent.recipe), parent.line, parent.owner
            return partial(self._explore, thread, start, False, recipe, line, aim, random, work)
        recipe = self._new_recipe()
        if not self.elites:
            recipe = replace(recipe, trees=self._instance.trees, share=1.0)
        elif self._random.random() < 0.5:
            recipe = self._vary(self._pick().recipe)
        start, line = self._new_forest(), self._new_line()
        return partial(self._explore, thread, start, True, recipe, line, aim, random, work)

    def _explore(
        self,
        thread: int,
        start: Array,
        fresh: bool,
        recipe: Recipe,
        line: int,
        aim: int,
        random: np.random.Generator,
        work: int,
        clock: Clock,
    ) -> Elite | None:
        annealer, polisher, began = self._annealers[thread], self._polishers[thread], time.monotonic()
        annealer.begin(start, random)
        spent = annealer.balance(recipe, int(work * TUNE['bal']), clock) if fresh else 0
        owner = annealer.anneal(recipe, work - spent, clock)
        self._record.credit("search", seconds=time.monotonic() - began)
        if owner is None or (placed := polisher.first_fit(owner)) is None:
            LOG.append((fresh,work,recipe,None,None,aim))
            return None
        ff=count_colours(placed)

        def patience(colours: int) -> float:
            """The nearer to the best design, the more."""
            return TUNE['pat'] * (1 + 15 * math.exp(-max(0, colours - aim - 1) / (0.015 * aim)))

        dice = random.integers(2**63, size=1, dtype=np.uint64)
        placed, _ = polisher.improve(owner, placed, dice, 1, patience, work, clock)
        LOG.append((fresh,work,recipe,ff,count_colours(placed),aim))
        return Elite(owner, placed, count_colours(placed), recipe, line)

    def _polish(
        self, thread: int, elite: Elite, random: np.random.Generator, work: int, clock: Clock
    ) -> Elite:
        dice = random.integers(2**63, size=1, dtype=np.uint64)
        placed, _ = self._polishers[thread].improve(
            elite.owner, elite.placed, dice, 1, lambda _: math.inf, work, clock
        )
        LOG.append(('p',work,elite.recipe,elite.colours,count_colours(placed),0))
        if count_colours(placed) == elite.colours:
            return elite
        return replace(elite, placed=placed, colours=count_colours(placed), polishes=0)

    def _pick(self) -> Elite:
        return self.elites[int(len(self.elites) * self._random.random() ** (1 + TUNE['sel']))]

    def _new_line(self) -> int:
        self._lines += 1
        return self._lines

    def _new_recipe(self) -> Recipe:
        """Half of the recipes use fewer trees than allowed, so a looser limit loses little."""
        random, built, trees = self._random, len(self._instance.built), self._instance.trees
        new = trees - built
        if new > 3 and random.random() < 0.7:
            new = round(2.5 * (new / 2.5) ** (random.random() ** 2))
        return Recipe(
            trees=built + new,
            share=min(1.0, random.uniform(1 / min(max(1, built + new), 4), 1.0) if random.random() < 0.8 else 1.0),
            temperature=TUNE['tlo'] * (TUNE['thi'] / TUNE['tlo']) ** random.random(),
            smoothing=random.uniform(0.2, 1.0),
        )

    def _vary(self, recipe: Recipe) -> Recipe:
        random = self._random
        return Recipe(
            trees=min(self._instance.trees, recipe.trees + (random.random() < 0.3)),
            share=min(1.0, recipe.share * random.uniform(0.9, 1.1)),
            temperature=min(0.05, max(0.0005, recipe.temperature * 2 ** random.uniform(-1.2, 1.5))),
            smoothing=min(1.0, max(0.1, recipe.smoothing + random.uniform(-0.3, 0.3))),
        )

    def _new_forest(self) -> Array:
        """The built trees, and now and then a random tree over the links that they leave."""
        instance, trees = self._instance, list(self._instance.built)
        if self._can_move and self._random.random() < 0.25:
            graph, free = nx.MultiGraph(), set(instance.free)
            for fibre in instance.free:
                if fibre % 2 == 0 and fibre + 1 in free:
                    ends = instance.tail[fibre], instance.head[fibre]
                    graph.add_edge(*ends, fibre, weight=self._random.random())
            part = graph.subgraph(max(nx.connected_components(graph), key=len, default=()))
            links = nx.minimum_spanning_edges(part, data=False)
            trees.append([fibre ^ side for _, _, fibre in links for side in (0, 1)])
        return forest_of(instance, trees)
