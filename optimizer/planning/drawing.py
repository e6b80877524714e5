"""Checks subnetworks that have no lightpaths yet, such as those that a planner draws."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Literal

import networkx as nx

from optimizer.demands import Demand
from optimizer.design import Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre, Network


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a subnetwork cannot be built, and the fibres to blame."""

    kind: Literal["unknown", "shared", "loop", "split"]
    subnetwork: int
    message: str
    fibres: tuple[Fibre, ...]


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
    between = {(fibre.tail, fibre.head): fibre.link for fibre in network.fibres}
    owners: dict[Fibre, int] = {}
    faults, trees = [], []
    for subnetwork in subnetworks:
        name = subnetwork.id
        for fibre in subnetwork.fibres:
            if fibre not in real:
                message = f"fibre {fibre} of subnetwork {name} is not in the network"
                if link := between.get((fibre.tail, fibre.head)):
                    message += f", where the link between these nodes is {link}"
                faults.append(Fault("unknown", name, message, (fibre,)))
            elif fibre in owners:
                where = "twice" if owners[fibre] == name else f"and in subnetwork {owners[fibre]}"
                message = f"fibre {fibre} is in subnetwork {name} {where}"
                faults.append(Fault("shared", name, message, (fibre,)))
            owners.setdefault(fibre, name)
        trees.append([fibre for fibre in subnetwork.fibres if fibre in real])
        faults += _shape_faults(name, trees[-1])
    return DrawingCheck(tuple(faults), unrouted_demands(network, trees, tuple(demands), reach_km))


def _shape_faults(name: int, fibres: list[Fibre]) -> Iterator[Fault]:
    on_link = defaultdict(list)
    for fibre in fibres:
        on_link[fibre.link].append(fibre)
    forest, parts = nx.Graph(), nx.utils.UnionFind()
    for link, ((_, a, b), *_) in on_link.items():
        if parts[a] != parts[b]:
            parts.union(a, b)
            forest.add_edge(a, b, link=link)
            continue
        nodes = nx.shortest_path(forest, a, b)
        links = [link, *(forest.edges[hop]["link"] for hop in pairwise(nodes))]
        message = f"subnetwork {name} has a laser loop: {'–'.join([*nodes, a])}"
        yield Fault("loop", name, message, tuple(f for each in links for f in on_link[each]))
    largest, *others = sorted(nx.connected_components(forest), key=len, reverse=True) or [set()]
    for part in others:
        message = f"subnetwork {name} is not connected: nothing joins {min(part)} to {min(largest)}"
        yield Fault("split", name, message, tuple(f for f in fibres if f.tail in part))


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
