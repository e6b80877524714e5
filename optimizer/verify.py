"""The rules of a valid design, written the obvious way. See also `pairing` and `closing`.

This module shares no code with the solvers, so that one mistake cannot be made in both.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import attrgetter, getitem
from typing import NamedTuple

import networkx as nx

from optimizer.closing import closing_faults
from optimizer.design import BACKUP, Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre
from optimizer.pairing import order_faults, partner_faults, role_faults, sharing_faults
from optimizer.problem import Fixed, Problem

Stop = str | tuple[str, str]
"""A passive node, or a ROADM node with one of its links: a ROADM is cut into a leaf for each."""
Hop = tuple[Stop, ...]
"""A fibre by its tail and head."""


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule, numbered as in `docs/model.md`. Rule 5 defines the flood that 6 tests."""

    rule: int
    message: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    wavelengths: int
    violations: tuple[Violation, ...]

    @property
    def valid(self) -> bool:
        return not self.violations


def verify(problem: Problem, design: Design, *, any_order: bool = False) -> Verdict:
    """Lists every rule that `design` breaks, and counts its wavelengths.

    `any_order` lets a backup be the shorter route, as other tools may have it. No light minds.
    """
    km = {link.id: link.km or 0.0 for link in problem.network.links}
    roadms = set(design.roadms)
    wirings = {tree.id: _Wiring(tree, roadms, km) for tree in design.subnetworks}
    route_violations, segments = _check_routes(problem, design, wirings)
    tree_violations = [
        *_check_fibres(problem, design),
        *(found for tree in design.subnetworks for found in _check_tree(tree, roadms)),
    ]
    violations = [
        *tree_violations,
        *_check_tree_limit(problem, design),
        *_check_roadms(problem, roadms),
        *_check_requests(problem, design),
        *route_violations,
        *_check_clashes(segments, wirings),
        *(_check_fixed(problem.fixed, design) if problem.fixed else ()),
        *(Violation(8, fault) for fault in (partner_faults(design) if problem.duplex else ())),
        *(Violation(9, fault) for fault in _backup_faults(problem, design, any_order)),
    ]
    if problem.mode and not (tree_violations or route_violations):
        violations += (Violation(10, fault) for fault in closing_faults(problem, design))
    return Verdict(len({path.wavelength for path in design.lightpaths}), tuple(violations))


class _RouteError(Exception):
    """How a lightpath breaks rule 4."""


class _Part(NamedTuple):
    """The part of a lightpath that lies between two ROADMs, or between one and an end."""

    source: str
    target: str
    subnetwork: int
    wavelength: int
    route: tuple[Stop, ...]


_Segment = _Part | Lightpath
"""In a passive design, each lightpath is its own one segment."""


def _ends(fibre: Fibre, roadms: Collection[str]) -> Hop:
    return tuple((end, fibre.link) if end in roadms else end for end in (fibre.tail, fibre.head))


class _Wiring:
    """Where light goes in one subnetwork. A set of its fibres is the bits of an integer."""

    def __init__(self, subnetwork: Subnetwork, roadms: set[str], km: dict[str, float]) -> None:
        self._id = subnetwork.id
        self.between = {_ends(fibre, roadms): fibre for fibre in subnetwork.fibres}
        self.bit = {hop: 1 << i for i, hop in enumerate(self.between)}
        self._km_from: dict[Stop, dict[Stop, float]] = defaultdict(dict)
        for (tail, head), fibre in self.between.items():
            self._km_from[tail][head] = km.get(fibre.link, 0.0)

    def length(self, route: tuple[str, ...]) -> float:
        """Of a route that names no links, and so must keep to this subnetwork."""
        try:
            return sum(map(getitem, map(self._km_from.__getitem__, route), route[1:]))
        except KeyError:
            tail, head = next(hop for hop in pairwise(route) if hop not in self.between)
            raise _RouteError(
                f"needs a fibre {tail}→{head}, and subnetwork {self._id} has none"
            ) from None

    @cached_property
    def floods(self) -> dict[Hop, int]:
        """Rule 5: from u→v light continues on every v→w with w ≠ u. A leaf has none."""
        onward = {(u, v): [(v, w) for w in self._km_from[v] if w != u] for u, v in self.between}
        downstream_first = list(nx.dfs_postorder_nodes(nx.DiGraph(onward)))
        floods, before = dict(self.bit), None
        while floods != before:  # One pass settles a tree, but a faulty design may have loops.
            before = dict(floods)
            for hop in downstream_first:
                for following in onward[hop]:
                    floods[hop] |= floods[following]
        return floods


def _check_fibres(problem: Problem, design: Design) -> Iterator[Violation]:
    for name, times in Counter(subnetwork.id for subnetwork in design.subnetworks).items():
        if times > 1:
            yield Violation(1, f"{times} subnetworks have the id {name}")
    owners = defaultdict(list)
    for subnetwork in design.subnetworks:
        for fibre in subnetwork.fibres:
            owners[fibre].append(str(subnetwork.id))
    real = set(problem.network.fibres)
    for fibre, ids in owners.items():
        if fibre not in real:
            yield Violation(1, f"fibre {fibre} of subnetwork {ids[0]} is not in the network")
        if len(ids) > 1:
            yield Violation(1, f"fibre {fibre} is in subnetworks {' and '.join(ids)}")


def _check_tree(subnetwork: Subnetwork, roadms: set[str]) -> Iterator[Violation]:
    links = {fibre.link: _ends(fibre, roadms) for fibre in subnetwork.fibres}
    part = {node: {node} for ends in links.values() for node in ends}
    for link, (a, b) in links.items():
        if part[a] is part[b]:
            yield Violation(
                2, f"link {link} ({a}–{b}) closes a cycle in subnetwork {subnetwork.id}"
            )
            continue
        small, large = sorted((part[a], part[b]), key=len)
        large |= small
        part.update(dict.fromkeys(small, large))
    firsts = sorted(min(map(_name, stops)) for stops in {id(p): p for p in part.values()}.values())
    if not firsts:
        yield Violation(2, f"subnetwork {subnetwork.id} has no fibres")
    elif len(firsts) > 1:
        yield Violation(
            2, f"subnetwork {subnetwork.id} is not connected: nothing joins {' and '.join(firsts)}"
        )


def _name(stop: Stop) -> str:
    return stop if isinstance(stop, str) else f"{stop[0]}'s end of link {stop[1]}"


def _check_tree_limit(problem: Problem, design: Design) -> Iterator[Violation]:
    if problem.trees is not None and len(design.subnetworks) > problem.trees:
        yield Violation(
            3, f"there are {len(design.subnetworks)} subnetworks; the limit is {problem.trees}"
        )


def _check_roadms(problem: Problem, roadms: set[str]) -> Iterator[Violation]:
    for node in sorted(roadms.difference(problem.network.names)):
        yield Violation(3, f"the ROADM node {node} is not in the network")
    for node in sorted(set(problem.roadm_sites) - roadms):
        yield Violation(3, f"{node} is named as a ROADM site, but is passive")
    if len(roadms) > problem.most_roadms:
        yield Violation(
            3, f"the design has {len(roadms)} ROADM node(s); the limit is {problem.most_roadms}"
        )


def _check_requests(problem: Problem, design: Design) -> Iterator[Violation]:
    wanted = Counter({(demand.source, demand.target): demand.count for demand in problem.demands})
    served = Counter((p.source, p.target) for p in design.lightpaths if p.role != BACKUP)
    if wanted.items() == served.items():
        return
    for pair in wanted | served:
        if wanted[pair] != served[pair]:
            yield Violation(
                4,
                f"{pair[0]}→{pair[1]} has {wanted[pair]} request(s) "
                f"but {served[pair]} {'working ' if design.has_backups else ''}lightpath(s)",
            )


def _backup_faults(problem: Problem, design: Design, any_order: bool) -> Iterator[str]:
    """A request with no backup breaks no rule. It makes the design a worse one."""
    yield from role_faults(design)
    if design.has_backups:
        yield from sharing_faults(design)
        yield from () if any_order else order_faults(problem.network, design)
        if not problem.protect:
            yield "the design has backups, but protection was not asked for"


def _check_routes(
    problem: Problem, design: Design, wirings: dict[int, _Wiring]
) -> tuple[list[Violation], list[_Segment]]:
    """Also gives the segments whose light can be followed. Equal routes are checked once."""
    alike, way = defaultdict(list), attrgetter("source", "target", "subnetwork", "route", "links")
    for path in design.lightpaths:
        alike[way(path)].append(path)
    violations, reach, cutter = [], problem.reach_km or math.inf, _Cutter(problem, wirings)
    segments: list[_Segment] = []
    for (source, target, subnetwork, route, links), paths in alike.items():
        try:
            if (wiring := wirings.get(subnetwork)) is None:
                raise _RouteError(f"names subnetwork {subnetwork}, which does not exist")
            if len(route) < 2 or route[0] != source or route[-1] != target:
                raise _RouteError(f"{_has(route)}, which does not join its two ends")
            if len(set(route)) < len(route):
                raise _RouteError(f"{_has(route)}, which visits a node twice")
            if links or design.roadms or design.has_backups:
                length, parts = cutter.cut(subnetwork, route, links)
                segments += (
                    _Part(source, target, owner, path.wavelength, stops)
                    for path in paths
                    for owner, stops in parts
                )
            else:
                length = wiring.length(route)
                segments += paths
            if length > reach + REACH_SLACK_KM:
                raise _RouteError(f"is {length:,.1f} km long; the reach is {reach:,.1f} km")
        except _RouteError as fault:
            violations.append(Violation(4, f"lightpath {source}→{target} {fault}"))
    return violations, segments


def _has(route: tuple[str, ...]) -> str:
    return f"has the route [{', '.join(route)}]"


class _Cutter:
    """Follows routes by their links, and cuts them into segments at the ROADMs."""

    def __init__(self, problem: Problem, wirings: dict[int, _Wiring]) -> None:
        self._km = {link.id: link.km or 0.0 for link in problem.network.links}
        self._place: dict[tuple[str, ...], tuple[int, Hop]] = {
            fibre: (owner, hop)
            for owner, wiring in wirings.items()
            for hop, fibre in wiring.between.items()
        }

    def cut(
        self, subnetwork: int, route: tuple[str, ...], links: tuple[str, ...]
    ) -> tuple[float, list[tuple[int, tuple[Stop, ...]]]]:
        """The route's length, and each segment's subnetwork and stops."""
        if len(links) != len(route) - 1:
            raise _RouteError(f"has {len(route) - 1} hop(s), but names {len(links)} link(s)")
        length = 0.0
        parts: list[tuple[int, list[Stop]]] = []
        for fibre in zip(links, route, route[1:], strict=False):
            if fibre not in self._place:
                raise _RouteError(f"needs the fibre {Fibre(*fibre)}, which is in no subnetwork")
            owner, (tail, head) = self._place[fibre]
            if not parts and owner != subnetwork:
                raise _RouteError(f"names subnetwork {subnetwork}, but starts in {owner}")
            if not parts or isinstance(tail, tuple):
                parts.append((owner, [tail]))
            elif owner != parts[-1][0]:
                raise _RouteError(
                    f"passes from subnetwork {parts[-1][0]} to {owner} at {tail}, which is no ROADM"
                )
            parts[-1][1].append(head)
            length += self._km.get(fibre[0], 0.0)
        return length, [(owner, tuple(stops)) for owner, stops in parts]


def _check_clashes(paths: list[_Segment], wirings: dict[int, _Wiring]) -> Iterator[Violation]:
    """A segment is lit by its own light, so it clashes exactly where it is lit twice. Light that
    meets a segment follows it to its end, so its last fibre tells."""
    groups = defaultdict(list)
    for path in paths:
        groups[path.subnetwork, path.wavelength].append(path)
    for (subnetwork, _), sharing in groups.items():
        wiring, lit, lit_twice = wirings[subnetwork], 0, 0
        for path in sharing:
            flood = wiring.floods[path.route[:2]]
            lit_twice |= lit & flood
            lit |= flood
        lighting: dict[Hop, list[int]] = {}
        for i, path in enumerate(sharing):
            if lit_twice & wiring.bit[path.route[-2:]]:
                hop = next(hop for hop in pairwise(path.route) if lit_twice & wiring.bit[hop])
                lighting = lighting or _first_two_to_light(sharing, wiring)
                other = sharing[next(j for j in lighting[hop] if j != i)]
                yield Violation(
                    6,
                    f"on wavelength {path.wavelength}, the light of {other.source}→{other.target} "
                    f"reaches fibre {wiring.between[hop]} on the route of "
                    f"{path.source}→{path.target}",
                )


def _first_two_to_light(paths: list[_Segment], wiring: _Wiring) -> dict[Hop, list[int]]:
    """For each fibre, their places in `paths`. One of two is not the segment that they harm."""
    hops, lighting, once, twice = list(wiring.bit), defaultdict(list), 0, 0
    for i, path in enumerate(paths):
        flood = wiring.floods[path.route[:2]]
        news, once, twice = flood & ~twice, once | flood, twice | once & flood
        while news:
            last = news.bit_length() - 1
            lighting[hops[last]].append(i)
            news ^= 1 << last
    return lighting


def _check_fixed(fixed: Fixed, design: Design) -> Iterator[Violation]:
    for node in sorted(set(fixed.roadms) - set(design.roadms)):
        yield Violation(7, f"the fixed ROADM node {node} is missing")
    fibres = {subnetwork.id: set(subnetwork.fibres) for subnetwork in design.subnetworks}
    for built in fixed.subnetworks:
        if built.id not in fibres:
            yield Violation(7, f"the fixed subnetwork {built.id} is missing")
            continue
        for fibre in sorted(fibres[built.id] ^ set(built.fibres)):
            change = "gained" if fibre in fibres[built.id] else "lost"
            yield Violation(7, f"the fixed subnetwork {built.id} has {change} fibre {fibre}")
    if not fixed.new_trees:
        for name in sorted(fibres.keys() - {built.id for built in fixed.subnetworks}):
            yield Violation(7, f"subnetwork {name} is new, and new trees are not allowed")
    # Its request and role may change. Without ROADMs, its subnetwork and route tell its links.
    kept = attrgetter("subnetwork", "wavelength", "route", *(["links"] if fixed.roadms else []))
    present = set(map(kept, design.lightpaths)) if fixed.lightpaths else set()
    for path in fixed.lightpaths:
        if kept(path) not in present:
            yield Violation(
                7,
                f"the kept lightpath {path.source}→{path.target} has left wavelength "
                f"{path.wavelength} or its route in subnetwork {path.subnetwork}",
            )
