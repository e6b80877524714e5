"""What the cut of one link, or the failure of one node, does to a verified design."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from optimizer.demands import Demand
from optimizer.design import Design
from optimizer.errors import InputError
from optimizer.network import Network
from optimizer.planning.packed import pack
from optimizer.planning.rooted import Numbers

Kind = Literal["link", "node"]

_AT_ONCE = 40
"""Places that get a bit each in one sum over all routes. A float holds 53 bits exactly, and a sum
on the way may count a ROADM node more than once."""


@dataclass(frozen=True, slots=True)
class Cut:
    """How many requests the failure of `place`, a link's id or a node's name, affects."""

    place: str
    lost: int
    """All their lightpaths cross it."""
    switched: int
    """Only their working lightpath does."""
    ending: int = 0
    """They start or end at the node, so no design could save them. They are not among `lost`."""


class Affected(NamedTuple):
    """The requests of a `Cut`, each as the index of its working lightpath in the design."""

    lost: Numbers
    switched: Numbers
    ending: Numbers


class Cuts:
    def __init__(self, network: Network, design: Design) -> None:
        self._packed = packed = pack(design)
        self._places = {"link": [link.id for link in network.links], "node": list(network.names)}
        self._working = np.flatnonzero(~packed.is_backup)
        mates = packed.mates[self._working]
        self._backup = np.where(mates < 0, self._working, mates)  # With none, it is its own.

    @cached_property
    def links(self) -> tuple[Cut, ...]:
        """Every link: the most requests lost first, and then the most switched."""
        return self._ranked("link")

    @cached_property
    def nodes(self) -> tuple[Cut, ...]:
        """Every node, in the same order."""
        return self._ranked("node")

    @property
    def worst(self) -> Cut | None:
        """The first of `links`."""
        return self.links[0] if self.links else None

    def affected(self, kind: Kind, place: str) -> Affected:
        return next(self._each(kind, [place]))

    def pairs(self, requests: Numbers) -> tuple[Demand, ...]:
        """One field of an `Affected`, counted by source and target."""
        return self._packed.by_pair(requests)

    def document(
        self, kind: Kind = "link", only: str | None = None, requests: bool = True
    ) -> dict[str, Any]:
        """The ranking as JSON values, or `only` one place of it."""
        places = self._places[kind] if only is None else [only]
        keys = Affected._fields if kind == "node" else Affected._fields[:2]
        entries = []
        for place, affected in zip(places, self._each(kind, places), strict=True):
            groups = dict(zip(keys, affected, strict=False))
            entry: dict[str, Any] = {kind: place} | {key: len(own) for key, own in groups.items()}
            for key, own in groups.items() if requests else ():
                entry[f"{key}_requests"] = [
                    {"source": d.source, "target": d.target, "count": d.count}
                    for d in self.pairs(own)
                ]
            entries.append(entry)
        return {"cuts": sorted(entries, key=lambda entry: (-entry["lost"], -entry["switched"]))}

    def _ranked(self, kind: Kind) -> tuple[Cut, ...]:
        entries = self.document(kind, requests=False)["cuts"]
        return tuple(Cut(entry.pop(kind), **entry) for entry in entries)

    def _each(self, kind: Kind, places: Sequence[str]) -> Iterator[Affected]:
        if unknown := set(places).difference(self._places[kind]):
            raise InputError(f"the network has no {kind} {min(unknown)!r:.60}")
        for start in range(0, len(places), _AT_ONCE):
            bits = {place: 1 << i for i, place in enumerate(places[start : start + _AT_ONCE])}
            crossed, ends = self._marks(kind, bits)
            working, backup = crossed[self._working] & ~ends, crossed[self._backup]
            marks = working & backup, working & ~backup, ends
            groups = (_by_bit(self._working, each, len(bits)) for each in marks)
            yield from map(Affected, *groups)

    def _marks(self, kind: Kind, bits: dict[str, int]) -> tuple[Numbers, Numbers]:
        """The bits of the places that each lightpath enters, and of each request's two ends.

        A route enters no place twice, so the sum of its fibres' bits is their union.
        """
        packed, fibres = self._packed, self._packed.trees.fibres
        entered = [bits.get(fibre.link if kind == "link" else fibre.head, 0) for fibre in fibres]
        ends = np.zeros(len(self._working), np.int64)
        if not len(ends):
            return ends, ends
        if kind == "node":
            left, rows = [bits.get(fibre.tail, 0) for fibre in fibres], packed.rows[self._working]
            ends = np.take(left, rows["first"]) | np.take(entered, rows["last"])
        return packed.totals(entered).astype(np.int64), ends


def _by_bit(items: Numbers, marks: Numbers, bits: int) -> Iterator[Numbers]:
    """For each bit in turn, the items whose mark has it."""
    for low in range(0, bits, 8):
        byte = (marks >> low).astype(np.uint8)
        marked = np.flatnonzero(byte > 0)
        own, byte = items[marked], byte[marked]
        yield from (own[byte & 1 << bit > 0] for bit in range(min(8, bits - low)))
