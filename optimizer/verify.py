"""The six rules of a valid design, and a seventh for what is fixed, written the obvious way.

This module shares no code with the solvers, so that one mistake cannot be made in both.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import getitem

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre
from optimizer.problem import Fixed, Problem

Hop = tuple[str, ...]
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


def verify(problem: Problem, design: Design) -> Verdict:
    """Lists every rule that `design` breaks, and counts its wavelengths."""
    km = {link.id: link.km or 0.0 for link in problem.network.links}
    wirings = {subnetwork.id: _Wiring(subnetwork, km) for subnetwork in design.subnetworks}
    route_violations, routed = _check_routes(problem, design, wirings)
    violations = [
        *_check_fibres(problem, design),
        *(found for subnetwork in design.subnetworks for found in _check_tree(subnetwork)),
        *_check_tree_limit(problem, design),
        *_check_requests(problem, design),
        *route_violations,
        *_check_clashes(routed, wirings),
        *(_check_fixed(problem.fixed, design) if problem.fixed else ()),
    ]
    return Verdict(len({path.wavelength for path in design.lightpaths}), tuple(violations))


class _Wiring:
    """Where light goes in one subnetwork. A set of its fibres is the bits of an integer."""

    def __init__(self, subnetwork: Subnetwork, km: dict[str, float]) -> None:
        self.between: dict[Hop, Fibre] = {(f.tail, f.head): f for f in subnetwork.fibres}
        self.bit = {hop: 1 << i for i, hop in enumerate(self.between)}
        self._km_from: dict[str, dict[str, float]] = defaultdict(dict)
        for link, tail, head in subnetwork.fibres:
            self._km_from[tail][head] = km.get(link, 0.0)

    def length(self, route: tuple[str, ...]) -> float | None:
        """None if the route leaves the subnetwork."""
        try:
            return sum(map(getitem, map(self._km_from.__getitem__, route), route[1:]))
        except KeyError:
            return None

    @cached_property
    def floods(self) -> dict[Hop, int]:
        """Rule 5: from u→v light continues on every v→w with w ≠ u."""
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


def _check_tree(subnetwork: Subnetwork) -> Iterator[Violation]:
    links = {fibre.link: (fibre.tail, fibre.head) for fibre in subnetwork.fibres}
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
    firsts = sorted(min(nodes) for nodes in {id(p): p for p in part.values()}.values())
    if not firsts:
        yield Violation(2, f"subnetwork {subnetwork.id} has no fibres")
    elif len(firsts) > 1:
        yield Violation(
            2, f"subnetwork {subnetwork.id} is not connected: nothing joins {' and '.join(firsts)}"
        )


def _check_tree_limit(problem: Problem, design: Design) -> Iterator[Violation]:
    if problem.trees is not None and len(design.subnetworks) > problem.trees:
        yield Violation(
            3, f"there are {len(design.subnetworks)} subnetworks; the limit is {problem.trees}"
        )


def _check_requests(problem: Problem, design: Design) -> Iterator[Violation]:
    wanted = Counter({(demand.source, demand.target): demand.count for demand in problem.demands})
    served = Counter((path.source, path.target) for path in design.lightpaths)
    if wanted.items() == served.items():
        return
    for pair in wanted | served:
        if wanted[pair] != served[pair]:
            yield Violation(
                4,
                f"{pair[0]}→{pair[1]} has {wanted[pair]} request(s) "
                f"but {served[pair]} lightpath(s)",
            )


def _check_routes(
    problem: Problem, design: Design, wirings: dict[int, _Wiring]
) -> tuple[list[Violation], list[Lightpath]]:
    """Also gives the lightpaths whose light can be followed. Equal routes are checked once."""
    alike = defaultdict(list)
    for path in design.lightpaths:
        alike[path.source, path.target, path.subnetwork, path.route].append(path)
    violations, routed, reach = [], [], problem.reach_km or math.inf
    for (source, target, subnetwork, route), paths in alike.items():
        if (wiring := wirings.get(subnetwork)) is None:
            fault = f"names subnetwork {subnetwork}, which does not exist"
        elif len(route) < 2 or route[0] != source or route[-1] != target:
            fault = f"has the route [{', '.join(route)}], which does not join its two ends"
        elif len(set(route)) < len(route):
            fault = f"has the route [{', '.join(route)}], which visits a node twice"
        elif (length := wiring.length(route)) is None:
            tail, head = next(hop for hop in pairwise(route) if hop not in wiring.between)
            fault = f"needs a fibre {tail}→{head}, and subnetwork {subnetwork} has none"
        else:
            routed += paths
            if length <= reach + REACH_SLACK_KM:
                continue
            fault = f"is {length:,.1f} km long; the reach is {reach:,.1f} km"
        violations.append(Violation(4, f"lightpath {source}→{target} {fault}"))
    return violations, routed


def _check_clashes(paths: list[Lightpath], wirings: dict[int, _Wiring]) -> Iterator[Violation]:
    """A route is lit by its own light, so it clashes exactly where it is lit twice. Light that
    meets a route follows it to its end, so its last fibre tells."""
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


def _first_two_to_light(paths: list[Lightpath], wiring: _Wiring) -> dict[Hop, list[int]]:
    """For each fibre, their places in `paths`. One of two is not the lightpath that they harm."""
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
    present = set(design.lightpaths) if fixed.lightpaths else set()
    for path in fixed.lightpaths:
        if path not in present:
            yield Violation(
                7,
                f"the kept lightpath {path.source}→{path.target} has left wavelength "
                f"{path.wavelength} or its route in subnetwork {path.subnetwork}",
            )
