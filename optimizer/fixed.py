"""The trees and lightpaths that a problem is to keep, and what can be wrong with them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from optimizer.demands import Demand
from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre, Network
from optimizer.pairing import partner_faults, sharing_faults
from optimizer.wiring import Tracer, find_faults

HIGHEST_WAVELENGTH = 1_000_000
"""Sets of wavelengths are held as bits, so a stray huge number would fill the memory."""


@dataclass(frozen=True)
class Fixed:
    """What is built already, and stays as it is."""

    subnetworks: tuple[Subnetwork, ...]
    lightpaths: tuple[Lightpath, ...] = ()
    """Each keeps its route and wavelength, and serves one of the problem's requests, as do two
    with one `request` together. Its `request` and `role` may change."""
    new_trees: bool = False
    """Whether further subnetworks may use the free fibres."""
    roadms: tuple[str, ...] = ()
    """Its ROADM nodes. They stay, and no other is placed."""

    @property
    def design(self) -> Design:
        return Design(self.subnetworks, self.lightpaths, self.roadms)


def built_problems(
    network: Network,
    demands: Sequence[Demand],
    built: Design,
    reach_km: float | None,
    duplex: bool = False,
) -> list[str]:
    """Each step needs the one before to be sound, so only the first that fails is reported."""
    return (
        list(_tree_problems(network, built))
        or list(dict.fromkeys(_route_problems(network, built, reach_km)))
        or [*_surplus(demands, built), *_clashes(built), *_pairing_problems(built, duplex)]
    )


def _pairing_problems(built: Design, duplex: bool) -> Iterator[str]:
    yield from (f"kept {fault}" for fault in sharing_faults(built))
    if duplex:
        yield from (f"under duplex, kept {fault}" for fault in partner_faults(built, roles=False))


def _tree_problems(network: Network, built: Design) -> Iterator[str]:
    for name, times in Counter(tree.id for tree in built.subnetworks).items():
        if times > 1:
            yield f"{times} fixed subnetworks have the id {name}"
    yield from (f"fixed subnetwork {t.id} has no fibres" for t in built.subnetworks if not t.fibres)
    for fault in find_faults(network, built.subnetworks, built.roadms):
        yield f"in the fixed trees, {fault.message}"


def _route_problems(network: Network, built: Design, reach_km: float | None) -> Iterator[str]:
    light = Tracer(built)
    km = {link.id: link.km or 0.0 for link in network.links}
    for path in built.lightpaths:
        if not 1 <= path.wavelength <= HIGHEST_WAVELENGTH:
            yield (
                f"{_name(path)} is on wavelength {path.wavelength}; "
                f"wavelengths are numbered from 1 to {HIGHEST_WAVELENGTH:,}"
            )
    distinct = {(p.source, p.target, p.subnetwork, p.route, p.links): p for p in built.lightpaths}
    for path in distinct.values():
        nodes = path.route
        route = f"has the route [{', '.join(nodes)}]"
        if len(nodes) < 2 or (nodes[0], nodes[-1]) != (path.source, path.target):
            yield f"{_name(path)} {route}, which does not join its two ends"
        elif len(set(nodes)) < len(nodes):
            yield f"{_name(path)} {route}, which visits a node twice"
        elif (built.roadms or built.has_backups or path.links) and len(path.links) != len(
            nodes
        ) - 1:
            yield f"{_name(path)} {route}, and names {len(path.links)} link(s) for it"
        elif not light.carries(path):
            where = f"fixed subnetwork {path.subnetwork}"
            if not set(built.roadms).isdisjoint(nodes[1:-1]):
                where += " and, from each ROADM on, in one fixed subnetwork"
            yield f"{_name(path)} {route}, which is not in {where}"
        elif reach_km is not None:
            length = sum(km[fibre.link] for fibre in light.route(path))
            if length > reach_km + REACH_SLACK_KM:
                yield f"{_name(path)} is {length:,.1f} km long; the reach is {reach_km:,.1f} km"


def _surplus(demands: Sequence[Demand], built: Design) -> Iterator[str]:
    wanted = Counter({(demand.source, demand.target): demand.count for demand in demands})
    paths = built.lightpaths
    served = Counter((path.source, path.target) for path in paths if path.request is None)
    numbered = {path.request: path for path in paths if path.request is not None}
    served.update((path.source, path.target) for path in numbered.values())
    kind = "request(s) with kept lightpaths" if numbered else "kept lightpath(s)"
    for pair, kept in served.items():
        if kept > wanted[pair]:
            yield (
                f"{pair[0]}→{pair[1]} has {kept} {kind} but {wanted[pair]} request(s); "
                f"the demands must include the traffic that is kept"
            )


def _clashes(built: Design) -> Iterator[str]:
    """Two segments clash when the last fibre of one is in the flood of the other."""
    light = Tracer(built)
    ending: defaultdict[int, dict[Fibre, tuple[Lightpath, Fibre]]] = defaultdict(dict)
    for route, paths in light.by_route().items():
        for segment, path in product(light.cut(route), paths):
            ends, last = ending[path.wavelength], segment[-1]
            if last in ends:
                yield _clash(path, ends[last][0], last)
            else:
                ends[last] = path, segment[0]
    for ends in ending.values():
        lasts = set(ends)
        for own, (path, first) in ends.items():
            for fibre in sorted((light.flood_from(first) & lasts) - {own}):
                yield _clash(path, ends[fibre][0], fibre)


def _clash(path: Lightpath, other: Lightpath, fibre: Fibre) -> str:
    return (
        f"{_name(path)} clashes with {other.source}→{other.target} on wavelength "
        f"{path.wavelength}: both light fibre {fibre}"
    )


def _name(path: Lightpath) -> str:
    return f"kept lightpath {path.source}→{path.target}"
