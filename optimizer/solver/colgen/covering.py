"""A dive with no spanning tree: many small FSNs that join every pair between them."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model

from optimizer.solver.colgen.solvers import maximise
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree

_FEWEST_TREES = 3
_MOST_LINKS = 10
"""In a tree of average size. Larger ones have too many variants."""
_ROUNDS_PER_LINK = 3
"""A dive that has not ended by then seldom does, so a new one is the better bet."""
_HEADROOM = 1.3
"""How much of the traffic a tree may serve, in even shares."""
_OPEN_TREES = 4
_VARIANTS = 50
"""Of each open tree in one round."""
_SERVED_ELSEWHERE = 0.3
"""What is left of a couple's worth to a tree while another serves it."""
_CHANCE = 0.15
"""The most that a column earns at random, in first penalties."""
_OVERSIZE = 20
"""What a column pays for the square of its links above the average, in first penalties."""
_CACHED_TREES = 2**14

Links = frozenset[int]
Couple = tuple[int, int]


class _Column(NamedTuple):
    """A tree that uses its links both ways, and the couples that it serves."""

    links: Links = frozenset()
    served: frozenset[Couple] = frozenset()


def trees_to_cover(instance: Instance, wavelengths: int) -> int | None:
    """How many trees would share the traffic at about so many wavelengths each. None unless the
    limit allows them, the network is dense, and they are small but could join every pair."""
    traffic, links = _traffic(instance), instance.fibres // 2
    trees = math.ceil(sum(traffic.values()) / wavelengths)
    if links < 2 * (instance.nodes - 1) or not _FEWEST_TREES <= trees <= min(instance.trees, links):
        return None
    size = links / trees
    return trees if size <= _MOST_LINKS and trees * size * (size + 1) / 2 >= len(traffic) else None


def price_covering(instance: Instance, trees: int, effort: Effort) -> list[Tree] | None:
    """At most so many trees of like size and load, which route every pair within the reach.
    `effort` is for each round. None is no proof."""
    draw = random.Random(effort.seed)
    covering = _Covering(instance, trees, draw)
    for _ in in_time(range(_ROUNDS_PER_LINK * instance.fibres // 2), effort.clock):
        covering.advance(replace(effort, seed=draw.getrandbits(31), light=True))
        if not covering.unserved:
            return covering.trees
    return None


def _traffic(instance: Instance) -> dict[Couple, int]:
    """The requests between two nodes in the busier direction. On a tree that uses its links both
    ways, that many wavelengths serve both directions."""
    busier = defaultdict[Couple, int](int)
    for ends, count in zip(instance.pairs, instance.counts, strict=True):
        couple = min(ends), max(ends)
        busier[couple] = max(busier[couple], count)
    return dict(busier)


class _Covering:
    """Each round lists variants of a few trees as columns, and an integer master picks one for
    each, with no link in two. A couple that stays unserved costs more in the next round."""

    def __init__(self, instance: Instance, trees: int, draw: random.Random) -> None:
        self._instance, self._draw, self._traffic = instance, draw, _traffic(instance)
        self._ends = list(zip(instance.tail[::2], instance.head[::2], strict=True))
        self._size = math.ceil(len(self._ends) / trees)
        self._room = max(1, int(_HEADROOM * sum(self._traffic.values()) / trees))
        self._columns = [_Column()] * trees
        self._penalties = dict.fromkeys(self._traffic, 1)
        self.unserved = set(self._traffic)
        self._variants = lru_cache(2 * trees)(self._list_variants)
        self._joined = lru_cache(_CACHED_TREES)(self._list_joined)

    @property
    def trees(self) -> list[Tree]:
        return [self._tree(links) for links, _ in self._columns if links]

    def advance(self, effort: Effort) -> None:
        """One round."""
        draw, model, opened = self._draw, cp_model.CpModel(), self._opened()
        kept = [column for index, column in enumerate(self._columns) if index not in opened]
        taken = {link for column in kept for link in column.links}
        safe = {couple for column in kept for couple in column.served}
        joining = Counter(c for column in self._columns for c in self._joined(column.links))
        owners, servers, gains, choices = defaultdict(list), defaultdict(list), [], []
        for index in opened:
            flags = []
            for column in self._priced(self._columns[index], taken, joining):
                flags.append(flag := model.new_bool_var(""))
                choices.append((flag, index, column))
                excess = max(0, len(column.links) - self._size)
                gains.append((flag, _CHANCE * draw.random() - _OVERSIZE * excess**2))
                for link in column.links:
                    owners[link].append(flag)
                for couple in column.served - safe:
                    servers[couple].append(flag)
            model.add_exactly_one(flags)
        for flags in owners.values():
            model.add_at_most_one(flags)
        for couple, flags in servers.items():
            gains.append((served := model.new_bool_var(""), self._penalties[couple]))
            model.add_bool_or(~served, *flags)
        if solver := maximise(model, gains, effort):
            for flag, index, column in choices:
                if solver.value(flag):
                    self._columns[index] = column
        self.unserved = set(self._traffic).difference(*(each.served for each in self._columns))
        for couple in self.unserved:
            self._penalties[couple] += 1

    def _opened(self) -> list[int]:
        """A tree at each end of an unserved couple, and others by chance."""
        order = self._draw.sample(range(len(self._columns)), len(self._columns))
        near = [
            next((i for i in order if node in self._nodes(self._columns[i].links)), order[0])
            for node in self._draw.choice(sorted(self.unserved))
        ]
        return list(dict.fromkeys(near + order))[:_OPEN_TREES]

    def _priced(self, now: _Column, taken: set[int], joining: Counter[Couple]) -> Iterator[_Column]:
        """Each variant serves what it has room for, first the dear couples that few others join."""
        own, worth = set(self._joined(now.links)), {}
        for couple, penalty in self._penalties.items():
            share = 1 if couple in now.served or couple in self.unserved else _SERVED_ELSEWHERE
            others = joining[couple] - (couple in own)
            worth[couple] = penalty * share * (1 + self._draw.random()) / (1 + others)
        variants = [links for links in self._variants(now.links) if taken.isdisjoint(links)]
        yield now
        for links in now.links, *self._draw.sample(variants, min(len(variants), _VARIANTS)):
            served, room = [], self._room
            for couple in sorted(self._joined(links), key=worth.__getitem__, reverse=True):
                if room <= 0:
                    break
                served.append(couple)
                room -= self._traffic[couple]
            yield _Column(links, frozenset(served))

    def _list_variants(self, links: Links) -> list[Links]:
        """The trees that have a link more, a link less, or one in place of another."""
        found = self._grown(links)
        for link in links:
            rest, side = links - {link}, {self._ends[link][0]}
            if len(self._nodes(rest)) <= len(links):  # It led to a leaf.
                found += rest, *self._grown(rest)
                continue
            for _ in rest:
                side.update(*(self._ends[k] for k in rest if not side.isdisjoint(self._ends[k])))
            nodes = self._nodes(links)
            found += (each for each in self._across(rest, side) if self._nodes(each) == nodes)
        return [each for each in dict.fromkeys(found) if each != links]

    def _grown(self, links: Links) -> list[Links]:
        if not links:
            return [frozenset([link]) for link in range(len(self._ends))]
        return self._across(links, self._nodes(links))

    def _across(self, links: Links, side: set[int]) -> list[Links]:
        """`links` with each link that leaves `side`."""
        return [links | {k} for k, (a, b) in enumerate(self._ends) if (a in side) != (b in side)]

    def _list_joined(self, links: Links) -> list[Couple]:
        """The couples that the tree routes within the reach."""
        if links and math.isfinite(self._instance.reach):
            pairs = (self._instance.pairs[pair] for pair in self._tree(links).ends)
            return sorted({(min(ends), max(ends)) for ends in pairs})
        return [c for c in combinations(sorted(self._nodes(links)), 2) if c in self._traffic]

    def _nodes(self, links: Links) -> set[int]:
        return {node for link in links for node in self._ends[link]}

    def _tree(self, links: Links) -> Tree:
        return Tree(self._instance, (2 * link + side for link in links for side in (0, 1)))
