"""A design seen fibre by fibre and lightpath by lightpath, for tables, diagrams and exports."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Design, Lightpath
from optimizer.errors import InputError
from optimizer.grid import choose
from optimizer.library import DEFAULT_LIBRARY, Library
from optimizer.network import Fibre, Network
from optimizer.planning.cuts import Cuts
from optimizer.planning.equipment import Equipment, PathFigures
from optimizer.planning.light import Light, Load, Wavelengths
from optimizer.planning.optics import Optics
from optimizer.planning.packed import PackedDesign, pack
from optimizer.planning.parts import Parts
from optimizer.planning.rooted import Numbers
from planner.models import Run, Snapshot

_DARK = Load(Wavelengths(0), Wavelengths(0))


@dataclass(frozen=True, slots=True)
class FibreUse:
    """The wavelengths on one fibre: `useful` ones are routed over it, `waste` only floods it."""

    fibre: Fibre
    km: float | None
    subnetwork: int | None
    useful: Wavelengths
    waste: Wavelengths
    beyond: int
    """How many of them are numbered above the channel budget, or without one, the grid."""

    @property
    def name(self) -> str:
        return f"{self.fibre.tail} → {self.fibre.head}"

    @property
    def lit(self) -> int:
        return len(self.useful) + len(self.waste)


@dataclass(frozen=True, slots=True)
class SubnetworkUse:
    id: int
    nodes: int
    fibres: int
    lightpaths: int
    """One for each segment of a lightpath that it carries."""


@dataclass(frozen=True, slots=True)
class Segment:
    """A lightpath from its source or a ROADM to the next ROADM or its target."""

    subnetwork: int
    nodes: tuple[str, ...]
    loss_db: float
    waste: frozenset[Fibre]
    stopped_at: tuple[str, ...]
    """The ROADMs at which its waste ends."""


@dataclass(frozen=True, slots=True)
class Trace:
    """Where one lightpath's light goes. `number` counts from 1 in the design's order."""

    number: int
    lightpath: Lightpath
    route: tuple[Fibre, ...]
    waste: frozenset[Fibre]
    figures: PathFigures
    frequency_thz: float | None
    segments: tuple[Segment, ...] = ()


class Survey:
    """Each part is worked out when it is first asked for."""

    def __init__(
        self,
        network: Network,
        design: Design,
        channels: int | None = None,
        grid: str = "",
        duplex: bool = False,
        kept: Snapshot | None = None,
        mode: str | None = None,
        library: Library = DEFAULT_LIBRARY,
    ) -> None:
        """`kept` holds the lightpaths that were lit before, if the design had to keep any."""
        self.network, self.duplex, self.kept = network, duplex, kept
        self.design = pack(design)
        self.mode, self.library, self._asked_grid = mode, library, grid
        self.channels, self.grid = choose(channels, grid, library.mode(mode))
        self.limit_name = "the budget" if self.channels else "the grid"
        self._light = Light(self.design)

    @classmethod
    def of(cls, run: Run) -> "Survey | None":
        return None if run.design is None else cls.of_design(run, run.design)

    @classmethod
    def of_design(cls, run: Run, design: Design) -> "Survey":
        kept = run.fixed if run.keep_lightpaths else None
        asked = run.channels, run.grid, run.duplex, kept, run.mode, run.equipment_library
        return cls(run.topology.network, design, *asked)

    @cached_property
    def equipment(self) -> Equipment:
        return Equipment(self.network, self.design, self._light)

    def optics_in(
        self, mode: str | None, grid: str | None = None, library: Library | None = None
    ) -> Optics:
        """What is left out is the run's. Raises `InputError` with the cause."""
        on = (grid, None) if grid else (self._asked_grid, self.channels)
        return Optics(self.network, self.design, mode or self.mode, library or self.library, *on)

    def parts_in(self, mode: str | None, library: Library | None = None) -> Parts:
        return Parts(self.network, self.design, mode or self.mode, library or self.library)

    @cached_property
    def _own_optics(self) -> Optics | str:
        try:
            return self.optics_in(None)
        except InputError as error:
            return str(error)

    @property
    def optics(self) -> Optics | None:
        return self._own_optics if isinstance(self._own_optics, Optics) else None

    @property
    def why_no_optics(self) -> str | None:
        """Lengths are unknown, or no mode of the library suits the grid."""
        return self._own_optics if isinstance(self._own_optics, str) else None

    @cached_property
    def parts(self) -> Parts | None:
        """None without the lengths of the links."""
        return self.parts_in(None) if self.network.has_lengths else None

    @cached_property
    def cuts(self) -> Cuts:
        return Cuts(self.network, self.design)

    @cached_property
    def fibres(self) -> list[FibreUse]:
        """Every fibre of the network in its order, the unused ones too."""
        loads, km = self._light.loads(), {link.id: link.km for link in self.network.links}
        owners = {fibre: tree.id for tree in self.design.subnetworks for fibre in tree.fibres}
        uses = []
        for fibre in self.network.fibres:
            load = loads.get(fibre, _DARK)
            lit = Wavelengths(load.useful.mask | load.waste.mask)
            beyond = lit.count_above(self.channels or self.grid.channels)
            owner = owners.get(fibre)
            uses.append(FibreUse(fibre, km[fibre.link], owner, load.useful, load.waste, beyond))
        return uses

    @cached_property
    def busiest_fibres(self) -> list[FibreUse]:
        """All that tie for the most wavelengths lit."""
        return [use for use in self.fibres if self.busiest and use.lit == self.busiest.lit]

    @cached_property
    def busiest(self) -> FibreUse | None:
        """The fibre with the most wavelengths lit; among equals, the most useful ones."""
        lit = (use for use in self.fibres if use.lit)
        return max(lit, key=lambda use: (use.lit, len(use.useful)), default=None)

    @cached_property
    def subnetworks(self) -> list[SubnetworkUse]:
        owners, carried = self.design.trees.owners, Counter[int]()
        for first, count in enumerate(np.bincount(self.design.segments["first"]).tolist()):
            carried[owners[first]] += count
        return [
            SubnetworkUse(
                tree.id,
                nodes=len({end for fibre in tree.fibres for end in (fibre.tail, fibre.head)}),
                fibres=len(tree.fibres),
                lightpaths=carried[tree.id],
            )
            for tree in self.design.subnetworks
        ]

    @cached_property
    def last_wavelength(self) -> int:
        return int(self.design.rows["wavelength"].max(initial=0))

    @cached_property
    def off_grid(self) -> int:
        """How many lightpaths are on a wavelength that the grid has no channel for."""
        return int((self.design.rows["wavelength"] > self.grid.channels).sum())

    @property
    def grid_warning(self) -> str | None:
        if not self.off_grid:
            return None
        return (
            f"The grid ends at channel {self.grid.channels}, so the frequency is blank for "
            f"{self.off_grid:,} of the {len(self.design.rows):,} lightpaths."
        )

    @cached_property
    def is_new(self) -> NDArray[np.bool_]:
        """For each lightpath, whether it was not kept. A first fibre and a wavelength name one."""
        rows, count = self.design.rows, len(self.design.trees.fibres)
        if self.kept is None:
            return np.ones(len(rows), bool)
        place = {fibre: index for index, fibre in enumerate(self.design.trees.fibres)}
        before, ends = self.kept.document, itemgetter("link", "from", "to")
        first = {
            (tree["id"], each["from"], each["to"]): place[Fibre(*ends(each))]
            for tree in before["subnetworks"]
            for each in tree["fibres"]
        }
        lit = [
            path["wavelength"] * count + first[path["subnetwork"], *path["route"][:2]]
            for path in before["lightpaths"]
        ]
        return ~np.isin(rows["wavelength"] * count + rows["first"], lit)

    @property
    def fibres_used(self) -> int:
        return sum(len(tree.fibres) for tree in self.design.subnetworks)

    @property
    def waste_share(self) -> float:
        """Of all wavelengths lit on all fibres, the share that is waste."""
        lit = sum(use.lit for use in self.fibres)
        return sum(len(use.waste) for use in self.fibres) / lit if lit else 0.0

    def routed(self, places: Numbers) -> Counter[Fibre]:
        """How many of these lightpaths each fibre carries: one for each useful wavelength."""
        design, chosen = self.design, np.zeros(len(self.design.rows), bool)
        chosen[places] = True
        segments = design.segments[np.repeat(chosen, np.diff(design.starts))]
        part = PackedDesign.from_bytes(design.subnetworks, segments.tobytes(), design.roadms)
        return Counter({fibre: len(load.useful) for fibre, load in Light(part).loads().items()})

    def trace(self, number: int) -> Trace:
        [lightpath] = self.design.take([number - 1])
        route = self._light.route(lightpath)
        waste = self._light.flood(lightpath).difference(route)
        frequency = self.grid.frequency_thz(lightpath.wavelength)
        losses = self.equipment.segment_losses_db(lightpath)
        segments = tuple(map(self._segment, self._light.cut(route), losses))
        figures = self.equipment.figures(lightpath)
        return Trace(number, lightpath, route, waste, figures, frequency, segments)

    def _segment(self, route: tuple[Fibre, ...], loss_db: float) -> Segment:
        nodes = (route[0].tail, *(fibre.head for fibre in route))
        waste = self._light.flood_from(route[0]).difference(route)
        stops = sorted({fibre.head for fibre in waste}.intersection(self.design.roadms))
        return Segment(self._light.owner(route[0]), nodes, loss_db, waste, tuple(stops))
