"""A design's bill of materials and its cost, beside those of a ROADM at every node."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, get_args

import numpy as np

from optimizer.design import Design, Subnetwork
from optimizer.library import DEFAULT_LIBRARY, Library
from optimizer.network import Network
from optimizer.planning.line import Amplifier, Line, Role, size_on_sale
from optimizer.problem import Problem

Kind = Literal["coupler", "amplifier", "switch", "transceiver"]


class Part(NamedTuple):
    kind: Kind
    size: int
    """Orders the parts of one kind."""
    name: str
    price: float | None
    """Of one. None: unpriced."""

    def cost(self, count: int) -> float | None:
        return None if self.price is None else round(count * self.price, 6)


@dataclass(frozen=True)
class Bill:
    """A cost is that of the parts that have a price, and None if none of them has one."""

    items: tuple[tuple[Part, int], ...]

    @classmethod
    def of(cls, counted: Iterable[tuple[Part, int]]) -> Self:
        counts: Counter[Part] = Counter()
        for part, count in counted:
            counts[part] += count
        return cls(tuple((part, counts[part]) for part in sorted(+counts, key=_order)))

    @property
    def cost(self) -> float | None:
        costs = [cost for part, n in self.items if (cost := part.cost(n)) is not None]
        return round(math.fsum(costs), 6) if costs or not self.items else None

    @property
    def unpriced(self) -> list[str]:
        """With any of these, `cost` is partial."""
        return [part.name for part, _ in self.items if part.price is None]

    @property
    def line(self) -> "Bill":
        """The line system: all but the transceivers."""
        return Bill(tuple(item for item in self.items if item[0].kind != "transceiver"))

    @property
    def transceivers(self) -> "Bill":
        return Bill(tuple(item for item in self.items if item[0].kind == "transceiver"))

    def totals(self) -> dict[str, Any]:
        return {
            "cost": self.cost,
            "partial": bool(self.unpriced),
            "line_cost": self.line.cost,
            "line_partial": bool(self.line.unpriced),
            "transceiver_cost": self.transceivers.cost,
            "unpriced": self.unpriced,
        }

    def document(self) -> dict[str, Any]:
        parts = [
            {"part": p.name, "kind": p.kind, "count": n, "price": p.price, "cost": p.cost(n)}
            for p, n in self.items
        ]
        return {"parts": parts} | self.totals()


def differences(bills: Sequence[Bill]) -> list[dict[str, Any]]:
    """The parts whose count or cost is not the same in all bills, with a value for each bill."""
    found = [{part.name: (n, part.cost(n)) for part, n in bill.items} for bill in bills]
    parts = sorted({part for bill in bills for part, _ in bill.items}, key=_order)
    rows = []
    for name, kind in {part.name: part.kind for part in parts}.items():
        if len(set(values := [each.get(name, (0, 0.0)) for each in found])) > 1:
            counts, costs = map(list, zip(*values, strict=True))
            rows.append({"part": name, "kind": kind, "counts": counts, "costs": costs})
    return rows


class Parts:
    """Of a verified design with known lengths. With no `mode`, transceivers are the slowest."""

    def __init__(
        self,
        network: Network,
        design: Design,
        mode: str | None = None,
        library: Library | None = None,
    ) -> None:
        self.library = library or DEFAULT_LIBRARY
        self.mode = self.library.mode(mode) or self.library.slowest_first[0]
        self._network, self._line = network, Line(network, design, self.library)

    @classmethod
    def of(cls, problem: Problem, design: Design) -> Self:
        return cls(problem.network, design, problem.mode, problem.library)

    @cached_property
    def by_node(self) -> dict[str, Bill]:
        """The nodes that need anything, in the network's order."""
        return _grouped(self._network.names, self._at_nodes())

    @cached_property
    def by_link(self) -> dict[str, Bill]:
        """The in-line amplifiers, which stand at no node."""
        part, sections = self._amplifier("in-line amplifier"), self._line.sections.values()
        placed = ((each.fibre.link, part, each.spans - 1) for each in sections)
        return _grouped([link.id for link in self._network.links], placed)

    @cached_property
    def total(self) -> Bill:
        bills = (*self.by_node.values(), *self.by_link.values())
        return Bill.of(item for bill in bills for item in bill.items)

    @cached_property
    def all_roadms(self) -> Bill:
        """With a ROADM at every node, every fibre lit, and the same transceivers."""
        network = self._network
        trees = tuple(Subnetwork(i, link.fibres) for i, link in enumerate(network.links, 1))
        wiring = Design(trees, (), tuple(sorted(network.names)))
        line = Parts(network, wiring, self.mode.name, self.library).total
        return Bill.of((*line.items, *self.total.transceivers.items))

    @property
    def saving(self) -> float | None:
        """What `all_roadms` costs more. None if a part that they differ in is unpriced."""
        costs = [row["costs"] for row in differences([self.total, self.all_roadms])]
        if any(None in pair for pair in costs):
            return None
        return round(math.fsum(theirs - ours for ours, theirs in costs), 6)

    @cached_property
    def amplifiers(self) -> tuple[Amplifier, ...]:
        """Fibre by fibre in the network's order, each from its tail."""
        sections = self._line.sections
        self._line.require_listable(sections)
        lit = (sections[fibre] for fibre in self._network.fibres if fibre in sections)
        return tuple(amplifier for section in lit for amplifier in section.amplifiers())

    def summary(self) -> dict[str, Any]:
        """`document` without its nodes, links and amplifiers."""
        return {
            "library": self.library.name,
            "price_unit": self.library.price_unit,
            "mode": self.mode.name,
            **self.total.document(),
            "all_roadms": self.all_roadms.document(),
            "saving": self.saving,
        }

    def document(self) -> dict[str, Any]:
        amplifiers = [
            {"role": each.role, "node": each.node}
            | each.fibre.as_json()
            | {"km": round(each.km, 3), "gain_db": round(each.gain_db, 2)}
            for each in self.amplifiers
        ]
        return self.summary() | {
            "nodes": [{"node": node} | bill.document() for node, bill in self.by_node.items()],
            "links": [{"link": link} | bill.document() for link, bill in self.by_link.items()],
            "amplifiers": amplifiers,
        }

    def _at_nodes(self) -> Iterator[tuple[str, Part, int]]:
        equipment = self._line.equipment
        for wiring in equipment.wirings:
            for coupler in (*wiring.splitters, *wiring.combiners):
                yield wiring.node, self._coupler(coupler.ports), 1
        for fibre, section in self._line.sections.items():
            yield fibre.tail, self._amplifier("booster"), int(section.booster_db > 0)
            yield fibre.head, self._amplifier("preamplifier"), 1
        for roadm in equipment.roadms:
            yield roadm.node, self._switch(roadm.degree), 2 * roadm.degree
        part = Part("transceiver", 0, f"{self.mode.name} transceiver", self.mode.price)
        for node, count in zip(self._network.names, self._transceivers(), strict=True):
            yield node, part, count

    def _transceivers(self) -> list[int]:
        """By node. One sends to a far end and receives from it, so a pair's busier way decides."""
        design, count = self._line.design, len(self._network.names)
        place = {name: index for index, name in enumerate(self._network.names)}
        at = np.array([place[node] for node in design.trees.nodes], np.int64)
        sources = at[design.trees.tails[design.rows["first"]]]
        targets = at[design.trees.heads[design.rows["last"]]]
        unordered = np.minimum(sources, targets) * count + np.maximum(sources, targets)
        pairs, which, both = np.unique(unordered, return_inverse=True, return_counts=True)
        one_way = np.bincount(which[sources < targets], minlength=len(pairs))
        busier = np.maximum(one_way, both - one_way)
        at_ends = np.bincount(np.concatenate(np.divmod(pairs, count)), np.tile(busier, 2), count)
        return at_ends.astype(np.int64).tolist()

    def _coupler(self, ports: int) -> Part:
        own, size = self.library, size_on_sale(ports)
        prices = {2: own.coupler_2_price, 3: own.coupler_4_price, 4: own.coupler_4_price}
        price = (prices | {8: own.coupler_8_price}).get(size, own.coupler_large_price)
        return Part("coupler", size, f"1:{size} coupler", price)

    def _amplifier(self, role: Role) -> Part:
        name = "booster amplifier" if role == "booster" else role
        return Part("amplifier", get_args(Role).index(role), name, self.library.amplifier_price)

    def _switch(self, ports: int) -> Part:
        own = self.library
        prices = {4: own.wss_4_price, 9: own.wss_9_price, 20: own.wss_20_price}
        size = min((size for size in prices if size >= ports), default=ports)
        return Part("switch", size, f"1×{size} WSS", prices.get(size, own.wss_large_price))


def _order(part: Part) -> tuple[int, int, str]:
    return get_args(Kind).index(part.kind), part.size, part.name


def _grouped(order: Iterable[str], placed: Iterable[tuple[str, Part, int]]) -> dict[str, Bill]:
    counted = defaultdict(list)
    for place, part, count in placed:
        if count:
            counted[place].append((part, count))
    return {place: Bill.of(counted[place]) for place in order if place in counted}
