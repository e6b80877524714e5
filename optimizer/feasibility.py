"""Plain reasons why no design can exist, found without solving. Each holds with ROADMs too."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import takewhile

import networkx as nx

from optimizer.demands import Demand
from optimizer.network import REACH_SLACK_KM, Network
from optimizer.planning.drawing import unrouted_demands, unserved_demands
from optimizer.problem import Problem

_MOST_NAMED = 10


def obstacle(problem: Problem, stop: Callable[[], bool] = lambda: False) -> str | None:
    """Proves that there is no design, in words; None does not prove that there is one.

    Once `stop` returns True, it gives what it has found so far.
    """
    reasons = [*_parts_obstacles(problem), *_reach_obstacles(problem, stop)]
    return " ".join(reasons) or _fixed_obstacle(problem, stop)


def longest_shortest_route(
    network: Network, demands: Iterable[Demand]
) -> tuple[str, str, float] | None:
    """The demand whose shortest route is longest, with its km: no smaller reach can work."""
    if not network.has_lengths:
        return None
    return max(_shortest_routes(network, demands), key=lambda route: route[2], default=None)


def _parts_obstacles(problem: Problem) -> Iterator[str]:
    parts = sorted(nx.connected_components(_graph(problem.network)), key=len, reverse=True)
    part_of = {node: i for i, part in enumerate(parts) for node in part}
    split = [d for d in problem.demands if part_of[d.source] != part_of[d.target]]
    if split:
        stranded = {max(d.source, d.target, key=part_of.__getitem__) for d in split}
        yield (
            f"No links connect {_some(sorted(stranded))} to the rest of the network, so there is "
            f"no route for {_some([f'{d.source}→{d.target}' for d in split])}."
        )
        return
    busy = sorted({part_of[demand.source] for demand in problem.demands})
    if problem.trees is not None and len(busy) > problem.trees:
        yield (
            f"The demands lie in {len(busy)} unconnected parts of the network (those of "
            f"{_some([min(parts[i]) for i in busy])}). Each needs a tree of its own, and the "
            f"limit is {problem.trees}."
        )


def _reach_obstacles(problem: Problem, stop: Callable[[], bool]) -> Iterator[str]:
    if problem.reach_km is None:
        return
    routes = takewhile(lambda _: not stop(), _shortest_routes(problem.network, problem.demands))
    far = [route for route in routes if route[2] > problem.reach_km + REACH_SLACK_KM]
    if far:
        far.sort(key=lambda route: -route[2])
        yield (
            f"Even the shortest route is longer than the reach of {problem.reach_km:,.1f} km for "
            f"{_some([f'{source}→{target} ({km:,.1f} km)' for source, target, km in far])}."
        )


def _fixed_obstacle(problem: Problem, stop: Callable[[], bool]) -> str | None:
    """Each segment rides a built tree, or else a new one, which has only the free fibres."""
    if (fixed := problem.fixed) is None:
        return None
    network, demands, reach_km = problem.network, problem.demands, problem.reach_km
    if fixed.new_trees and len(fixed.subnetworks) != problem.trees:
        usable = [tree.fibres for tree in fixed.subnetworks]
        built = {fibre for fibres in usable for fibre in fibres}
        usable.append(tuple(fibre for fibre in network.fibres if fibre not in built))
        unrouted = unrouted_demands(network, usable, demands, reach_km, stop, fixed.roadms)
        advice = "Neither do the free fibres."
    else:
        unrouted = unserved_demands(network, fixed.design, demands, reach_km, stop)
        advice = "Allow new trees, or change the fixed ones."
        if fixed.new_trees:
            advice = f"The limit of {problem.trees} on trees leaves no room for a new one."
    if not unrouted:
        return None
    within = "" if problem.reach_km is None else f" within the reach of {problem.reach_km:,.1f} km"
    pairs = _some([f"{demand.source}→{demand.target}" for demand in unrouted])
    return f"The fixed trees have no route{within} for {pairs}. {advice}"


def _shortest_routes(
    network: Network, demands: Iterable[Demand]
) -> Iterator[tuple[str, str, float]]:
    graph = _graph(network)
    distances: dict[str, dict[str, float]] = {}
    for demand in demands:
        source, target = demand.source, demand.target
        if source not in distances:
            distances[source] = nx.single_source_dijkstra_path_length(graph, source)
        if target in distances[source]:
            yield source, target, distances[source][target]


def _graph(network: Network) -> nx.Graph:
    """Of parallel links, the shortest."""
    graph = nx.Graph()
    graph.add_nodes_from(network.names)
    links = sorted(network.links, key=lambda link: -(link.km or 0.0))
    graph.add_weighted_edges_from((link.a, link.b, link.km or 0.0) for link in links)
    return graph


def _some(items: Sequence[str]) -> str:
    more = len(items) - _MOST_NAMED
    return ", ".join(items[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
