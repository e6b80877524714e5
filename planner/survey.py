"""A design seen fibre by fibre and lightpath by lightpath, for tables, diagrams and exports."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass
from functools import cached_property

from optimizer.design import Design, Lightpath
from optimizer.light import Light
from optimizer.network import Fibre, Network
from planner.models import Run


class Wavelengths(Set[int]):
    """A set kept as a bit mask: a large design lights millions of wavelengths over all fibres."""

    def __init__(self, mask: int = 0) -> None:
        self._mask = mask

    def __len__(self) -> int:
        return self._mask.bit_count()

    def __contains__(self, wavelength: object) -> bool:
        return isinstance(wavelength, int) and bool(self._mask & (1 << wavelength))

    def __iter__(self) -> Iterator[int]:
        return filter(self.__contains__, range(self._mask.bit_length()))


@dataclass(frozen=True, slots=True)
class FibreUse:
    """The wavelengths on one fibre: `useful` ones are routed over it, `waste` only floods it."""

    fibre: Fibre
    km: float | None
    subnetwork: int | None
    useful: Wavelengths
    waste: Wavelengths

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


@dataclass(frozen=True, slots=True)
class Trace:
    """Where one lightpath's light goes. `number` counts from 1 in the design's order."""

    number: int
    lightpath: Lightpath
    route: tuple[Fibre, ...]
    waste: frozenset[Fibre]
    km: float | None


class Survey:
    """Each part is worked out when it is first asked for."""

    def __init__(self, network: Network, design: Design) -> None:
        self.network = network
        self.design = design
        self._light = Light(design)
        self._km = {link.id: link.km for link in network.links}

    @classmethod
    def of(cls, run: Run) -> "Survey | None":
        return cls(run.topology.network, run.design) if run.design else None

    @cached_property
    def fibres(self) -> list[FibreUse]:
        """Every fibre of the network in its order, the unused ones too."""
        useful: defaultdict[Fibre, int] = defaultdict(int)
        launched: defaultdict[frozenset[Fibre], int] = defaultdict(int)
        for lightpath in self.design.lightpaths:
            bit = 1 << lightpath.wavelength
            launched[self._light.flood(lightpath)] |= bit
            for fibre in self._light.route(lightpath):
                useful[fibre] |= bit
        lit: defaultdict[Fibre, int] = defaultdict(int)
        for flood, mask in launched.items():
            for fibre in flood:
                lit[fibre] |= mask
        owners = {fibre: tree.id for tree in self.design.subnetworks for fibre in tree.fibres}
        return [
            FibreUse(
                fibre,
                self._km[fibre.link],
                owners.get(fibre),
                Wavelengths(useful[fibre]),
                Wavelengths(lit[fibre] & ~useful[fibre]),
            )
            for fibre in self.network.fibres
        ]

    @cached_property
    def busiest(self) -> FibreUse | None:
        """The fibre with the most wavelengths lit; among equals, the most useful ones."""
        lit = (use for use in self.fibres if use.lit)
        return max(lit, key=lambda use: (use.lit, len(use.useful)), default=None)

    @cached_property
    def subnetworks(self) -> list[SubnetworkUse]:
        carried = Counter(lightpath.subnetwork for lightpath in self.design.lightpaths)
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
        return max((lightpath.wavelength for lightpath in self.design.lightpaths), default=0)

    @property
    def fibres_used(self) -> int:
        return sum(len(tree.fibres) for tree in self.design.subnetworks)

    @property
    def waste_share(self) -> float:
        """Of all wavelengths lit on all fibres, the share that is waste."""
        lit = sum(use.lit for use in self.fibres)
        return sum(len(use.waste) for use in self.fibres) / lit if lit else 0.0

    def length(self, lightpath: Lightpath) -> float | None:
        lengths = [self._km[fibre.link] for fibre in self._light.route(lightpath)]
        return None if None in lengths else sum(km for km in lengths if km is not None)

    def trace(self, number: int) -> Trace:
        lightpath = self.design.lightpaths[number - 1]
        route = self._light.route(lightpath)
        waste = self._light.flood(lightpath).difference(route)
        return Trace(number, lightpath, route, waste, self.length(lightpath))
