"""The conflict graph of one tree, without a matrix."""

from collections import defaultdict
from collections.abc import Mapping

from optimizer.solver.engine.tree import Tree


class Clashes:
    """For items on a tree, each with a bit position and a pair: which clash with which."""

    def __init__(self, tree: Tree, pairs: Mapping[int, int]) -> None:
        self._ends = {item: tree.ends[pair] for item, pair in pairs.items()}
        starting: dict[int, int] = defaultdict(int)
        ending: dict[int, int] = defaultdict(int)
        for item, (first, last) in self._ends.items():
            starting[first] |= 1 << item
            ending[last] |= 1 << item
        self._lit_from = dict.fromkeys(starting, 0)
        self._lighting = dict.fromkeys(ending, 0)
        for first in starting:
            for last in ending.keys() & tree.flood(first):
                self._lit_from[first] |= ending[last]
                self._lighting[last] |= starting[first]

    def of(self, item: int) -> int:
        """The items that cannot share a wavelength with `item`, and itself, as bits."""
        first, last = self._ends[item]
        return self._lit_from[first] | self._lighting[last]
