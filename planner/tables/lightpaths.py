"""A design's lightpaths as rows that are searched and sorted as numbers, and built when read."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Lightpath
from optimizer.planning.packed import PackedDesign
from optimizer.planning.rooted import Numbers
from planner.tables.wording import natural

Numbered = tuple[int, Lightpath]
"""The number counts from 1, in the design's order."""

_BATCH = 20_000


class LightpathRows(Sequence[Numbered]):
    """`places` says which of the design's lightpaths, and in what order; by default all."""

    def __init__(self, design: PackedDesign, places: Numbers | None = None) -> None:
        self._design = design
        self._places = np.arange(len(design.rows)) if places is None else places

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self._built(self._places[[index]])[0]
        return self._built(self._places[index])

    def __iter__(self) -> Iterator[Numbered]:
        for start in range(0, len(self), _BATCH):
            yield from self[start : start + _BATCH]

    def between(self, source: str | None, target: str | None) -> "LightpathRows":
        nodes = self._design.trees.nodes
        starts = self._at_sources([node == source for node in nodes])
        return self.only(starts & self._at_targets([node == target for node in nodes]))

    def containing(self, word: str) -> "LightpathRows":
        """Those with `word` in the name of either end, whatever the case."""
        found = [word.casefold() in node.casefold() for node in self._design.trees.nodes]
        return self.only(self._at_sources(found) | self._at_targets(found))

    def working(self) -> "LightpathRows":
        """One for each request."""
        return self.only(~self._design.is_backup)

    def one_way(self) -> "LightpathRows":
        """Of two partners, the one that starts at the end whose name comes first."""
        names = _ranks([f"{natural(node)}\0{node}" for node in self._design.trees.nodes])
        return self.only(self._at_sources(names) < self._at_targets(names))

    def sorted_by(self, keys: NDArray[Any], descending: bool) -> "LightpathRows":
        """There is a key for each lightpath of the design. Ties stay in order, and NaN is last."""
        own = keys[self._places]
        order = np.argsort(-own if descending else own, kind="stable")
        return LightpathRows(self._design, self._places[order])

    def source_keys(self) -> Numbers:
        return self._at_sources(self._stop_ranks())

    def target_keys(self) -> Numbers:
        return self._at_targets(self._stop_ranks())

    def route_keys(self) -> Numbers:
        """Node by node. Each node is spelt as one letter, so that routes compare as short words."""
        trees = self._design.trees
        letters = dict(zip(trees.nodes, map(chr, self._stop_ranks()), strict=True))
        return np.array(_ranks(self._design.routes(letters.__getitem__)))

    def _stop_ranks(self) -> list[int]:
        return _ranks(list(map(natural, self._design.trees.nodes)))

    def _at_sources(self, by_stop: Sequence[int]) -> NDArray[Any]:
        return np.array(by_stop)[self._design.trees.tails[self._design.rows["first"]]]

    def _at_targets(self, by_stop: Sequence[int]) -> NDArray[Any]:
        return np.array(by_stop)[self._design.trees.heads[self._design.rows["last"]]]

    def only(self, wanted: NDArray[np.bool_]) -> "LightpathRows":
        return LightpathRows(self._design, self._places[wanted[self._places].astype(bool)])

    def _built(self, places: Numbers) -> list[Numbered]:
        return list(zip((places + 1).tolist(), self._design.take(places), strict=True))


def _ranks(words: list[str]) -> list[int]:
    rank = {word: place for place, word in enumerate(sorted(set(words)))}
    return [rank[word] for word in words]
