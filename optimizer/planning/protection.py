"""Which requests the network could protect, and which of them a design does."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from weakref import ref

import networkx as nx

from optimizer.design import Design
from optimizer.network import REACH_SLACK_KM, Network
from optimizer.planning.packed import pack
from optimizer.problem import Problem
from optimizer.result import Exposure, Protection, WithoutBackup

Pair = tuple[str, str]

_STEPS = 3_000_000
"""For all the pairs that need a search, each of which gets its share. A step visits one node."""
_STEPS_OF_A_PAIR = 1_000, 100_000

_last_pairs: tuple[ref[Problem], frozenset[Pair]] | None = None
_last_count: tuple[ref[Problem], ref[Design], Protection] | None = None
"""A run reports one design many times."""


def unprotectable(problem: Problem) -> frozenset[Pair]:
    """The demands' pairs that are proven to have no two link-disjoint routes within the reach.

    That is NP-hard under a reach, so a pair for which the search gives up is not among them.
    """
    global _last_pairs
    if (last := _last_pairs) and last[0]() is problem:
        return last[1]
    pairs = [(demand.source, demand.target) for demand in problem.demands]
    part = _bridgeless_parts(problem.network)
    found = {(a, b) for a, b in pairs if part[a] != part[b]}
    if problem.reach_km is not None:
        ends = {(min(pair), max(pair)) for pair in pairs if pair not in found}
        far = _TwoRoutes(problem.network, problem.reach_km).ruled_out(ends)
        found.update(pair for pair in pairs if (min(pair), max(pair)) in far)
    _last_pairs = ref(problem), (answer := frozenset(found))
    return answer


def protection(problem: Problem, design: Design) -> Protection:
    """Counts the requests of a design that is valid for `problem`."""
    global _last_count
    if (last := _last_count) and last[0]() is problem and last[1]() is design:
        return last[2]
    packed, beyond = pack(design), unprotectable(problem)
    backups = Counter({(d.source, d.target): d.count for d in packed.by_pair(packed.is_backup)})
    others = []
    for demand in problem.demands:
        pair = demand.source, demand.target
        if (left := demand.count - backups[pair]) > 0:
            kind: Exposure = "unprotectable" if pair in beyond else "unprotected"
            others.append(WithoutBackup(*pair, left, kind))
    others.sort(key=lambda each: each.kind == "unprotectable")
    counted = Protection(
        backups.total(),
        sum(each.count for each in others if each.kind == "unprotected"),
        sum(each.count for each in others if each.kind == "unprotectable"),
        tuple(others),
    )
    _last_count = ref(problem), ref(design), counted
    return counted


def _bridgeless_parts(network: Network) -> dict[str, int]:
    """By Menger's theorem, two nodes have two link-disjoint routes iff no bridge parts them."""
    between = Counter((min(link.a, link.b), max(link.a, link.b)) for link in network.links)
    graph = nx.Graph(list(between))
    graph.add_nodes_from(network.names)
    chained = nx.Graph([hop for chain in nx.chain_decomposition(graph) for hop in chain])
    chained.add_nodes_from(network.names)
    chained.add_edges_from(ends for ends, links in between.items() if links > 1)
    return {node: i for i, part in enumerate(nx.connected_components(chained)) for node in part}


class _TwoRoutes:
    """Looks for two link-disjoint routes that are each within the reach. Links are numbered."""

    def __init__(self, network: Network, reach_km: float) -> None:
        self._reach = reach_km + REACH_SLACK_KM
        self._graph = nx.MultiGraph()
        self._leaving: dict[str, list[tuple[str, int, float]]] = {n: [] for n in network.names}
        for number, link in enumerate(network.links):
            self._graph.add_edge(link.a, link.b, weight=link.km)
            self._leaving[link.a].append((link.b, number, link.km or 0.0))
            self._leaving[link.b].append((link.a, number, link.km or 0.0))
        self._distances: dict[str, dict[str, float]] = {}
        self._steps = 0

    def ruled_out(self, pairs: Collection[Pair]) -> set[Pair]:
        verdicts = {pair: self._at_a_glance(*pair) for pair in pairs}
        doubtful = [pair for pair, verdict in verdicts.items() if verdict is None]
        least, most = _STEPS_OF_A_PAIR
        steps = max(least, min(most, _STEPS // max(1, len(doubtful)))) // 2
        for a, b in doubtful:  # A bottleneck is soon met from its own end, and late from the other.
            found = self._search(a, b, steps)
            verdicts[a, b] = self._search(b, a, steps) if found is None else found
        return {pair for pair, verdict in verdicts.items() if verdict is False}

    def _at_a_glance(self, source: str, target: str) -> bool | None:
        """Yes if the shortest route leaves room for another, and no if all routes share a link."""
        if (first := self._shortest(source, target, ())) is None:
            return False
        if self._shortest(source, target, first) is not None:
            return True
        unavoidable = any(self._shortest(source, target, (link,)) is None for link in first)
        return False if unavoidable else None

    def _search(self, source: str, target: str, steps: int) -> bool | None:
        """Grows every first route for as long as a second one avoids it. None: out of steps."""
        give_up, left = self._steps + steps, self._distance_to(target)

        def onward(node: str, km: float) -> Iterator[tuple[float, str, int, float]]:
            ways = (
                (km + more + left.get(to, math.inf), to, link, km + more)
                for to, link, more in self._leaving[node]
            )
            return iter(sorted(way for way in ways if way[0] <= self._reach))

        route = {source: -1}  # Each node with the link that led to it.
        stack = [(onward(source, 0.0), self._shortest(source, target, ()) or set())]
        while stack:
            self._steps += 1
            if self._steps > give_up:
                return None
            ways, second = stack[-1]
            if (way := next(ways, None)) is None:
                stack.pop()
                route.popitem()
                continue
            _, node, link, km = way
            if node in route:
                continue
            if link in second:
                if (other := self._shortest(source, target, {link, *route.values()})) is None:
                    continue
                second = other
            if node == target:
                return True
            route[node] = link
            stack.append((onward(node, km), second))
        return False

    def _shortest(self, source: str, target: str, avoided: Collection[int]) -> set[int] | None:
        """The links of the shortest route within the reach, by A*."""
        left, came = self._distance_to(target), dict[str, tuple[str, int]]()
        queue = [(0.0, 0.0, source, source, -1)]
        while queue and target not in came:
            _, km, node, before, link = heappop(queue)
            if node in came:
                continue
            came[node] = before, link
            self._steps += 1
            for to, link, more in self._leaving[node]:
                whole = km + more + left.get(to, math.inf)
                if whole <= self._reach and to not in came and link not in avoided:
                    heappush(queue, (whole, km + more, to, node, link))
        if target not in came:
            return None
        links, node = set(), target
        while node != source:
            node, link = came[node]
            links.add(link)
        return links

    def _distance_to(self, target: str) -> dict[str, float]:
        if target not in self._distances:
            within = nx.single_source_dijkstra_path_length(self._graph, target, self._reach)
            self._distances[target] = within
        return self._distances[target]
