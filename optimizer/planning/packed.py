"""A verified design in 16 bytes a lightpath: quick to store, to send and to count over."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Self
from weakref import ref

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InputError
from optimizer.planning.rooted import Numbers, RootedTrees

ROW = np.dtype([("first", "<i4"), ("last", "<i4"), ("wavelength", "<i8")])
"""A route's first and last fibre, as `RootedTrees` numbers them. Databases hold this layout."""


class PackedDesign(Design):
    """It equals the design that it was made from, and builds `lightpaths` only when asked to."""

    @classmethod
    def from_bytes(cls, subnetworks: tuple[Subnetwork, ...], rows: bytes) -> Self:
        design = cls.__new__(cls)
        vars(design).update(subnetworks=subnetworks, rows=np.frombuffer(rows, ROW))
        return design

    @cached_property
    def trees(self) -> RootedTrees:
        return RootedTrees(self.subnetworks)

    @cached_property
    def rows(self) -> NDArray[np.void]:
        """One for each lightpath, in the design's order."""
        number = {
            (owner, fibre.tail, fibre.head): index
            for index, (owner, fibre) in enumerate(
                zip(self.trees.owners, self.trees.fibres, strict=True)
            )
        }
        paths = self.lightpaths
        rows = np.empty(len(paths), ROW)
        rows["first"] = [number[path.subnetwork, path.source, path.route[1]] for path in paths]
        rows["last"] = [number[path.subnetwork, path.route[-2], path.target] for path in paths]
        try:
            rows["wavelength"] = [path.wavelength for path in paths]
        except OverflowError:
            raise InputError("a wavelength's number is too high; number them from 1") from None
        return rows

    @cached_property
    def lightpaths(self) -> tuple[Lightpath, ...]:
        return tuple(self.take(slice(None)))

    def take(self, places: Numbers | list[int] | slice) -> list[Lightpath]:
        """Some of the lightpaths, at no cost for the others."""
        rows, owners = self.rows[places], self.trees.owners
        routes = self.trees.routes(rows["first"], rows["last"], lambda node: (node,))
        columns = routes, rows["first"].tolist(), rows["wavelength"].tolist()
        return [
            Lightpath(route[0], route[-1], owners[first], wavelength, route)
            for route, first, wavelength in zip(*columns, strict=True)
        ]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design):
            return NotImplemented
        return self.subnetworks == other.subnetworks and self.lightpaths == other.lightpaths

    __hash__ = Design.__hash__

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return self.from_bytes, (self.subnetworks, self.rows.tobytes())


_last: tuple[ref[Design], PackedDesign] | None = None
"""A run reports one design many times, to several listeners."""


def pack(design: Design) -> PackedDesign:
    """The design must be one that the verifier passes: no other can be unpacked as it was."""
    global _last
    if isinstance(design, PackedDesign):
        return design
    if (last := _last) and last[0]() is design:
        return last[1]
    rows = PackedDesign(design.subnetworks, design.lightpaths).rows
    packed = PackedDesign.from_bytes(design.subnetworks, rows.tobytes())
    _last = ref(design), packed
    return packed
