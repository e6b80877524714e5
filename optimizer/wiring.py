"""What follows from subnetworks alone: their faults, and the fibres that a lightpath lights."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import Fibre, Network

Stop = str | tuple[str, str]
"""Where fibres meet in a subnetwork: a passive node, or a ROADM node's end of one link."""


def stops_of(fibre: Fibre, roadms: Collection[str]) -> tuple[Stop, Stop]:
    """Its tail and head. A ROADM ends every link that meets it, so it is a leaf on each."""
    link, tail, head = fibre
    return (tail, link) if tail in roadms else tail, (head, link) if head in roadms else head


def node_of(stop: Stop) -> str:
    return stop if isinstance(stop, str) else stop[0]


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a subnetwork cannot be built, and the fibres to blame."""

    kind: Literal["unknown", "shared", "loop", "split"]
    subnetwork: int
    message: str
    fibres: tuple[Fibre, ...]


def find_faults(
    network: Network, subnetworks: Sequence[Subnetwork], roadms: Collection[str] = ()
) -> Iterator[Fault]:
    real, roadms = set(network.fibres), set(roadms)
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
        yield from _shape_faults(name, [f for f in subnetwork.fibres if f in real], roadms)


def _shape_faults(name: int, fibres: list[Fibre], roadms: set[str]) -> Iterator[Fault]:
    on_link = defaultdict(list)
    for fibre in fibres:
        on_link[fibre.link].append(fibre)
    forest, parts = nx.Graph(), nx.utils.UnionFind()
    for link, (fibre, *_) in on_link.items():
        a, b = stops_of(fibre, roadms)
        if parts[a] != parts[b]:
            parts.union(a, b)
            forest.add_edge(a, b, link=link)
            continue
        nodes = nx.shortest_path(forest, a, b)
        links = [link, *(forest.edges[hop]["link"] for hop in pairwise(nodes))]
        message = f"subnetwork {name} has a laser loop: {'–'.join(map(node_of, [*nodes, a]))}"
        yield Fault("loop", name, message, tuple(f for each in links for f in on_link[each]))
    largest, *others = sorted(nx.connected_components(forest), key=len, reverse=True) or [set()]
    for part in others:
        message = (
            f"subnetwork {name} is not connected: "
            f"nothing joins {_landmark(part)} to {_landmark(largest)}"
        )
        if meeting := {*map(node_of, part)} & {*map(node_of, largest)}:
            message += f", since the ROADM at {min(meeting)} ends every link that meets it"
        own = tuple(fibre for fibre in fibres if stops_of(fibre, roadms)[0] in part)
        yield Fault("split", name, message, own)


def _landmark(part: set[Stop]) -> str:
    """A passive node, or else the link between two ROADMs that the part consists of."""
    passive = [stop for stop in part if isinstance(stop, str)]
    return min(passive) if passive else f"link {next(iter(part))[1]}"


class Tracer:
    """Follows lightpaths through subnetworks that have no fault."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._roadms = frozenset(design.roadms)
        self._owners = {fibre: tree.id for tree in design.subnetworks for fibre in tree.fibres}
        self._leaving: dict[tuple[int, Stop], dict[Stop, Fibre]] = defaultdict(dict)
        for fibre, owner in self._owners.items():
            tail, head = stops_of(fibre, self._roadms)
            self._leaving[owner, tail][head] = fibre
        self._floods: dict[Fibre, frozenset[Fibre]] = {}

    def owner(self, fibre: Fibre) -> int:
        """The id of the fibre's subnetwork."""
        return self._owners[fibre]

    def carries(self, lightpath: Lightpath) -> bool:
        """Whether its route starts in its subnetwork, and leaves a subnetwork only at a ROADM."""
        owner: int | None = lightpath.subnetwork
        try:
            segments = self.segments(lightpath)
        except (KeyError, ValueError):
            return False
        for place, segment in enumerate(segments):
            owner = self._owners.get(segment[0]) if place else owner
            if owner is None or any(self._owners.get(fibre) != owner for fibre in segment):
                return False
        return True

    def route(self, lightpath: Lightpath) -> tuple[Fibre, ...]:
        owner, hops = lightpath.subnetwork, pairwise(lightpath.route)
        if self._roadms or lightpath.links:
            return tuple(Fibre(link, *hop) for link, hop in zip(lightpath.links, hops, strict=True))
        return tuple(self._leaving[owner, tail][head] for tail, head in hops)

    def segments(self, lightpath: Lightpath) -> tuple[tuple[Fibre, ...], ...]:
        """Its route, cut at each ROADM on the way."""
        return self.cut(self.route(lightpath))

    def cut(self, route: tuple[Fibre, ...]) -> tuple[tuple[Fibre, ...], ...]:
        if not self._roadms:
            return (route,)
        starts = [i for i, fibre in enumerate(route) if i == 0 or fibre.tail in self._roadms]
        return tuple(route[start:end] for start, end in pairwise([*starts, len(route)]))

    def by_route(self) -> dict[tuple[Fibre, ...], list[Lightpath]]:
        return self._by_route

    @cached_property
    def _by_route(self) -> dict[tuple[Fibre, ...], list[Lightpath]]:
        groups = defaultdict(list)
        for lightpath in self._design.lightpaths:
            groups[lightpath.subnetwork, lightpath.route, lightpath.links].append(lightpath)
        return {self.route(group[0]): group for group in groups.values()}

    def flood(self, lightpath: Lightpath) -> frozenset[Fibre]:
        """Every fibre that the light of any of its segments reaches, its route included."""
        first, *others = (self.flood_from(segment[0]) for segment in self.segments(lightpath))
        return first.union(*others) if others else first

    def flood_from(self, first: Fibre) -> frozenset[Fibre]:
        """Every fibre that light launched on `first` reaches before ROADMs stop it."""
        if first not in self._floods:
            lit = [first]
            for fibre in lit:
                lit += self.onward(fibre)
            self._floods[first] = frozenset(lit)
        return self._floods[first]

    def onward(self, fibre: Fibre) -> list[Fibre]:
        """The fibres that its light passes to by itself: none at a ROADM."""
        tail, head = stops_of(fibre, self._roadms)
        return [f for to, f in self._leaving[self._owners[fibre], head].items() if to != tail]
