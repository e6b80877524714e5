"""The lightpaths that a colouring places, and the layout that they make.

Under duplex only one direction is placed, and its partner follows. A request's backup is a
lightpath of its own, which must stay link-disjoint from the other.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import DARK, Layout, Route, routes_of
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.roadms.colour import COLOUR, ROUTE
from optimizer.solver.kernels.roadms.pool import Pool
from optimizer.solver.kernels.roadms.wiring import Wiring


@dataclass(frozen=True)
class Lightpaths:
    """Each array has an entry for each. The backups come last."""

    request: Array
    placed: Array
    """ROUTE and COLOUR. Only the kept ones start with a colour."""
    partner: Array
    """The other lightpath of its request, or -1."""
    kept: Array

    def layout(self, instance: Instance, wiring: Wiring, pool: Pool, placed: Array) -> Layout:
        used, route_of = np.unique(placed[ROUTE], return_inverse=True)
        routes, request, colour_of = (
            [route_in(pool, r) for r in used.tolist()],
            self.request,
            placed[COLOUR],
        )
        backup = (self.partner >= 0) & (self.partner < np.arange(len(request)))
        if instance.problem.duplex:
            route_of = np.append(route_of, route_of + len(routes))
            routes += [tuple(fibre ^ 1 for fibre in reversed(route)) for route in routes]
            request = np.append(request, instance.reverse_requests[request])
            colour_of, backup = np.tile(colour_of, 2), np.tile(backup, 2)
        order = np.lexsort((request, backup))
        return Layout(
            tuple(np.flatnonzero(wiring.site).tolist()),
            tuple(np.where(wiring.lit, wiring.owner, DARK).tolist()),
            routes,
            route_of[order].tolist(),
            colour_of[order].tolist(),
            request[order][instance.requests :].tolist(),
        )


def unprotected(placed: Array) -> Lightpaths:
    """One for each request of a problem with no duplex, backups or kept lightpaths."""
    count = placed.shape[1]
    return Lightpaths(np.arange(count), placed, np.full(count, -1, np.int32), np.zeros(count, bool))


def draw(
    instance: Instance,
    pool: Pool,
    random: np.random.Generator,
    detour: Callable[[Route], Route | None],
) -> Lightpaths:
    """Shares each pair's requests among its routes by their votes. A kept lightpath stays, and gets
    a `detour` if it has no backup yet."""
    routed = instance.routed_pairs[instance.request_pairs]
    request, place = np.flatnonzero(routed), np.cumsum(routed) - 1
    pair, placed = instance.request_pairs[request], np.full((2, 2, len(request)), -1, np.int32)
    offered = pool.options >= 0
    paired = offered & (pool.twin[pool.options] >= 0)
    usable = np.where(paired.any(axis=1, keepdims=True), paired, offered)
    votes = np.where(usable, pool.votes[pool.options] + 1e-3, 0).cumsum(axis=1)
    counts = np.array(instance.counts)
    rank = request - (np.cumsum(counts) - counts)[pair] + 1 - random.random(len(counts))[pair]
    draws = rank / counts[pair] * votes[pair, -1] * (1 - 1e-9)
    placed[0, ROUTE] = pool.options[pair, (votes[pair] < draws[:, None]).sum(axis=1)]
    placed[1, ROUTE] = pool.twin[placed[0, ROUTE]]
    colours = {wavelength: i for i, wavelength in enumerate(instance.kept_wavelengths)}
    routes = iter(routes_of(instance, instance.fixed.design, instance.kept_lightpaths))
    for each, paths in instance.kept_of.items():
        own: list[Route | None] = [next(routes) for _ in paths]
        if routed[each]:
            if len(own) == 1 and own[0]:
                own.append(detour(own[0]) if instance.doubled[instance.pair_of[each]] else None)
            placed[:, ROUTE, place[each]] = [add_route(pool, r) if r else -1 for r in own]
            placed[: len(paths), COLOUR, place[each]] = [colours[p.wavelength] for p in paths]
    backed = np.flatnonzero(placed[1, ROUTE] >= 0)
    partner = np.append(np.full(len(request), -1), backed).astype(np.int32)
    partner[backed] = len(request) + np.arange(len(backed))
    together = np.ascontiguousarray(np.hstack([placed[0], placed[1][:, backed]]))
    return Lightpaths(np.append(request, request[backed]), together, partner, together[COLOUR] >= 0)


def route_in(pool: Pool, route: int) -> Route:
    return tuple(pool.hops[pool.start[route] : pool.start[route + 1]].tolist())


def add_route(pool: Pool, route: Route) -> int:
    """As no pair's option. Returns its number."""
    number = int(pool.size[0])
    pool.start[number + 1] = pool.start[number] + len(route)
    pool.hops[pool.start[number] : pool.start[number + 1]] = route
    pool.size[0] += 1
    return number
