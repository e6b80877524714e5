"""A dive from nothing: FSNs priced one after another, so that together they make a design."""

import math
import random
from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from optimizer.solver.colgen.solvers import maximise
from optimizer.solver.colgen.tree_model import add_tree_on
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.instance import Instance, Numbers
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree

_SERVED_AGAIN = 0.3
"""What is left of a pair's reward once an FSN serves it."""

Couple = tuple[int, int]


def price_complementary(
    instance: Instance,
    rewards: Numbers,
    backbone: Sequence[Tree],
    effort: Effort,
    most_links: int | None = None,
) -> list[Tree]:
    """Prices the small trees first. Each earns the most from the pairs that it joins, and must
    leave enough links to span the nodes of each `backbone` tree. Those spanning trees are fixed
    last, and come first in the answer.

    With `most_links` in a small tree, they may leave out a node once small trees serve all its
    pairs. Links are used both ways. The reach only makes short links preferable, so it may be
    broken.
    """
    draw, worth = random.Random(effort.seed), defaultdict[Couple, float](float)
    for ends, reward in zip(instance.pairs, (rewards / rewards.mean()).tolist(), strict=True):
        worth[min(ends), max(ends)] += reward
    groups = [{instance.tail[fibre] for fibre in tree.fibres} for tree in backbone]
    spanning, small, unserved = list(backbone), list[Tree](), set(worth)
    links, room = list(range(instance.fibres // 2)), instance.trees - len(backbone)
    for _ in in_time(range(max(1, room)), effort.clock):
        model = cp_model.CpModel()
        rest = [_TwoWayTree(model, instance, links, nodes, not most_links) for nodes in groups]
        new = _TwoWayTree(model, instance, links if room > 0 else [], set(), spans=False)
        for link in links:
            model.add_at_most_one(each.links[link] for each in (*rest, new) if link in each.links)
        joined = {couple: new.joins(couple) for couple in worth if new.may_join(couple)}
        if most_links:
            model.add(cp_model.LinearExpr.sum(list(new.links.values())) <= most_links)
            for couple in sorted(unserved):
                serving = [each.joins(couple) for each in rest if each.may_join(couple)]
                model.add_bool_or(serving + ([joined[couple]] if couple in joined else []))
        gains = [(flag, worth[couple]) for couple, flag in joined.items()]
        for each in rest:
            gains += ((flag, -_toll(instance, link, draw)) for link, flag in each.links.items())
        if not (solver := maximise(model, gains, effort)):
            break
        spanning = [each.found(solver) for each in rest]
        if not (tree := new.found(solver)).ends:
            break
        small.append(tree)
        links = [link for link in links if 2 * link not in tree.fibres]
        for couple in (couple for couple, flag in joined.items() if solver.value(flag)):
            worth[couple] *= _SERVED_AGAIN
            unserved.discard(couple)
    return [tree for tree in spanning + small if tree.fibres]


class _TwoWayTree:
    """A tree of some of `links`. It keeps to `nodes`, if any, and may have to span them."""

    def __init__(
        self,
        model: cp_model.CpModel,
        instance: Instance,
        links: list[int],
        nodes: set[int],
        spans: bool,
    ) -> None:
        self._model, self._instance = model, instance
        links = [link for link in links if not nodes or instance.tail[2 * link] in nodes]
        ends = [(instance.tail[2 * link], instance.head[2 * link]) for link in links]
        fibres, self._inside = add_tree_on(model, ends, sorted(nodes) if spans else ())
        for there, back in zip(fibres[::2], fibres[1::2], strict=True):
            model.add(there == back)
        if spans:
            model.add(cp_model.LinearExpr.sum(fibres[::2]) == len(nodes) - 1)
        self.links = dict(zip(links, fibres[::2], strict=True))

    def may_join(self, couple: Couple) -> bool:
        return all(node in self._inside for node in couple)

    def joins(self, couple: Couple) -> cp_model.IntVar:
        joined, inside = self._model.new_bool_var(""), [self._inside[node] for node in couple]
        self._model.add_bool_and(inside).only_enforce_if(joined)
        self._model.add_bool_or(joined, *(~flag for flag in inside))
        return joined

    def found(self, solver: cp_model.CpSolver) -> Tree:
        links = (link for link, flag in self.links.items() if solver.value(flag))
        return Tree(self._instance, (2 * link + side for link in links for side in (0, 1)))


def _toll(instance: Instance, link: int, draw: random.Random) -> float:
    """In average rewards. Chance picks among the many trees that earn the same."""
    return draw.random() * (
        instance.km[2 * link] / instance.reach if math.isfinite(instance.reach) else 0.1
    )
