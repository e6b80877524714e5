"""A design with ROADMs, duplex or backups in numbers, and the way between it and a `Design`."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, repeat

import networkx as nx
import numpy as np

from optimizer.design import BACKUP, WORKING, Design, Lightpath, Subnetwork
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import continued, in_request_order

DARK = -1
Route = tuple[int, ...]


@dataclass(frozen=True)
class Layout:
    """Unlike a `Plan` it names each lightpath's route, since the wiring leaves a choice."""

    sites: tuple[int, ...]
    owner: tuple[int, ...]
    """By fibre, the lowest fibre of its subnetwork, or DARK."""
    routes: Sequence[Route]
    route_of: Sequence[int]
    colour_of: Sequence[int]
    """Each request has the lightpath at its own place, and the further ones come after."""
    backed: Sequence[int] = ()
    """The request of each further lightpath."""

    @cached_property
    def wavelengths(self) -> int:
        return len(set(self.colour_of))

    @property
    def fibres(self) -> tuple[Sequence[int], ...]:
        """All that its LP depends on."""
        return self.sites, self.owner, sorted(self.backed)

    def trimmed(self, instance: Instance) -> "Layout":
        """Drops the new fibres that no route uses, and the gaps between colours. Where that would
        make too many trees, it drops only whole ones."""
        used = set[int]().union(*self.routes, *instance.built)
        labels = [owner if fibre in used else DARK for fibre, owner in enumerate(self.owner)]
        most, busy = instance.problem.trees, set(labels)
        if most and len(set(owners(instance, self.sites, labels)) - {DARK}) > most:
            labels = [owner if owner in busy else DARK for owner in self.owner]
        colours = np.unique(self.colour_of, return_inverse=True)[1].tolist()
        return replace(self, owner=owners(instance, self.sites, labels), colour_of=colours)

    def cost(self, instance: Instance) -> tuple[int, int, int]:
        """Wavelengths, fibres and hops, in the order in which they count."""
        hops = np.array([len(route) for route in self.routes], int)[list(self.route_of)].sum()
        return self.wavelengths, sum(owner != DARK for owner in self.owner), int(hops)

    def design(self, instance: Instance) -> Design:
        """Built trees keep their ids and kept colours their wavelengths; new ones fill the gaps."""
        named, built = instance.named, instance.fixed.subnetworks
        groups = defaultdict(list)
        for fibre in instance.free:
            if self.owner[fibre] != DARK:
                groups[self.owner[fibre]].append(fibre)
        new = sorted(groups.values(), key=lambda group: (-len(group), group))
        ids = continued([each.id for each in built], len(built) + len(new))
        home = {f: name for name, g in zip(ids, [*instance.built, *new], strict=False) for f in g}
        wavelengths = continued(instance.kept_wavelengths, max(self.colour_of, default=0) + 1)
        spelled = [
            (
                (named[route[0]].tail, *(named[fibre].head for fibre in route)),
                tuple(named[fibre].link for fibre in route),
                home[route[0]],
            )
            for route in self.routes
        ]
        linked, lightpaths = bool(self.sites or self.backed), list[Lightpath]()
        parts = zip(self.route_of, self.colour_of, self._roles(instance), strict=False)
        for route, colour, role in parts:
            nodes, links, tree = spelled[route]
            place = nodes[0], nodes[-1], tree, wavelengths[colour], nodes
            lightpaths.append(Lightpath(*place, links if linked else (), *role))
        if self.backed:
            lightpaths.sort(key=lambda path: (path.request, path.role == BACKUP))
        added = (Subnetwork(home[group[0]], tuple(named[f] for f in group)) for group in new)
        roadms = tuple(sorted(instance.names[site] for site in self.sites))
        return Design((*built, *added), tuple(lightpaths), roadms)

    def _roles(self, instance: Instance) -> Iterable[tuple[int | None, str]]:
        """The request and role of each lightpath. Of two, the shorter is the working one."""
        if not self.backed:
            return repeat((None, ""))
        known = instance.problem.network.has_lengths
        lengths = [math.fsum(instance.km[f] if known else 1 for f in r) for r in self.routes]
        roles = [(request + 1, WORKING) for request in [*range(instance.requests), *self.backed]]
        for second, first in enumerate(self.backed, instance.requests):
            swapped = lengths[self.route_of[second]] < lengths[self.route_of[first]]
            roles[first if swapped else second] = first + 1, BACKUP
        return roles


def layout_of(instance: Instance, design: Design) -> Layout:
    """The instance's named ROADMs are added to the design's, which only takes light away."""
    sites = tuple(sorted({*instance.sites, *(instance.number[name] for name in design.roadms)}))
    labels = [DARK] * instance.fibres
    for index, subnetwork in enumerate(design.subnetworks):
        for fibre in subnetwork.fibres:
            labels[instance.fibre_number[fibre]] = index
    paths, colours = in_request_order(instance, design)
    routes: dict[Route, int] = {}
    route_of = [routes.setdefault(each, len(routes)) for each in routes_of(instance, design, paths)]
    place = {path.request: index for index, path in enumerate(paths[: instance.requests])}
    backed = [place[path.request] for path in paths[instance.requests :]]
    return Layout(sites, owners(instance, sites, labels), list(routes), route_of, colours, backed)


def routes_of(instance: Instance, design: Design, paths: Iterable[Lightpath]) -> list[Route]:
    """The fibres of some of the design's lightpaths."""
    number = instance.fibre_number
    by_hop = {(s.id, f.tail, f.head): number[f] for s in design.subnetworks for f in s.fibres}
    by_link = {(fibre.link, fibre.tail): index for fibre, index in number.items()}
    return [
        tuple(map(by_link.__getitem__, zip(path.links, path.route, strict=False)))
        if path.links
        else tuple(by_hop[path.subnetwork, *hop] for hop in pairwise(path.route))
        for path in paths
    ]


def owners(instance: Instance, sites: Iterable[int], labels: Sequence[int]) -> tuple[int, ...]:
    """Splits the fibres of each label into subnetworks, which hang together at passive nodes."""
    roadms, parts = set(sites), nx.utils.UnionFind()
    for fibre, label in enumerate(labels):
        ends = {instance.tail[fibre], instance.head[fibre]} - roadms
        parts.union(fibre, ("link", label, fibre >> 1), *(("node", label, end) for end in ends))
    lowest: dict[object, int] = {}
    return tuple(
        DARK if label == DARK else lowest.setdefault(parts[fibre], fibre)
        for fibre, label in enumerate(labels)
    )
