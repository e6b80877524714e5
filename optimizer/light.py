"""Where a verified design's light goes: routes, floods and the load of each fibre."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from optimizer.design import Design, Lightpath
from optimizer.network import Fibre


@dataclass(frozen=True, slots=True)
class Wavelengths:
    """A set of wavelengths: bit n of `mask` is wavelength n."""

    mask: int

    def __len__(self) -> int:
        return self.mask.bit_count()

    def __iter__(self) -> Iterator[int]:
        return (n for n, bit in enumerate(reversed(f"{self.mask:b}")) if bit == "1")

    def count_above(self, wavelength: int) -> int:
        return (self.mask >> wavelength + 1).bit_count()


@dataclass(frozen=True, slots=True)
class Load:
    """The wavelengths that a fibre carries for a route, and those that only leak onto it."""

    useful: Wavelengths
    waste: Wavelengths


class Light:
    def __init__(self, design: Design) -> None:
        self._design = design
        self._leaving: dict[tuple[int, str], dict[str, Fibre]] = defaultdict(dict)
        for subnetwork in design.subnetworks:
            for fibre in subnetwork.fibres:
                self._leaving[subnetwork.id, fibre.tail][fibre.head] = fibre
        self._floods: dict[Fibre, frozenset[Fibre]] = {}

    def carries(self, lightpath: Lightpath) -> bool:
        """Whether the lightpath's subnetwork has every fibre of its route."""
        owner = lightpath.subnetwork
        return all(head in self._leaving[owner, tail] for tail, head in pairwise(lightpath.route))

    def route(self, lightpath: Lightpath) -> tuple[Fibre, ...]:
        owner = lightpath.subnetwork
        return tuple(self._leaving[owner, tail][head] for tail, head in pairwise(lightpath.route))

    def by_route(self) -> dict[tuple[Fibre, ...], list[Lightpath]]:
        return self._by_route

    @cached_property
    def _by_route(self) -> dict[tuple[Fibre, ...], list[Lightpath]]:
        groups = defaultdict(list)
        for lightpath in self._design.lightpaths:
            groups[lightpath.subnetwork, lightpath.route].append(lightpath)
        return {self.route(group[0]): group for group in groups.values()}

    def flood(self, lightpath: Lightpath) -> frozenset[Fibre]:
        """Every fibre that the lightpath's light reaches, its route included."""
        owner = lightpath.subnetwork
        first = self._leaving[owner, lightpath.source][lightpath.route[1]]
        if first not in self._floods:
            lit = [first]
            for fibre in lit:
                lit += (f for to, f in self._leaving[owner, fibre.head].items() if to != fibre.tail)
            self._floods[first] = frozenset(lit)
        return self._floods[first]

    def loads(self) -> dict[Fibre, Load]:
        """The load of every fibre of every subnetwork."""
        useful: defaultdict[Fibre, int] = defaultdict(int)
        launched: defaultdict[frozenset[Fibre], int] = defaultdict(int)
        for route, lightpaths in self.by_route().items():
            mask = sum(1 << wavelength for wavelength in {path.wavelength for path in lightpaths})
            launched[self.flood(lightpaths[0])] |= mask
            for fibre in route:
                useful[fibre] |= mask
        lit: defaultdict[Fibre, int] = defaultdict(int)
        for flood, mask in launched.items():
            for fibre in flood:
                lit[fibre] |= mask
        return {
            fibre: Load(Wavelengths(useful[fibre]), Wavelengths(lit[fibre] & ~useful[fibre]))
            for subnetwork in self._design.subnetworks
            for fibre in subnetwork.fibres
        }

    def busiest(self) -> tuple[Fibre, Load] | None:
        """The fibre with the most wavelengths lit; among equals, the most useful ones."""
        return max(
            self.loads().items(),
            key=lambda item: (len(item[1].useful) + len(item[1].waste), len(item[1].useful)),
            default=None,
        )
