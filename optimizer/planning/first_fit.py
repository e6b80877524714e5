"""Lightpaths on given passive trees, quickly and with no search: a design to start from."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre
from optimizer.problem import Problem
from optimizer.wiring import Tracer


def first_fit(problem: Problem, trees: tuple[Subnetwork, ...]) -> Design | None:
    """Each request on its shortest route and the lowest wavelength. None if one has no route."""
    light, paths = Tracer(Design(trees)), list[Lightpath]()
    # By fibre, as bits: the wavelengths that light it, and those that are received at its head.
    lit, ending = defaultdict[Fibre, int](int), defaultdict[Fibre, int](int)
    for path, requests in _shortest_routes(problem, trees):
        if path is None:
            return None
        together = [path]
        if problem.duplex:
            back = replace(path, source=path.target, target=path.source, route=path.route[::-1])
            together.append(back)
        reached = [(light.route(each)[-1], light.flood(each)) for each in together]
        taken, chosen = 1, 0  # There is no wavelength 0.
        for last, flood in reached:
            taken |= lit[last]
            for fibre in flood:
                taken |= ending[fibre]
        for _ in range(requests):
            lowest = ~taken & (taken + 1)
            taken, chosen = taken | lowest, chosen | lowest
            paths += (replace(each, wavelength=lowest.bit_length() - 1) for each in together)
        for last, flood in reached:
            ending[last] |= chosen
            for fibre in flood:
                lit[fibre] |= chosen
    return Design(trees, tuple(paths))


def _shortest_routes(
    problem: Problem, trees: Sequence[Subnetwork]
) -> Iterator[tuple[Lightpath | None, int]]:
    """With each demand's requests. Under duplex, only one direction of each pair."""
    measured = problem.network.has_lengths
    size = {link.id: link.km if measured else 1 for link in problem.network.links}
    limit = (problem.reach_km or math.inf) + REACH_SLACK_KM
    graphs = {tree.id: nx.DiGraph() for tree in trees}
    for tree in trees:
        own = set(tree.fibres)
        for link, tail, head in tree.fibres:
            if not problem.duplex or Fibre(link, head, tail) in own:
                graphs[tree.id].add_edge(tail, head, weight=size[link])

    @cache
    def routes_from(source: str) -> dict[str, tuple[float, int, list[str]]]:
        best: dict[str, tuple[float, int, list[str]]] = {}
        for tree, graph in graphs.items():
            if source in graph:
                lengths, routes = nx.single_source_dijkstra(graph, source, cutoff=limit)
                for node, km in lengths.items():
                    if node not in best or km < best[node][0]:
                        best[node] = km, tree, routes[node]
        return best

    for demand in problem.demands:
        if not problem.duplex or demand.source < demand.target:
            found = routes_from(demand.source).get(demand.target)
            path = found and Lightpath(demand.source, demand.target, found[1], 0, tuple(found[2]))
            yield path, demand.count
