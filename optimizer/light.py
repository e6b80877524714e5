"""Where a verified design's light goes: routes, floods and the load of each fibre."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from optimizer.design import Design, Lightpath
from optimizer.network import Fibre


@dataclass(frozen=True, slots=True)
class Load:
    """The wavelengths that a fibre carries for a route, and those that only leak onto it."""

    useful: frozenset[int]
    waste: frozenset[int]


class Light:
    def __init__(self, design: Design) -> None:
        self._design = design
        self._leaving: dict[tuple[int, str], dict[str, Fibre]] = defaultdict(dict)
        for subnetwork in design.subnetworks:
            for fibre in subnetwork.fibres:
                self._leaving[subnetwork.id, fibre.tail][fibre.head] = fibre
        self._floods: dict[Fibre, frozenset[Fibre]] = {}

    def route(self, lightpath: Lightpath) -> tuple[Fibre, ...]:
        owner = lightpath.subnetwork
        return tuple(self._leaving[owner, tail][head] for tail, head in pairwise(lightpath.route))

    def flood(self, lightpath: Lightpath) -> frozenset[Fibre]:
        """Every fibre that the lightpath's light reaches, its route included."""
        first = self._leaving[lightpath.subnetwork, lightpath.source][lightpath.route[1]]
        return self._flood(lightpath.subnetwork, first)

    def loads(self) -> dict[Fibre, Load]:
        """The load of every fibre of every subnetwork."""
        useful: dict[Fibre, set[int]] = defaultdict(set)
        launched: dict[tuple[int, Fibre], set[int]] = defaultdict(set)
        for lightpath in self._design.lightpaths:
            route = self.route(lightpath)
            launched[lightpath.subnetwork, route[0]].add(lightpath.wavelength)
            for fibre in route:
                useful[fibre].add(lightpath.wavelength)
        lit: dict[Fibre, set[int]] = defaultdict(set)
        for (owner, first), wavelengths in launched.items():
            for fibre in self._flood(owner, first):
                lit[fibre] |= wavelengths
        return {
            fibre: Load(frozenset(useful[fibre]), frozenset(lit[fibre] - useful[fibre]))
            for subnetwork in self._design.subnetworks
            for fibre in subnetwork.fibres
        }

    def _flood(self, owner: int, first: Fibre) -> frozenset[Fibre]:
        if first not in self._floods:
            lit = [first]
            for fibre in lit:
                lit += (f for to, f in self._leaving[owner, fibre.head].items() if to != fibre.tail)
            self._floods[first] = frozenset(lit)
        return self._floods[first]
