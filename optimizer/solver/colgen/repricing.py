"""A dive from a design: its FSNs stay fixed but for a few links, and are priced again together."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from ortools.sat.python import cp_model

from optimizer.solver.colgen.solvers import maximise
from optimizer.solver.colgen.tree_model import add_tree_on
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.instance import Instance, Numbers
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree, connected_parts

_MOST_TREES = 3
"""That one dive changes."""
_BONUS_POWERS = 0, 1.3
"""Of the number of nodes, which is about how many pairs a fibre adds to a tree."""

Needs = frozenset[tuple[int, ...]]
"""The ways in which a tree can route a pair, each as the open fibres that it takes."""


def reprice(
    trees: Sequence[Tree],
    links: Sequence[int],
    rewards: Numbers,
    penalties: Numbers,
    effort: Effort,
) -> list[Tree] | None:
    """Deals the fibres of `links` anew, so that some tree gains one. Each tree earns its row of
    `rewards` for the pairs that it routes within the reach, and a pair with no route costs its
    penalty, which outweighs the rewards. Trees keep their places, and may be or become empty.

    With so few fibres open, the routes can be listed, so the model needs no flows.
    """
    instance, draw, model = trees[0].instance, random.Random(effort.seed), cp_model.CpModel()
    changing = _changing(trees, links, draw)
    others = [tree for index, tree in enumerate(trees) if index not in changing]
    taken = {fibre for tree in others for fibre in tree.fibres}
    opened = [f for link in links for f in (2 * link, 2 * link + 1) if f not in taken]
    pricings = {
        index: _Pricing(model, trees[index], opened) for index in in_time(changing, effort.clock)
    }
    for fibre in opened:
        model.add_at_most_one(each.owns[fibre] for each in pricings.values() if fibre in each.owns)
    owning = [(index, *own) for index, each in pricings.items() for own in each.owns.items()]
    model.add_bool_or(flag for index, fibre, flag in owning if fibre not in trees[index].fibres)

    # Rewards say little of a tree's shape, so each fibre also earns a random bonus.
    bonus = rewards.mean() * instance.nodes ** draw.uniform(*_BONUS_POWERS)
    gains = [(flag, bonus * draw.random()) for _, _, flag in owning]
    for index, pricing in pricings.items():
        earned, row = defaultdict[Needs, float](float), rewards[index].tolist()
        for pair, needs in pricing.needs.items():
            earned[needs] += row[pair]
        gains += ((pricing.routes(needs), reward) for needs, reward in earned.items())

    safe = set[int]().union(*(t.ends for t in others), *(p.certain for p in pricings.values()))
    at_stake = defaultdict[tuple[Needs | None, ...], float](float)
    for pair, penalty in enumerate(penalties.tolist()):
        if pair not in safe:
            at_stake[tuple(each.needs.get(pair) for each in pricings.values())] += penalty
    weight = sum(gain for _, gain in gains)
    for ways, penalty in at_stake.items():
        gains.append((routed := model.new_bool_var(""), penalty * weight))
        choices = zip(pricings.values(), ways, strict=True)
        model.add_bool_or(~routed, *(each.routes(needs) for each, needs in choices if needs))

    if not (solver := maximise(model, gains, effort)):
        return None
    found = list(trees)
    for index, pricing in pricings.items():
        fibres = pricing.kept + [f for f, flag in pricing.owns.items() if solver.value(flag)]
        if tuple(sorted(fibres)) != trees[index].fibres:
            found[index] = Tree(instance, fibres)
    return found


def _changing(trees: Sequence[Tree], links: Sequence[int], draw: random.Random) -> list[int]:
    """The trees that own some of the links come first."""
    order = draw.sample(range(len(trees)), len(trees))
    order.sort(key=lambda index: not any(fibre >> 1 in links for fibre in trees[index].fibres))
    return order[:_MOST_TREES]


class _Pricing:
    """One tree's part of the model. Each piece that its kept fibres form counts as one node."""

    def __init__(self, model: cp_model.CpModel, tree: Tree, opened: list[int]) -> None:
        instance = tree.instance
        self._model = model
        self.kept = [fibre for fibre in tree.fibres if fibre not in opened]
        self._piece = list(range(instance.nodes))
        required = []
        for part in connected_parts(instance, self.kept):
            required.append(instance.tail[part[0]])
            for fibre in part:
                self._piece[instance.tail[fibre]] = self._piece[instance.head[fibre]] = required[-1]
        ends = {
            f >> 1: (self._piece[instance.tail[f & ~1]], self._piece[instance.head[f & ~1]])
            for f in opened
        }
        ends = {link: pieces for link, pieces in ends.items() if pieces[0] != pieces[1]}
        chosen, _ = add_tree_on(model, list(ends.values()), required)
        fibres = (2 * link + side for link in ends for side in (0, 1))
        self.owns = dict(zip(fibres, chosen, strict=True))
        """A flag for each open fibre that closes no loop."""
        model.add_bool_and(~self.owns.pop(f) for f in sorted(self.owns.keys() - opened))

        ways = defaultdict(set)
        for pair, way in self._ways(instance):
            ways[pair].add(way)
        self.certain = {pair for pair, each in ways.items() if () in each}
        self.needs = {pair: frozenset(each) for pair, each in ways.items() if () not in each}
        self.routes, self._owns_all = cache(self._add_routes), cache(self._add_owns_all)

    def _ways(self, instance: Instance) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each route within the reach that enters no piece twice: its pair and its open fibres."""
        onward = defaultdict(list)
        for fibre in (*self.kept, *self.owns):
            step = fibre, instance.head[fibre], instance.km[fibre], fibre in self.owns
            onward[instance.tail[fibre]].append(step)
        piece, number, reach = self._piece, instance.pair_number, instance.reach
        for source in list(onward):
            walks = [(source, -1, 0.0, 1 << piece[source], tuple[int, ...]())]
            for node, arrival, km, entered, way in walks:
                if (pair := number.get((source, node))) is not None:
                    yield pair, way
                for fibre, head, length, is_open in onward[node]:
                    if fibre == arrival ^ 1 or km + length > reach:
                        continue
                    if not is_open:
                        walks.append((head, fibre, km + length, entered, way))
                    elif not entered & (bit := 1 << piece[head]):
                        walks.append((head, fibre, km + length, entered | bit, (*way, fibre)))

    def _add_routes(self, needs: Needs) -> cp_model.IntVar:
        ways = [self._owns_all(way) for way in sorted(needs)]
        if len(ways) == 1:
            return ways[0]
        # A tree has at most one route for a pair.
        self._model.add_exactly_one(~(routes := self._model.new_bool_var("")), *ways)
        return routes

    def _add_owns_all(self, way: tuple[int, ...]) -> cp_model.IntVar:
        if len(way) == 1:
            return self.owns[way[0]]
        owned, parts = self._model.new_bool_var(""), [self.owns[fibre] for fibre in way]
        self._model.add_bool_and(parts).only_enforce_if(owned)
        self._model.add_bool_or(owned, *(~part for part in parts))
        return owned
