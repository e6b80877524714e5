"""What follows from subnetworks alone: their faults, and the fibres that a lightpath lights."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import Fibre, Network


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a subnetwork cannot be built, and the fibres to blame."""

    kind: Literal["unknown", "shared", "loop", "split"]
    subnetwork: int
    message: str
    fibres: tuple[Fibre, ...]


def find_faults(network: Network, subnetworks: Sequence[Subnetwork]) -> Iterator[Fault]:
    real = set(network.fibres)
    between = {(fibre.tail, fibre.head): fibre.link for fibre in network.fibres}
    owners: dict[Fibre, int] = {}
    for subnetwork in subnetworks:
        name = subnetwork.id
        for fibre in subnetwork.fibres:
            if fibre not in real:
                message = f"fibre {fibre} of subnetwork {name} is not in the network"
                if link := between.get((fibre.tail, fibre.head)):
                    message += f", where the link between these nodes is {link}"
                yield Fault("unknown", name, message, (fibre,))
            elif fibre in owners:
                where = "twice" if owners[fibre] == name else f"and in subnetwork {owners[fibre]}"
                message = f"fibre {fibre} is in subnetwork {name} {where}"
                yield Fault("shared", name, message, (fibre,))
            owners.setdefault(fibre, name)
        yield from _shape_faults(name, [fibre for fibre in subnetwork.fibres if fibre in real])


def _shape_faults(name: int, fibres: list[Fibre]) -> Iterator[Fault]:
    on_link = defaultdict(list)
    for fibre in fibres:
        on_link[fibre.link].append(fibre)
    forest, parts = nx.Graph(), nx.utils.UnionFind()
    for link, ((_, a, b), *_) in on_link.items():
        if parts[a] != parts[b]:
            parts.union(a, b)
            forest.add_edge(a, b, link=link)
            continue
        nodes = nx.shortest_path(forest, a, b)
        links = [link, *(forest.edges[hop]["link"] for hop in pairwise(nodes))]
        message = f"subnetwork {name} has a laser loop: {'–'.join([*nodes, a])}"
        yield Fault("loop", name, message, tuple(f for each in links for f in on_link[each]))
    largest, *others = sorted(nx.connected_components(forest), key=len, reverse=True) or [set()]
    for part in others:
        message = f"subnetwork {name} is not connected: nothing joins {min(part)} to {min(largest)}"
        yield Fault("split", name, message, tuple(f for f in fibres if f.tail in part))


class Tracer:
    """Follows lightpaths through subnetworks that have no fault."""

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
