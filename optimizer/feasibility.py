"""Plain reasons why no design can exist, found without solving. Each holds with ROADMs too."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import takewhile

import networkx as nx

from optimizer.closing import fall_short
from optimizer.demands import Demand
from optimizer.errors import some
from optimizer.network import REACH_SLACK_KM, Network
from optimizer.planning.drawing import unrouted_demands, unserved_demands
from optimizer.planning.line import section_of
from optimizer.planning.noise import gains, long_spans, per_gain, per_long_span, short_db
from optimizer.problem import Problem
from optimizer.result import Result, Shortfall

_SURE_DB = 1e-6
"""Far above what rounding could do."""


def obstacle(problem: Problem, stop: Callable[[], bool] = lambda: False) -> str | None:
    """Proves that there is no design, in words; None does not prove that there is one.

    Once `stop` returns True, it gives what it has found so far.
    """
    reasons = [*_parts_obstacles(problem), *_reach_obstacles(problem, stop)]
    return " ".join(reasons) or _fixed_obstacle(problem, stop)


def noise_obstacle(problem: Problem, stop: Callable[[], bool] = lambda: False) -> Result | None:
    """Proves that no design closes in the problem's mode, and names the pairs."""
    shortfall, how = _short_alone(problem, stop), "Even alone on its best route, the light fails"
    if not shortfall and problem.fixed:  # More fibres and ports only add noise.
        shortfall, how = fall_short(problem, problem.fixed.design), "The kept lightpaths fail"
    if not shortfall:
        return None
    reason = f"No design closes in mode {problem.mode}. {how} for {some(shortfall)}."
    return Result("infeasible", reason=reason, ending="proof", shortfall=shortfall)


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
            f"No links connect {some(sorted(stranded))} to the rest of the network, so there is "
            f"no route for {some([f'{d.source}→{d.target}' for d in split])}."
        )
        return
    busy = sorted({part_of[demand.source] for demand in problem.demands})
    if problem.trees is not None and len(busy) > problem.trees:
        yield (
            f"The demands lie in {len(busy)} unconnected parts of the network (those of "
            f"{some([min(parts[i]) for i in busy])}). Each needs a tree of its own, and the "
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
            f"{some([f'{source}→{target} ({km:,.1f} km)' for source, target, km in far])}."
        )


def _short_alone(problem: Problem, stop: Callable[[], bool]) -> tuple[Shortfall, ...]:
    """Every route has its own fibres' spans, and a booster after each named ROADM node."""
    if (mode := problem.transceiver) is None:
        return ()
    library, roadms, graph = problem.equipment_library, problem.named_roadms, nx.MultiDiGraph()
    crowding = per_long_span(library, mode, problem.frequency_grid)
    graph.add_nodes_from(problem.network.names)
    for link in problem.network.links:
        for fibre in link.fibres:
            booster_db = library.roadm_loss_db * (fibre.tail in roadms)
            section = section_of(library, fibre, link.km or 0.0, booster_db)
            noise = per_gain(library, mode) * gains(section) + crowding * long_spans(section)
            graph.add_edge(fibre.tail, fibre.head, weight=noise)
    quietest = cache(partial(nx.single_source_dijkstra_path_length, graph))
    found = [
        Shortfall(demand.source, demand.target, round(short, 4))
        for demand in takewhile(lambda _: not stop(), problem.demands)
        if (noise := quietest(demand.source).get(demand.target)) is not None
        and (short := short_db(library, mode, noise)) > _SURE_DB
    ]
    return tuple(sorted(found, key=lambda each: -each.db))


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
    pairs = some([f"{demand.source}→{demand.target}" for demand in unrouted])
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
