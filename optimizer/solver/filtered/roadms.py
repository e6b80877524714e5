"""The price of going filterless: the same demands on a network of ROADMs.

A ROADM sends each wavelength only where it is wanted, so there are no trees and no floods. A
lightpath still keeps one wavelength from end to end, and stays within the reach.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from optimizer.errors import InvalidDesignError
from optimizer.network import REACH_SLACK_KM, Fibre
from optimizer.problem import Problem
from optimizer.result import Filtered
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.filtered.assignment import first_fit, improve
from optimizer.solver.filtered.balancing import Routing

_BALANCING_SHARE = 0.35
_CHECKING_S_PER_HOP = 1e-6
_COLOURING_S_PER_HOP = 2e-6
"""Rough costs, kept in hand so that a short run still has a verified answer in time."""


def solve_filtered(problem: Problem, clock: Clock, seed: int, floor: int) -> Filtered | None:
    """`floor` is the proven flow bound, at which the search stops.

    Only the demands and the reach count: not the limit on trees, the budget or what is fixed.
    None means that time ran out before there was a solution, or that a request has no route.
    """
    instance = Instance(problem)
    if not instance.requests:
        return Filtered(0, 0)
    routing = Routing(instance)
    if not routing.start(clock):
        return None
    clock = clock.within(clock.remaining - _CHECKING_S_PER_HOP * sum(routing.load))
    spare = clock.remaining - _COLOURING_S_PER_HOP * sum(routing.load)
    if clock.expired:
        return None
    routing.balance(clock.within(spare * _BALANCING_SHARE), floor)
    if (placements := first_fit(routing, clock)) is None:
        return None
    colours = defaultdict(list)
    for _, route, colour in improve(routing, placements, clock, seed, floor):
        colours[route].append(colour)
    fibres = problem.network.fibres
    lit = ((tuple(fibres[f] for f in route), used) for route, used in colours.items())
    return Filtered(count_wavelengths(problem, lit), floor)


def count_wavelengths(problem: Problem, lit: Iterable[tuple[tuple[Fibre, ...], list[int]]]) -> int:
    """Verifies routes, each with the wavelengths of its lightpaths, apart from the search."""
    km = {fibre: link.km or 0.0 for link in problem.network.links for fibre in link.fibres}
    served: Counter[tuple[str, str]] = Counter()
    carried: defaultdict[Fibre, list[int]] = defaultdict(list)
    for route, wavelengths in lit:
        source, target = route[0].tail, route[-1].head
        if any(f not in km for f in route) or any(a.head != b.tail for a, b in pairwise(route)):
            raise InvalidDesignError(f"the filtered route {source}→{target} is no path")
        if problem.reach_km and sum(km[f] for f in route) > problem.reach_km + REACH_SLACK_KM:
            raise InvalidDesignError(f"the filtered route {source}→{target} is beyond the reach")
        served[source, target] += len(wavelengths)
        for fibre in route:
            carried[fibre] += wavelengths
    if dict(served) != {(demand.source, demand.target): demand.count for demand in problem.demands}:
        raise InvalidDesignError("the filtered lightpaths do not match the requests")
    used: set[int] = set()
    for fibre, wavelengths in carried.items():
        if len(distinct := set(wavelengths)) < len(wavelengths):
            raise InvalidDesignError(f"two filtered lightpaths share a wavelength on {fibre}")
        used |= distinct
    return len(used)
