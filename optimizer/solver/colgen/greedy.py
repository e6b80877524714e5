"""Greedy colouring of fixed trees, after Welsh and Powell (step 1 of the paper's scheme)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from optimizer.solver.colgen.clashes import Clashes
from optimizer.solver.engine.clock import Clock, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.tree import Tree


class ColourClass(NamedTuple):
    """Pairs that can share a wavelength on the tree with this index."""

    tree: int
    pairs: frozenset[int]


Palette = Counter[ColourClass]
"""How many wavelengths each class gets."""


class Ranking:
    """A tree's pairs in the order in which they are tried. A set of them is a bit for each."""

    def __init__(self, tree: Tree, pairs: Sequence[int]) -> None:
        self.pairs = pairs
        self.bit = {pair: 1 << place for place, pair in enumerate(pairs)}
        self.everyone = (1 << len(pairs)) - 1
        clashes = Clashes(tree, dict(enumerate(pairs)))
        self.rivals = {pair: clashes.of(place) for place, pair in enumerate(pairs)}

    def fill(self, among: int, first: Iterable[int] = ()) -> list[int]:
        """Takes each pair of `first` and then of `among` that clashes with none taken before."""
        members, allowed = [], self.everyone
        for pair in first:
            if allowed & self.bit.get(pair, 0):
                members.append(pair)
                allowed &= ~self.rivals[pair]
        allowed &= among
        while allowed:
            members.append(pair := self.pairs[(allowed & -allowed).bit_length() - 1])
            allowed &= ~self.rivals[pair]
        return members


def welsh_powell(instance: Instance, trees: Sequence[Tree], clock: Clock) -> Palette:
    """Fills one colour after another. It tries first the pairs with the fewest trees to choose
    from, and among those the ones with the most conflicts. A pair with no route is left out."""
    choices = Counter(pair for tree in trees for pair in tree.ends)
    rankings = [Ranking(tree, _by_degree(tree, choices)) for tree in in_time(trees, clock)]
    unfinished = [ranking.everyone for ranking in rankings]
    waiting, palette = list(instance.counts), Palette()
    while any(unfinished):
        # The same pairs would fill each next colour, until one has no requests left.
        classes: list[ColourClass] = []
        for index, ranking in enumerate(rankings):
            taken = sum(ranking.bit.get(pair, 0) for each in classes for pair in each.pairs)
            if members := ranking.fill(unfinished[index] & ~taken):
                classes.append(ColourClass(index, frozenset(members)))
        repeats = min(waiting[pair] for each in classes for pair in each.pairs)
        for each in classes:
            palette[each] += repeats
            for pair in each.pairs:
                waiting[pair] -= repeats
                if not waiting[pair]:
                    for index, ranking in enumerate(rankings):
                        unfinished[index] &= ~ranking.bit.get(pair, 0)
    return palette


def heights(palette: Palette) -> list[int]:
    """The wavelengths that each tree uses, from the most to the fewest."""
    used = Counter[int]()
    for each, repeats in palette.items():
        used[each.tree] += repeats
    return sorted(used.values(), reverse=True)


def to_plan(instance: Instance, trees: Sequence[Tree], palette: Palette) -> Plan:
    """The palette must have room for every request."""
    tree_of, colour_of = [0] * instance.requests, [0] * instance.requests
    waiting, used = list(instance.requests_of), [0] * len(trees)
    for (tree, pairs), repeats in palette.items():
        for pair in pairs:
            for colour, request in enumerate(waiting[pair][:repeats], used[tree]):
                tree_of[request], colour_of[request] = tree, colour
            waiting[pair] = waiting[pair][repeats:]
        used[tree] += repeats
    return Plan(trees, tree_of, colour_of)


def _by_degree(tree: Tree, choices: Mapping[int, int]) -> list[int]:
    counts, ranking = tree.instance.counts, Ranking(tree, sorted(tree.ends))
    # A set of pairs is weighed by its requests, one binary digit of their counts at a time.
    degree = dict.fromkeys(ranking.pairs, 0)
    for digit in range(max(counts).bit_length()):
        having = sum(bit for pair, bit in ranking.bit.items() if counts[pair] >> digit & 1)
        for pair, rivals in ranking.rivals.items():
            degree[pair] += (rivals & having).bit_count() << digit
    return sorted(ranking.pairs, key=lambda pair: (choices[pair], -degree[pair]))
