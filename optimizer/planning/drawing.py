"""Checks subnetworks that have no lightpaths yet, such as those that a planner draws."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

import networkx as nx

from optimizer.demands import Demand
from optimizer.design import Design, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre, Network
from optimizer.planning.route_search import RouteSearch
from optimizer.wiring import Fault as Fault
from optimizer.wiring import find_faults


@dataclass(frozen=True)
class DrawingCheck:
    faults: tuple[Fault, ...]
    unrouted: tuple[Demand, ...]
    """The demands that have no route within the reach."""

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
    roadms: Collection[str] = (),
) -> DrawingCheck:
    """Takes any subnetworks, however broken. Those with no fibres are passed over."""
    real, demands = set(network.fibres), tuple(demands)
    faults = tuple(find_faults(network, subnetworks, roadms))
    if faults:
        trees = [[fibre for fibre in each.fibres if fibre in real] for each in subnetworks]
        unrouted = unrouted_demands(network, trees, demands, reach_km, roadms=roadms)
    else:
        numbered = (Subnetwork(i, each.fibres) for i, each in enumerate(subnetworks))
        wiring = Design(tuple(numbered), roadms=tuple(roadms))  # Drawn ids may repeat.
        unrouted = unserved_demands(network, wiring, demands, reach_km)
    return DrawingCheck(faults, unrouted)


def unrouted_demands(
    network: Network,
    trees: Iterable[Sequence[Fibre]],
    demands: Sequence[Demand],
    reach_km: float | None,
    stop: Callable[[], bool] = lambda: False,
    roadms: Collection[str] = (),
) -> tuple[Demand, ...]:
    """Those that no fibres lead to within the reach, of the sources that it met before `stop`.

    Light changes trees at ROADMs only. The trees may be any sets of fibres.
    """
    km, roadms = {link.id: link.km or 0.0 for link in network.links}, set(roadms)
    graph, places = nx.DiGraph(), defaultdict(set)
    owned = [(km[fibre.link], fibre, i) for i, fibres in enumerate(trees) for fibre in fibres]
    for length, fibre, index in sorted(owned, reverse=True):  # The shortest parallel link stays.
        tail, head = ((None if n in roadms else index, n) for n in (fibre.tail, fibre.head))
        graph.add_edge(tail, head, weight=length)
        places[fibre.tail].add(tail)

    def missed(source: str, targets: set[str]) -> set[str]:
        if source not in places:
            return targets
        reached = nx.multi_source_dijkstra_path_length(graph, places[source], _limit(reach_km))
        return targets.difference(node for _, node in reached)

    return _missed_demands(demands, missed, stop)


def unserved_demands(
    network: Network,
    wiring: Design,
    demands: Sequence[Demand],
    reach_km: float | None,
    stop: Callable[[], bool] = lambda: False,
) -> tuple[Demand, ...]:
    """Those proven to have no valid lightpath, even alone, in subnetworks that have no fault."""
    trees = [tree.fibres for tree in wiring.subnetworks]
    lost = set(unrouted_demands(network, trees, demands, reach_km, stop, wiring.roadms))
    if wiring.roadms:  # In a tree, every way is a valid route.
        search = RouteSearch(network, wiring, _limit(reach_km))
        lost.update(_missed_demands([d for d in demands if d not in lost], search.missed, stop))
    return tuple(demand for demand in demands if demand in lost)


def _missed_demands(
    demands: Sequence[Demand], missed: Callable[[str, set[str]], set[str]], stop: Callable[[], bool]
) -> tuple[Demand, ...]:
    targets = defaultdict(set)
    for demand in demands:
        targets[demand.source].add(demand.target)
    sources = takewhile(lambda _: not stop(), targets)
    lost = {source: missed(source, targets[source]) for source in sources}
    return tuple(demand for demand in demands if demand.target in lost.get(demand.source, ()))


def _limit(reach_km: float | None) -> float:
    return math.inf if reach_km is None else reach_km + REACH_SLACK_KM
