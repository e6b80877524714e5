"""The couplers and switches of a design, and what the couplers cost each lightpath.

`docs/equipment.md` states the node model.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import Fibre, Network
from optimizer.planning.light import Light
from optimizer.planning.packed import pack


@dataclass(frozen=True, slots=True)
class Coupler:
    """One end of a fibre: a splitter where it arrives, a combiner where it leaves."""

    fibre: Fibre
    through: tuple[Fibre, ...]
    """The fibres that it is joined to at this node."""
    local: int
    """The lightpaths dropped from it or added to it here. They share one port."""

    @property
    def ports(self) -> int:
        """With fewer than two there is no device, only a patch cord or a dead end."""
        return len(self.through) + (self.local > 0)

    @property
    def loss_db(self) -> float:
        return 10 * math.log10(max(self.ports, 1))


@dataclass(frozen=True, slots=True)
class Wiring:
    """One subnetwork at one passive node."""

    node: str
    subnetwork: int
    arriving: tuple[Coupler, ...]
    leaving: tuple[Coupler, ...]

    @property
    def splitters(self) -> tuple[Coupler, ...]:
        return tuple(coupler for coupler in self.arriving if coupler.ports > 1)

    @property
    def combiners(self) -> tuple[Coupler, ...]:
        return tuple(coupler for coupler in self.leaving if coupler.ports > 1)


@dataclass(frozen=True, slots=True)
class Switch:
    """A wavelength switch (WSS) on one end of a fibre, at a ROADM node."""

    fibre: Fibre
    subnetwork: int
    local: int
    """The lightpaths dropped from it or added to it here."""
    passed: int
    """The lightpaths that it passes to or from another link."""


@dataclass(frozen=True, slots=True)
class Roadm:
    """A ROADM node. It has a switch for each of its fibres that is in a subnetwork."""

    node: str
    arriving: tuple[Switch, ...]
    leaving: tuple[Switch, ...]

    @property
    def switches(self) -> int:
        return len(self.arriving) + len(self.leaving)

    @property
    def degree(self) -> int:
        """The links in use."""
        return len({switch.fibre.link for switch in (*self.arriving, *self.leaving)})

    @property
    def added(self) -> int:
        return sum(switch.local for switch in self.leaving)

    @property
    def dropped(self) -> int:
        return sum(switch.local for switch in self.arriving)

    @property
    def passed(self) -> int:
        return sum(switch.passed for switch in self.arriving)


@dataclass(frozen=True, slots=True)
class PathFigures:
    km: float | None
    hops: int
    loss_db: float
    """Of ideal splitters and combiners, from the add port to the drop port. A ROADM levels the
    power anew, so this is the loss of the lightpath's worst segment."""


class Equipment:
    """What a verified design needs at its nodes. Passing its `light` spares tracing it again."""

    def __init__(self, network: Network, design: Design, light: Light | None = None) -> None:
        self._light = light or Light(design)
        self._km = {link.id: link.km for link in network.links}
        self._figures: dict[tuple[object, ...], PathFigures] = {}
        self._packed = pack(design)
        added, dropped = self._count_ends(self._packed.rows)
        place = {name: i for i, name in enumerate(network.names)}
        roadms = set(design.roadms)
        wirings = (w for tree in design.subnetworks for w in _wire(tree, roadms, added, dropped))
        self.wirings = tuple(sorted(wirings, key=lambda w: (place[w.node], w.subnetwork)))
        self.roadms = self._equip(sorted(roadms, key=place.__getitem__), added, dropped)
        self._loss_db: defaultdict[Fibre, float] = defaultdict(float)
        for wiring in self.wirings:
            for coupler in (*wiring.arriving, *wiring.leaving):
                self._loss_db[coupler.fibre] += coupler.loss_db

    def at(self, node: str) -> tuple[Wiring, ...]:
        return tuple(wiring for wiring in self.wirings if wiring.node == node)

    def roadm_at(self, node: str) -> Roadm | None:
        return next((roadm for roadm in self.roadms if roadm.node == node), None)

    @property
    def switches(self) -> int:
        return sum(roadm.switches for roadm in self.roadms)

    @property
    def splitters(self) -> dict[int, int]:
        """How many there are, by number of ports."""
        return tally(coupler for wiring in self.wirings for coupler in wiring.splitters)

    @property
    def combiners(self) -> dict[int, int]:
        return tally(coupler for wiring in self.wirings for coupler in wiring.combiners)

    @property
    def worst_loss_db(self) -> float:
        return float(self.losses_db.max(initial=0))

    @cached_property
    def hops(self) -> NDArray[np.int64]:
        """Like `lengths_km` and `losses_db`, of every lightpath in the design's order."""
        return self._totals(lambda _: 1).astype(np.int64)

    @cached_property
    def lengths_km(self) -> NDArray[np.float64]:
        """NaN where the length of a link on the route is unknown."""
        lengths = self._totals(lambda fibre: self._km[fibre.link] or 0)
        if None in self._km.values():
            lengths[self._totals(lambda fibre: self._km[fibre.link] is None) > 0] = np.nan
        return lengths

    @cached_property
    def losses_db(self) -> NDArray[np.float64]:
        return self._totals(self._loss_db.__getitem__, np.maximum)

    def figures(self, lightpath: Lightpath) -> PathFigures:
        key = lightpath.subnetwork, lightpath.route, lightpath.links
        if key not in self._figures:
            route = self._light.route(lightpath)
            known = [km for fibre in route if (km := self._km[fibre.link]) is not None]
            self._figures[key] = PathFigures(
                sum(known) if len(known) == len(route) else None,
                len(route),
                max(self._losses_along(route)),
            )
        return self._figures[key]

    def segment_losses_db(self, lightpath: Lightpath) -> tuple[float, ...]:
        return self._losses_along(self._light.route(lightpath))

    def _losses_along(self, route: tuple[Fibre, ...]) -> tuple[float, ...]:
        return tuple(sum(map(self._loss_db.__getitem__, part)) for part in self._light.cut(route))

    def _totals(
        self, weight: Callable[[Fibre], float], across: np.ufunc = np.add
    ) -> NDArray[np.float64]:
        return self._packed.totals(list(map(weight, self._packed.trees.fibres)), across)

    def _count_ends(self, rows: NDArray[np.void]) -> list[Counter[Fibre]]:
        """How many of the rows start on each fibre, and how many end on it."""
        fibres = self._packed.trees.fibres
        counts = (np.bincount(rows[end], minlength=len(fibres)) for end in ("first", "last"))
        return [Counter(dict(zip(fibres, each.tolist(), strict=True))) for each in counts]

    def _equip(
        self, nodes: list[str], added: Counter[Fibre], dropped: Counter[Fibre]
    ) -> tuple[Roadm, ...]:
        if not nodes:
            return ()
        starting, ending = self._count_ends(self._packed.segments)
        arriving, leaving, trees = defaultdict(list), defaultdict(list), self._packed.trees
        for fibre, owner in zip(trees.fibres, trees.owners, strict=True):
            drops, adds = dropped[fibre], added[fibre]
            arriving[fibre.head].append(Switch(fibre, owner, drops, ending[fibre] - drops))
            leaving[fibre.tail].append(Switch(fibre, owner, adds, starting[fibre] - adds))
        return tuple(Roadm(node, tuple(arriving[node]), tuple(leaving[node])) for node in nodes)


def tally(couplers: Iterable[Coupler]) -> dict[int, int]:
    """How many of the couplers have each number of ports, smallest first."""
    return dict(sorted(Counter(coupler.ports for coupler in couplers).items()))


def _wire(
    tree: Subnetwork, roadms: set[str], added: Counter[Fibre], dropped: Counter[Fibre]
) -> list[Wiring]:
    arriving, leaving = defaultdict(list), defaultdict(list)
    for fibre in tree.fibres:
        arriving[fibre.head].append(fibre)
        leaving[fibre.tail].append(fibre)

    def couplers(own: list[Fibre], far: list[Fibre], local: Counter[Fibre]) -> tuple[Coupler, ...]:
        return tuple(
            Coupler(fibre, tuple(other for other in far if other.link != fibre.link), local[fibre])
            for fibre in own
        )

    return [
        Wiring(
            node,
            tree.id,
            couplers(arriving[node], leaving[node], dropped),
            couplers(leaving[node], arriving[node], added),
        )
        for node in {*arriving, *leaving} - roadms
    ]
