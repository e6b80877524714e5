"""Demand that a planner derives: growth, traffic to hubs, and edits that run both ways."""

import math
from collections.abc import Iterable, Mapping, Sequence

import networkx as nx

from optimizer.demands import Demand, check_requests
from optimizer.errors import InputError, first_few
from optimizer.network import Network

Pair = tuple[str, str]
Loads = Mapping[Pair, float]
"""Traffic in wavelengths before it is rounded up, for the pairs where that is known."""

MOST_GROWTH_PERCENT = 100_000


def requests_for(load: float) -> int:
    """Rounds up, but not the noise of floats: 50 grown by 10% is 55."""
    return math.ceil(float(f"{load:.12g}"))


def grown(demands: Iterable[Demand], loads: Loads, percent: float) -> dict[Pair, float]:
    """Each pair's new load. Where none is known, its requests count as full wavelengths."""
    if not -100 < percent <= MOST_GROWTH_PERCENT:
        raise InputError(
            f"the growth is {percent:g}%; it must be above -100 and at most {MOST_GROWTH_PERCENT:,}"
        )
    before = {pair: loads.get(pair, count) for pair, count in _counts(demands).items()}
    after = {pair: load * (100 + percent) / 100 for pair, load in before.items()}
    check_requests(sum(map(requests_for, after.values())), "Give a smaller growth.")
    return after


def hub_demands(
    network: Network, hubs: Sequence[str], to_all: bool = False, count: int = 1
) -> tuple[Demand, ...]:
    """`count` requests each way between each node and its nearest hub, or every other hub.

    Nearest is by km if all lengths are known, and else by hops. A tie goes to the earlier hub.
    """
    hubs, names = list(dict.fromkeys(hubs)), set(network.names)
    if unknown := [f"the hub {hub!r} is not a node" for hub in hubs if hub not in names]:
        raise InputError(first_few(unknown))
    if not hubs:
        raise InputError("choose at least one hub")
    if to_all:
        spokes = [(node, hub) for node in network.names for hub in hubs if node != hub]
    else:
        spokes = _to_nearest(network, hubs)
    pairs = dict.fromkeys(pair for a, b in spokes for pair in ((a, b), (b, a)))
    check_requests(count * len(pairs), "Choose fewer hubs, or fewer requests for each.")
    return tuple(Demand(*pair, count) for pair in pairs)


def _to_nearest(network: Network, hubs: Sequence[str]) -> list[Pair]:
    graph, measured = nx.MultiGraph(), network.has_lengths
    graph.add_nodes_from(network.names)
    graph.add_weighted_edges_from((x.a, x.b, x.km if measured else 1) for x in network.links)
    away = {hub: nx.single_source_dijkstra_path_length(graph, hub) for hub in hubs}
    nearest = {
        node: min(hubs, key=lambda hub: away[hub].get(node, math.inf))
        for node in network.names
        if node not in away
    }
    if cut_off := [node for node, hub in nearest.items() if node not in away[hub]]:
        raise InputError(first_few([f"no route leads from {node!r} to a hub" for node in cut_off]))
    return list(nearest.items())


def changed_both_ways(before: Iterable[Demand], after: Iterable[Demand]) -> tuple[Demand, ...]:
    """`after`, with each count that differs from `before` given to the way back too."""
    old, new = _counts(before), _counts(after)
    changes = {pair: new.get(pair, 0) for pair in old | new if new.get(pair) != old.get(pair)}
    clashes = [
        f"{a}→{b} is set to {count:,} and {b}→{a} to {changes[b, a]:,}; both ways, they must agree"
        for (a, b), count in changes.items()
        if a < b and changes.get((b, a), count) != count
    ]
    if clashes:
        raise InputError(first_few(clashes))
    new |= {(b, a): count for (a, b), count in changes.items()}
    return tuple(Demand(*pair, count) for pair, count in new.items() if count)


def _counts(demands: Iterable[Demand]) -> dict[Pair, int]:
    return {(demand.source, demand.target): demand.count for demand in demands}
