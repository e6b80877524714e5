"""A verified design in 16 bytes a segment: quick to store, to send and to count over."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self
from weakref import ref

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import Demand
from optimizer.design import BACKUP, WORKING, Design, Lightpath, Subnetwork
from optimizer.errors import InputError
from optimizer.planning.rooted import Numbers, Reals, RootedTrees, Spelling

ROW = np.dtype([("first", "<i4"), ("last", "<i4"), ("wavelength", "<i8")])
"""A first and a last fibre, as `RootedTrees` numbers them. Databases hold this layout, with a row
for each segment. One that continues the lightpath of the row before has `~first`, below zero."""
_LABEL = -(2**31)
"""In a design with backups, a row for each lightpath follows those of the segments. It has this as
`first`, 1 as `last` if it is a backup, and its request in place of the wavelength."""

Places = Numbers | list[int] | slice


class PackedDesign(Design):
    """It equals the design that it was made from, and builds `lightpaths` only when asked to.

    Store `to_bytes()`. With ROADMs, `rows` tells only how each lightpath starts and ends.
    """

    @classmethod
    def from_bytes(
        cls, subnetworks: tuple[Subnetwork, ...], rows: bytes, roadms: Sequence[str] = ()
    ) -> Self:
        design = cls.__new__(cls)
        stored = np.frombuffer(rows, ROW)
        labelled = len(stored) > 0 and bool(stored["first"][-1] == _LABEL)
        end = int(np.argmax(stored["first"] == _LABEL)) if labelled else len(stored)
        vars(design).update(subnetworks=subnetworks, roadms=tuple(roadms), has_backups=labelled)
        vars(design).update(_stored=stored[:end], _labels=stored[end:])
        return design

    def to_bytes(self) -> bytes:
        return self._stored.tobytes() + self._labels.tobytes()

    @cached_property
    def trees(self) -> RootedTrees:
        return RootedTrees(self.subnetworks, self.roadms)

    @cached_property
    def segments(self) -> NDArray[np.void]:
        """A row for each segment, lightpath by lightpath. In a passive design these are `rows`."""
        if not self.roadms:
            return self._stored
        segments = self._stored.copy()
        segments["first"] = np.maximum(segments["first"], ~segments["first"])
        return segments

    @cached_property
    def starts(self) -> Numbers:
        """Lightpath i has the segments from `starts[i]` up to `starts[i + 1]`."""
        return np.append(np.flatnonzero(self._stored["first"] >= 0), len(self._stored))

    @cached_property
    def rows(self) -> NDArray[np.void]:
        """One for each lightpath, in the design's order: its whole route's first and last fibre."""
        if not self.roadms:
            return self._stored
        rows: NDArray[np.void] = self._stored[self.starts[:-1]]
        rows["last"] = self._stored["last"][self.starts[1:] - 1]
        return rows

    @cached_property
    def is_backup(self) -> NDArray[np.bool_]:
        """For each lightpath. Each of the others stands for one request."""
        return self._labels["last"] > 0 if self.has_backups else np.zeros(len(self.rows), bool)

    @cached_property
    def mates(self) -> Numbers:
        """For each lightpath, the place of its request's other lightpath, or -1."""
        mates, requests = np.full(len(self.rows), -1), self._labels["wavelength"]
        order = np.argsort(requests)
        same = requests[order[1:]] == requests[order[:-1]]
        one, other = order[:-1][same], order[1:][same]
        mates[one], mates[other] = other, one
        return mates

    def by_pair(self, places: Places) -> tuple[Demand, ...]:
        """How many of these lightpaths join each source and target, in the order of the names."""
        rows, (names, tails, heads) = self.rows[places], self._ends
        pairs, counts = np.unique(
            tails[rows["first"]] * len(names) + heads[rows["last"]], return_counts=True
        )
        columns = (column.tolist() for column in (*np.divmod(pairs, len(names)), counts))
        return tuple(Demand(names[a], names[b], n) for a, b, n in zip(*columns, strict=True))

    @cached_property
    def _ends(self) -> tuple[list[str], Numbers, Numbers]:
        """The nodes' names, and each fibre's tail and head as a place among them."""
        names = sorted(set(self.trees.nodes))
        place = {name: i for i, name in enumerate(names)}
        of_stop = np.array([place[name] for name in self.trees.nodes], np.int64)
        return names, of_stop[self.trees.tails], of_stop[self.trees.heads]

    @cached_property
    def lightpaths(self) -> tuple[Lightpath, ...]:
        return tuple(self.take(slice(None)))

    def take(self, places: Places) -> list[Lightpath]:
        """Some of the lightpaths, at no cost for the others."""
        rows, owners = self.rows[places], self.trees.owners
        routes = self.routes(lambda node: (node,), places)
        named = self.roadms or self.has_backups
        links = self._along(self.trees.links, places, 0) if named else [()] * len(rows)
        requests, roles = [None] * len(rows), [""] * len(rows)
        if self.has_backups:
            requests = self._labels["wavelength"][places].tolist()
            roles = [BACKUP if each else WORKING for each in self.is_backup[places].tolist()]
        numbers = rows["first"].tolist(), rows["wavelength"].tolist()
        return [
            Lightpath(route[0], route[-1], owners[first], wavelength, route, hops, request, role)
            for route, hops, request, role, first, wavelength in zip(
                routes, links, requests, roles, *numbers, strict=True
            )
        ]

    def routes(
        self, spell: Callable[[str], Spelling], places: Places = slice(None)
    ) -> list[Spelling]:
        """Each lightpath's nodes, joined. `spell` gives a node one letter, or a tuple of one."""
        return self._along(lambda first, last: self.trees.routes(first, last, spell), places, 1)

    def totals(self, weights: Sequence[float], across: np.ufunc = np.add) -> Reals:
        """For each lightpath, the sum of its fibres' weights. With `np.maximum`, the largest of
        its segments' sums."""
        sums = self._summed(weights)
        return across.reduceat(sums, self.starts[:-1]) if self.roadms else sums

    @cached_property
    def _summed(self) -> Callable[[Sequence[float]], Reals]:
        return self.trees.summing(self.segments["first"], self.segments["last"])

    def _along(
        self, spell: Callable[[Numbers, Numbers], list[Spelling]], places: Places, overlap: int
    ) -> list[Spelling]:
        """Spells the lightpaths' segments, and joins them. Neighbours share `overlap` letters."""
        if not self.roadms:
            rows = self.rows[places]
            return spell(rows["first"], rows["last"])
        starts = self.starts[:-1][places]
        counts = self.starts[1:][places] - starts
        ends: Numbers = np.cumsum(counts)
        own = self.segments[np.repeat(starts - (ends - counts), counts) + np.arange(counts.sum())]
        pieces, whole = spell(own["first"], own["last"]), []
        for start, end in pairwise([0, *ends.tolist()]):
            word = pieces[start]
            for piece in pieces[start + 1 : end]:
                word += piece[overlap:]
            whole.append(word)
        return whole

    @cached_property
    def _stored(self) -> NDArray[np.void]:
        try:
            if self.roadms:
                return np.fromiter(self._cut_rows(), ROW)
            return self._whole_rows()
        except OverflowError:
            raise InputError("a wavelength's number is too high; number them from 1") from None

    @cached_property
    def _labels(self) -> NDArray[np.void]:
        paths = self.lightpaths if self.has_backups else ()
        try:
            return np.fromiter(((_LABEL, p.role == BACKUP, p.request) for p in paths), ROW)
        except OverflowError:
            raise InputError("a request's number is too high; number them from 1") from None

    def _whole_rows(self) -> NDArray[np.void]:
        owned = enumerate(zip(self.trees.owners, self.trees.fibres, strict=True))
        number = {(owner, fibre.tail, fibre.head): index for index, (owner, fibre) in owned}
        paths = self.lightpaths
        rows = np.empty(len(paths), ROW)
        rows["first"] = [number[path.subnetwork, path.source, path.route[1]] for path in paths]
        rows["last"] = [number[path.subnetwork, path.route[-2], path.target] for path in paths]
        rows["wavelength"] = [path.wavelength for path in paths]
        return rows

    def _cut_rows(self) -> Iterator[tuple[int, int, int]]:
        number = {(fibre.link, fibre.tail): i for i, fibre in enumerate(self.trees.fibres)}
        roadms = set(self.roadms)
        for path in self.lightpaths:
            hops = zip(path.links, path.route, strict=False)
            first = last = number[next(hops)]
            for link, tail in hops:
                if tail in roadms:
                    yield first, last, path.wavelength
                    first = ~number[link, tail]
                last = number[link, tail]
            yield first, last, path.wavelength

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design):
            return NotImplemented
        same_wiring = (self.subnetworks, self.roadms) == (other.subnetworks, other.roadms)
        return same_wiring and self.lightpaths == other.lightpaths

    __hash__ = Design.__hash__

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return self.from_bytes, (self.subnetworks, self.to_bytes(), self.roadms)


_last: tuple[ref[Design], PackedDesign] | None = None
"""A run reports one design many times, to several listeners."""


def pack(design: Design) -> PackedDesign:
    """The design must be one that the verifier passes: no other can be unpacked as it was."""
    global _last
    if isinstance(design, PackedDesign):
        return design
    if (last := _last) and last[0]() is design:
        return last[1]
    stored = PackedDesign(design.subnetworks, design.lightpaths, design.roadms).to_bytes()
    packed = PackedDesign.from_bytes(design.subnetworks, stored, design.roadms)
    _last = ref(design), packed
    return packed
