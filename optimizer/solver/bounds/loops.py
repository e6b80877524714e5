"""Proves that a reach leaves no design, because the routes that it allows would close a loop."""

import math

import networkx as nx

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance

_MOST_STEPS = 2000
"""A pair whose routes take longer to list is left out, which only weakens the proof."""

Route = tuple[int, ...]


def forced_loop(instance: Instance, clock: Clock) -> str | None:
    """The proof in words; None does not prove that there is a design.

    A route joins its fibres into one tree, with all that they are joined to already. What every
    route of a pair would join is joined in every design.
    """
    if instance.reach == math.inf:
        return None
    choices = _list_routes(instance, clock.within(clock.remaining / 2))
    joined = {fibre: frozenset([fibre]) for fibre in range(instance.fibres)}
    joined |= {fibre: frozenset(tree) for tree in instance.built for fibre in tree}
    changed = True
    while changed:
        changed = False
        for pair, routes in choices:
            if clock.expired:
                return None
            merged = (frozenset[int]().union(*map(joined.__getitem__, route)) for route in routes)
            trees = [fibres for fibres in merged if not _has_loop(instance, fibres)]
            if not trees:
                return _reason(instance, pair)
            common = frozenset.intersection(*trees)
            changed |= any(joined[fibre] != common for fibre in common)
            joined |= dict.fromkeys(common, common)
    return None


def _has_loop(instance: Instance, fibres: frozenset[int]) -> bool:
    links = {fibre >> 1 for fibre in fibres}
    return len(links) >= len({instance.head[2 * link + end] for link in links for end in (0, 1)})


def _list_routes(instance: Instance, clock: Clock) -> list[tuple[tuple[int, int], list[Route]]]:
    """All the routes of the pairs that have few, which tend to be those farthest apart."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(instance.tail, instance.head, instance.km, strict=True))
    km_to: dict[int, dict[int, float]] = {}
    for target in sorted({target for _, target in instance.pairs}):
        if clock.expired:
            return []
        km_to[target] = nx.single_source_dijkstra_path_length(graph, target)
    listed = []
    for source, target in sorted(instance.pairs, key=lambda pair: -km_to[pair[1]][pair[0]]):
        if clock.expired:
            break
        if routes := _routes_between(instance, source, target, km_to[target]):
            listed.append(((source, target), routes))
    return listed


def _routes_between(
    instance: Instance, source: int, target: int, km_left: dict[int, float]
) -> list[Route] | None:
    routes: list[Route] = []
    stack: list[tuple[tuple[int, ...], Route, float]] = [((source,), (), 0.0)]
    reach = instance.reach * (1 + 1e-9)  # The sums below are not in a route's own order.
    for _ in range(_MOST_STEPS):
        if not stack:
            return routes
        nodes, route, km = stack.pop()
        if nodes[-1] == target:
            routes.append(route)
            continue
        for fibre in instance.leaving[nodes[-1]]:
            head, further = instance.head[fibre], km + instance.km[fibre]
            if head not in nodes and further + km_left[head] <= reach:
                stack.append(((*nodes, head), (*route, fibre), further))
    return None


def _reason(instance: Instance, pair: tuple[int, int]) -> str:
    source, target = (instance.names[node] for node in pair)
    return (
        f"Every route for {source}→{target} within the reach of {instance.problem.reach_km:,.1f} "
        "km would close a loop with fibres that other routes must share a tree with. No number of "
        "trees helps: allow a longer reach."
    )
