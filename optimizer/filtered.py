"""The price of going filterless: the same demands with a ROADM at every node."""

from collections.abc import Iterable
from itertools import pairwise

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InvalidDesignError
from optimizer.network import Fibre
from optimizer.problem import Problem
from optimizer.result import Filtered
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.verify import verify

_CHECKING_S_PER_HOP = 4e-6


def solve_filtered(problem: Problem, clock: Clock, seed: int, floor: int) -> Filtered | None:
    """`floor` is the proven flow bound, at which the search stops.

    The demands, reach, duplex and protection count: not the limits, the budget or what is fixed.
    None means that time ran out before there was a solution, or that a request has no route.
    """
    from optimizer.solver.roadms.colourer import colour_all_roadms  # Numba is slow to import.

    instance = Instance(_with_all_roadms(problem))
    if not instance.requests:
        return Filtered(0, 0)
    searching = clock.within(0.8 * clock.remaining)
    if (layout := colour_all_roadms(instance, seed, floor, searching)) is None:
        return None
    if _CHECKING_S_PER_HOP * layout.cost(instance)[2] > clock.remaining + 0.1:
        return None
    return Filtered(verified_wavelengths(instance.problem, layout.design(instance)), floor)


def count_wavelengths(problem: Problem, lit: Iterable[tuple[tuple[Fibre, ...], list[int]]]) -> int:
    """Verifies routes of fibres, each with the wavelengths of its lightpaths."""
    network, paths = problem.network, list[Lightpath]()
    home = {fibre: number for number, fibre in enumerate(network.fibres, 1)}
    for route, wavelengths in lit:
        nodes = (route[0].tail, *(fibre.head for fibre in route))
        if any(f not in home for f in route) or any(a.head != b.tail for a, b in pairwise(route)):
            raise InvalidDesignError(f"the filtered route {nodes[0]}→{nodes[-1]} is no path")
        links = tuple(fibre.link for fibre in route)
        paths += (
            Lightpath(nodes[0], nodes[-1], home[route[0]], w, nodes, links) for w in wavelengths
        )
    subnetworks = tuple(Subnetwork(number, (fibre,)) for fibre, number in home.items())
    design = Design(subnetworks, tuple(paths), tuple(sorted(network.names)))
    return verified_wavelengths(_with_all_roadms(problem), design)


def verified_wavelengths(problem: Problem, design: Design) -> int:
    """Raises `InvalidDesignError` if the design breaks a rule."""
    verdict = verify(problem, design)
    if not verdict.valid:
        raise InvalidDesignError(f"the solver's design breaks {verdict.violations[0]}")
    return verdict.wavelengths


def _with_all_roadms(problem: Problem) -> Problem:
    return Problem(
        problem.network,
        problem.demands,
        reach_km=problem.reach_km,
        roadm_sites=problem.network.names,
        duplex=problem.duplex,
        protect=problem.protect,
    )
