"""Dives: whole designs priced from the duals, each of which yields the duals for the next."""

import heapq
import random
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from optimizer.solver.colgen.complementary import price_complementary
from optimizer.solver.colgen.covering import price_covering, trees_to_cover
from optimizer.solver.colgen.fixed_master import SLACK, FixedMaster, Prices
from optimizer.solver.colgen.greedy import ColourClass, Palette, heights, to_plan, welsh_powell
from optimizer.solver.colgen.repricing import reprice
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance, Numbers
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree

_SMOOTHING = 0.3
"""The weight of the latest duals in the steady ones."""
_LEAST_REWARD = 0.3
"""In average prices. A pair that is free on its tree would have a price on another."""
_OPEN_LINKS = 3, 7
_PAIRS_PER_DIVE = 200
"""The fixed master's time grows faster than a dive's, so it gets only the best of several dives."""
_GREEDY_MARGIN = 1.05
"""A dive whose greedy colouring is further above the present one is not worth a fixed master."""
_PAIRS_PER_SAVING = 500
"""Rounding is slow with many pairs, so it must promise a further wavelength for each so many."""
_WORK_PER_FIBRE = 0.0005
_SPANNING_WORK = 4
"""Times that of other dives."""
_PATIENCE_PER_FIBRE = 2
"""Steps with no gain, before the next dive from nothing."""
_BOLDEST_AIM = 0.8
"""Of W. A covering dive takes enough trees for a number of wavelengths between that and W."""
_COVERING_PAUSE = 2
"""Steps between two covering dives. It triples with each that does not lower W."""
_RANDOM_WEIGHTS = False
"""For the benchmark, which measures the duals against chance."""


def _rewards(instance: Instance, prices: Prices, draw: random.Random) -> Numbers:
    """What each tree earns for routing each pair: most where a tree with wavelengths to spare
    takes a pair that holds W up. The dives see the duals through this alone."""
    if _RANDOM_WEIGHTS:
        pairs, trees = (np.array([draw.random() for _ in each]) for each in prices)
        prices = Prices(pairs, trees / trees.sum())
    pairs = (prices.pairs + _LEAST_REWARD * prices.pairs.mean()) * instance.counts
    return np.outer(1.1 - prices.trees, pairs)


@dataclass(frozen=True)
class _Forest:
    """Trees that route every request, and their greedy colouring."""

    trees: list[Tree]
    palette: Palette

    @property
    def heights(self) -> list[int]:
        return heights(self.palette)


@dataclass(frozen=True)
class _Solved:
    """A forest, and the solution of its fixed master."""

    forest: _Forest
    value: float
    classes: list[ColourClass]
    tree_prices: Numbers


class Dives:
    """Each step dives from the present forest, and moves on if the fixed master's value does not
    rise. Once that stalls, it starts again from nothing."""

    def __init__(self, record: Record, backbone: list[Tree], clock: Clock, seed: int) -> None:
        """`backbone` spans each part of the network that has demand."""
        self._record, self._instance, self._clock = record, record.instance, clock
        self._backbone, self._draw = backbone, random.Random(seed)
        self._steady = np.ones(len(record.instance.pairs)) / 2
        self._best: _Solved | None = None
        self._present: _Solved | None = None
        self._stalled = self._fruitless = 0
        self._aims = random.Random(seed)
        self._pause = self._until_covering = _COVERING_PAUSE
        self._seen: set[frozenset[tuple[int, ...]]] = set()

    @property
    def spent(self) -> bool:
        """Whether the best forest has stood for long. The more pairs and cycles, the longer."""
        instance = self._instance
        cycles = max(0, instance.fibres // 2 - instance.nodes + 1)
        return self._fruitless > len(instance.pairs) * cycles

    def start_from(self, trees: Sequence[Tree]) -> None:
        """The next dives change these trees, which route every request."""
        with suppress(OutOfTimeError):
            if forest := self._coloured(list(trees)):
                self._solve(forest)

    def step(self) -> None:
        """Gives up if the clock ends, or if GLOP fails."""
        self._fruitless += 1
        self._stalled += 1
        if self._stalled > _PATIENCE_PER_FIBRE * self._instance.fibres:
            self._present = None
        with suppress(OutOfTimeError):
            with self._record.working_on("dives"):
                forest = self._from(self._present) if self._present else self._from_nothing()
            if forest is not None:
                self._solve(forest)
            self._until_covering -= 1
            if self._until_covering <= 0 and not self._record.settled:
                self._cover()

    def _cover(self) -> None:
        """Dives for many small trees, if the network suits that."""
        record, before = self._record, self._record.ceiling
        aim = max(1, int(before * self._aims.uniform(_BOLDEST_AIM, 1)))
        if not (count := trees_to_cover(self._instance, aim)):
            return
        with record.working_on("dives"):
            trees = price_covering(self._instance, count, self._effort())
            record.credit("dives", columns=len(trees or ()))
            forest = self._coloured(trees) if trees else None
        if forest is not None:
            self._solve(forest)
        self._pause = _COVERING_PAUSE if record.ceiling < before else 3 * self._pause
        self._until_covering = self._pause

    def _effort(self, times: float = 1) -> Effort:
        work = times * _WORK_PER_FIBRE * self._instance.fibres
        return Effort(self._clock, self._draw.getrandbits(31), work=work)

    def _from_nothing(self) -> _Forest | None:
        """Where the limit allows more trees, it halves the small ones for as long as that pays."""
        instance, best, most_links = self._instance, self._complementary(None), self._instance.nodes
        while best and len(best.trees) > len(self._backbone) and len(best.trees) < instance.trees:
            links = len(best.trees[len(self._backbone)].fibres) // 2
            most_links = min(most_links, max(2, links)) // 2
            forest = self._complementary(most_links) if most_links else None
            if forest is None or forest.heights[0] > best.heights[0]:
                break
            best = forest
        return best

    def _complementary(self, most_links: int | None) -> _Forest | None:
        """Pairs beyond the reach are repriced until they have routes, each time at a higher
        penalty."""
        instance, effort = self._instance, self._effort(1 if most_links else _SPANNING_WORK)
        earnings = _rewards(instance, Prices(self._steady, np.zeros(1)), self._draw)[0]
        trees = price_complementary(instance, earnings, self._backbone, effort, most_links)
        self._record.credit("dives", columns=len(trees))
        penalties = np.ones(len(instance.pairs))
        for _ in in_time(range(instance.fibres), self._clock):
            if not (unrouted := self._unrouted(trees)).any():
                break
            penalties += unrouted
            trees = self._repriced(trees, np.zeros(0), penalties, unrouted)
        return self._coloured(trees)

    def _from(self, solved: _Solved) -> _Forest | None:
        """The best of several dives, by their greedy colourings."""
        base, found, penalties = solved.forest, [], np.ones(len(self._instance.pairs))
        for _ in range(1 + len(self._instance.pairs) // _PAIRS_PER_DIVE):
            trees = self._repriced(base.trees, solved.tree_prices, penalties)
            forest = self._coloured(trees)
            if forest and forest.heights[0] <= _GREEDY_MARGIN * solved.forest.heights[0] + 1:
                found.append(forest)
                base = min(forest, base, key=lambda each: each.heights)
        return min(found, key=lambda each: each.heights, default=None)

    def _repriced(
        self,
        trees: list[Tree],
        tree_prices: Numbers,
        penalties: Numbers,
        focus: Numbers | None = None,
    ) -> list[Tree]:
        instance = self._instance
        if len(trees) < instance.trees and all(tree.fibres for tree in trees):
            trees = [*trees, Tree(instance, ())]
        prices = Prices(self._steady, np.pad(tree_prices, (0, len(trees) - len(tree_prices))))
        earnings = _rewards(instance, prices, self._draw)
        links = _links_around(instance, earnings[0] if focus is None else focus, self._draw)
        found = reprice(trees, links, earnings, penalties, self._effort()) or trees
        changed = sum(new is not old for new, old in zip(found, trees, strict=True))
        self._record.credit("dives", columns=changed)
        return found

    def _unrouted(self, trees: Sequence[Tree]) -> Numbers:
        unrouted = np.ones(len(self._instance.pairs))
        for tree in trees:
            unrouted[tree.routes.pair] = 0
        return unrouted

    def _coloured(self, trees: list[Tree]) -> _Forest | None:
        """None if the trees make no design, or have been solved before."""
        too_many = len(trees) > self._instance.trees
        if too_many or _key(trees) in self._seen or self._unrouted(trees).any():
            return None
        forest = _Forest(trees, welsh_powell(self._instance, trees, self._clock))
        if forest.heights[0] < self._record.ceiling:
            self._record.offer(to_plan(self._instance, trees, forest.palette), "dives")
        return forest

    def _solve(self, forest: _Forest) -> None:
        record, present = self._record, self._present
        self._seen.add(_key(forest.trees))
        with record.working_on("fixed master"):
            master = FixedMaster(self._instance, forest.trees, self._steady)
            master.inherit([*forest.palette, *(present.classes if present else ())])
            master.generate(self._clock)
        record.credit("fixed master", columns=master.columns)
        if self._best is None or master.value < self._best.value - SLACK:
            self._sharpen(master)
        self._steady = self._steady + _SMOOTHING * (master.prices.pairs - self._steady)
        solved = _Solved(forest, master.value, list(master.used), master.prices.trees)
        if present is None or solved.value < present.value - SLACK:
            self._stalled = 0
        if present is None or solved.value < present.value + SLACK:
            self._present = solved
        if self._best is None or solved.value < self._best.value - SLACK:
            self._best, self._fruitless = solved, 0
        with record.working_on("rounding"):
            ceiling = record.ceiling - len(self._instance.pairs) // _PAIRS_PER_SAVING
            if palette := master.rounded(ceiling, self._clock):
                record.offer(to_plan(self._instance, forest.trees, palette), "rounding")

    def _sharpen(self, master: FixedMaster) -> None:
        stage = "relaxed colouring pricer"
        with self._record.working_on(stage):
            columns = master.price_exactly(self._effort())
        self._record.credit(stage, columns=columns)
        if columns:
            with self._record.working_on("fixed master"):
                master.generate(self._clock)


def _key(trees: Sequence[Tree]) -> frozenset[tuple[int, ...]]:
    return frozenset(tree.fibres for tree in trees if tree.fibres)


def _links_around(instance: Instance, weights: Numbers, draw: random.Random) -> list[int]:
    """The links at some nodes on the shortest routes of pairs that are drawn by weight."""
    size, links = draw.randint(*_OPEN_LINKS), list[int]()
    for source, target in draw.choices(instance.pairs, weights.tolist(), k=size):
        route = _shortest_route(instance, source, target)
        for node in draw.sample(route, min(len(route), draw.randint(1, 3))):
            leaving = instance.leaving[node]
            links += (f >> 1 for f in draw.sample(leaving, len(leaving)) if f >> 1 not in links)
        if len(links) >= size:
            break
    return links[:size]


def _shortest_route(instance: Instance, source: int, target: int) -> list[int]:
    queue, reached = [(0.0, 0, [source])], set()
    while queue:
        km, hops, route = heapq.heappop(queue)
        if route[-1] == target:
            return route
        if route[-1] not in reached:
            reached.add(route[-1])
            for f in instance.leaving[route[-1]]:
                heapq.heappush(queue, (km + instance.km[f], hops + 1, [*route, instance.head[f]]))
    return [source, target]
