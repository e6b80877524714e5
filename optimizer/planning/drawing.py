"""Checks subnetworks that have no lightpaths yet, such as those that a planner draws."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

import networkx as nx

from optimizer.demands import Demand
from optimizer.design import Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre, Network
from optimizer.wiring import Fault as Fault
from optimizer.wiring import find_faults


@dataclass(frozen=True)
class DrawingCheck:
    faults: tuple[Fault, ...]
    unrouted: tuple[Demand, ...]
    """The demands that no subnetwork can route within the reach."""

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def complete(self) -> bool:
        return self.valid and not self.unrouted


def check_drawing(
    network: Network,
    subnetworks: Sequence[Subnetwork],
    demands: Iterable[Demand] = (),
    reach_km: float | None = None,
) -> DrawingCheck:
    """Takes any subnetworks, however broken. Those with no fibres are passed over."""
    real = set(network.fibres)
    trees = [[fibre for fibre in each.fibres if fibre in real] for each in subnetworks]
    unrouted = unrouted_demands(network, trees, tuple(demands), reach_km)
    return DrawingCheck(tuple(find_faults(network, subnetworks)), unrouted)


def unrouted_demands(
    network: Network,
    trees: Iterable[Sequence[Fibre]],
    demands: Sequence[Demand],
    reach_km: float | None,
    stop: Callable[[], bool] = lambda: False,
) -> tuple[Demand, ...]:
    """Those that no tree routes within the reach, of the sources that it met before `stop`."""
    reach = math.inf if reach_km is None else reach_km + REACH_SLACK_KM
    km = {link.id: link.km or 0.0 for link in network.links}
    graphs, targets = [], defaultdict(set)
    for fibres in trees:
        graphs.append(graph := nx.DiGraph())
        longest_first = sorted(fibres, key=lambda fibre: -km[fibre.link])  # Of parallel links.
        graph.add_weighted_edges_from((f.tail, f.head, km[f.link]) for f in longest_first)
    for demand in demands:
        targets[demand.source].add(demand.target)
    missed = {}
    for source in takewhile(lambda _: not stop(), targets):
        mine = (graph for graph in graphs if source in graph)
        reached = (nx.single_source_dijkstra_path_length(each, source, reach) for each in mine)
        missed[source] = targets[source].difference(*reached)
    return tuple(demand for demand in demands if demand.target in missed.get(demand.source, ()))
