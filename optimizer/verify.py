"""The six rules of a valid design, and a seventh for what is fixed, written the obvious way.

This module shares no code with the solvers, so that one mistake cannot be made in both.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre
from optimizer.problem import Fixed, Problem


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
    wirings = {subnetwork.id: _Wiring(subnetwork) for subnetwork in design.subnetworks}
    alike = defaultdict(list)  # Lightpaths that differ at most in their wavelength.
    for path in design.lightpaths:
        alike[path.source, path.target, path.subnetwork, path.route].append(path)
    bundles = list(alike.values())
    violations = [
        *_check_fibres(problem, design),
        *(found for subnetwork in design.subnetworks for found in _check_tree(subnetwork)),
        *_check_tree_limit(problem, design),
        *_check_requests(problem, design),
        *_check_routes(problem, [bundle[0] for bundle in bundles], wirings),
        *_check_clashes(design, _crowded_wavelengths(bundles, wirings), wirings),
        *(_check_fixed(problem.fixed, design) if problem.fixed else ()),
    ]
    return Verdict(len({path.wavelength for path in design.lightpaths}), tuple(violations))


class _Wiring:
    """Where light goes in one subnetwork."""

    def __init__(self, subnetwork: Subnetwork) -> None:
        self._between = {(fibre.tail, fibre.head): fibre for fibre in subnetwork.fibres}
        self._leaving: dict[str, list[Fibre]] = defaultdict(list)
        for fibre in subnetwork.fibres:
            self._leaving[fibre.tail].append(fibre)
        self._floods: dict[Fibre, set[Fibre]] = {}

    def follow(self, route: tuple[str, ...]) -> list[Fibre]:
        """The route's fibres; none if it leaves the subnetwork."""
        try:
            return [self._between[hop] for hop in pairwise(route)]
        except KeyError:
            return []

    def first_gap(self, route: tuple[str, ...]) -> tuple[str, str]:
        return next(hop for hop in pairwise(route) if hop not in self._between)

    def flood(self, first: Fibre) -> set[Fibre]:
        """Rule 5: from u→v light continues on every v→w with w ≠ u."""
        if first not in self._floods:
            lit, front = {first}, [first]
            while front:
                fibre = front.pop()
                for onward in self._leaving[fibre.head]:
                    if onward.head != fibre.tail and onward not in lit:
                        lit.add(onward)
                        front.append(onward)
            self._floods[first] = lit
        return self._floods[first]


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
    for pair in wanted | served:
        if wanted[pair] != served[pair]:
            yield Violation(
                4,
                f"{pair[0]}→{pair[1]} has {wanted[pair]} request(s) "
                f"but {served[pair]} lightpath(s)",
            )


def _check_routes(
    problem: Problem, paths: list[Lightpath], wirings: dict[int, _Wiring]
) -> Iterator[Violation]:
    km = {link.id: link.km or 0.0 for link in problem.network.links}
    for path in paths:
        route, wiring = path.route, wirings.get(path.subnetwork)
        if wiring is None:
            fault = f"names subnetwork {path.subnetwork}, which does not exist"
        elif len(route) < 2 or (route[0], route[-1]) != (path.source, path.target):
            fault = f"has the route [{', '.join(route)}], which does not join its two ends"
        elif len(set(route)) < len(route):
            fault = f"has the route [{', '.join(route)}], which visits a node twice"
        elif not (fibres := wiring.follow(route)):
            tail, head = wiring.first_gap(route)
            fault = f"needs a fibre {tail}→{head}, and subnetwork {path.subnetwork} has none"
        elif problem.reach_km is None:
            continue
        elif (length := sum(km.get(f.link, 0) for f in fibres)) > problem.reach_km + REACH_SLACK_KM:
            fault = f"is {length:,.1f} km long; the reach is {problem.reach_km:,.1f} km"
        else:
            continue
        yield Violation(4, f"lightpath {path.source}→{path.target} {fault}")


def _crowded_wavelengths(bundles: list[list[Lightpath]], wirings: dict[int, _Wiring]) -> set[int]:
    """The wavelengths that light some fibre twice, at least once for a route.

    It takes all wavelengths at once, as the bits of an integer, which keeps large designs quick.
    """
    wavelengths = list({path.wavelength for bundle in bundles for path in bundle})
    place = {wavelength: i for i, wavelength in enumerate(wavelengths)}
    launched: dict[tuple[int, Fibre], int] = defaultdict(int)
    routed: dict[tuple[int, Fibre], int] = defaultdict(int)
    crowded = 0
    for bundle in bundles:
        owner = bundle[0].subnetwork
        if owner not in wirings or not (route := wirings[owner].follow(bundle[0].route)):
            continue
        own = 0
        for wavelength, times in Counter(path.wavelength for path in bundle).items():
            own |= 1 << place[wavelength]
            if times > 1:
                crowded |= 1 << place[wavelength]
        crowded |= launched[owner, route[0]] & own
        launched[owner, route[0]] |= own
        for fibre in route:
            routed[owner, fibre] |= own
    lit: dict[tuple[int, Fibre], int] = defaultdict(int)
    for (owner, first), own in launched.items():
        for fibre in wirings[owner].flood(first):
            crowded |= lit[owner, fibre] & own & routed[owner, fibre]
            lit[owner, fibre] |= own
    return {wavelengths[i] for i, bit in enumerate(reversed(f"{crowded:b}")) if bit == "1"}


def _check_clashes(
    design: Design, crowded: set[int], wirings: dict[int, _Wiring]
) -> Iterator[Violation]:
    groups: dict[tuple[int, int], list[Lightpath]] = defaultdict(list)
    for path in design.lightpaths:
        if path.wavelength in crowded and path.subnetwork in wirings:
            groups[path.subnetwork, path.wavelength].append(path)
    for (subnetwork, _), paths in groups.items():
        yield from _check_wavelength(paths, wirings[subnetwork])


def _check_wavelength(paths: list[Lightpath], wiring: _Wiring) -> Iterator[Violation]:
    """A route is lit by its own light, so it clashes exactly where it is lit twice."""
    routed = [(path, route) for path in paths if (route := wiring.follow(path.route))]
    floods = [wiring.flood(route[0]) for _, route in routed]
    lit: set[Fibre] = set()
    lit_twice: set[Fibre] = set()
    for flood in floods:
        lit_twice |= lit & flood
        lit |= flood
    for i, (path, route) in enumerate(routed):
        if fibre := next((fibre for fibre in route if fibre in lit_twice), None):
            other = next(routed[j][0] for j, f in enumerate(floods) if j != i and fibre in f)
            yield Violation(
                6,
                f"on wavelength {path.wavelength}, the light of {other.source}→{other.target} "
                f"reaches fibre {fibre} on the route of {path.source}→{path.target}",
            )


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
