"""Seeded problems that are small enough for `brute`. Some have no design."""

import random
from collections import Counter
from dataclasses import replace
from itertools import permutations

import networkx as nx

from optimizer.demands import Demand
from optimizer.design import Lightpath, Subnetwork
from optimizer.network import Link, Network, Node
from optimizer.problem import Fixed, Problem
from tests.optimizer import brute


def problem(seed, most_nodes=5, most_links=6, most_requests=9):
    """A connected network, often with cycles or parallel links, under mixed traffic and limits."""
    draw = random.Random(seed)
    network = _network(draw, most_nodes, most_links)
    demands = _demands(draw, network.names, most_requests)
    trees = draw.choice([1, 1, 2, 2, 3, None])
    return Problem(network, demands, trees, _reach(draw, network, demands))


def reach_problem(seed):
    """Few requests, uneven lengths, and a reach of 1 to 1.5 times the least possible."""
    draw = random.Random(f"reach {seed}")
    network = _network(draw, *draw.choice([(5, 5)] * 10 + [(5, 6)] * 5 + [(6, 6)] * 4 + [(7, 7)]))
    links = tuple(replace(link, km=float(draw.randint(20, 400))) for link in network.links)
    network = replace(network, links=links)
    demands = _demands(draw, network.names, 5)
    slack = draw.choice([1.0, draw.uniform(1, 1.5), draw.uniform(1, 1.5)])
    reach = round(slack * _longest_demand(network, demands))
    trees = draw.choice([1, 1, 2, None if len(links) < 5 else 2])
    return Problem(network, demands, trees, reach)


def built_problem(seed, **sizes):
    """`problem(seed)` with one or two built trees, which often carry kept lightpaths."""
    base, draw = problem(seed, **sizes), random.Random(f"built {seed}")
    candidates, built = brute.all_fsns(base), []
    while candidates and len(built) < min(base.trees or 2, draw.randint(1, 2)):
        tree = max(draw.choices(candidates, k=12), key=lambda each: len(each.routes))
        candidates = [each for each in candidates if each.fibres.isdisjoint(tree.fibres)]
        built.append(tree)
    trees = dict(zip(draw.sample(range(1, 5), len(built)), built, strict=True))
    fixed = Fixed(
        tuple(Subnetwork(number, tuple(sorted(tree.fibres))) for number, tree in trees.items()),
        _lightpaths(draw, base, trees) if draw.random() < 0.6 else (),
        new_trees=draw.random() < 0.6,
    )
    return replace(base, fixed=fixed)


def _network(draw, most_nodes, most_links):
    names = list("ABCDEFGH"[: draw.randint(3, most_nodes)])
    ends = [(draw.choice(names[:i]), names[i]) for i in range(1, len(names))]
    parallel = draw.random() < 0.3
    for _ in range(draw.randint(len(ends), 2 * most_links)):
        pair = tuple(sorted(draw.sample(names, 2)))
        if len(ends) < most_links and (parallel or pair not in ends) and draw.random() < 0.6:
            ends.append(pair)
    draw.shuffle(ends)
    links = [
        Link(f"L{i}", *draw.sample(pair, 2), km=100.0 * draw.randint(1, 4))
        for i, pair in enumerate(ends, 1)
    ]
    return Network(tuple(map(Node, names)), tuple(links))


def _demands(draw, names, most_requests):
    pairs = list(permutations(names, 2))
    kind = draw.choice(["distinct", "repeated", "repeated", "one-way", "hub"])
    if kind == "one-way":
        pairs = [(source, target) for source, target in pairs if source < target]
    elif kind == "hub":
        hub = draw.choice(names)
        pairs = [pair for pair in pairs if hub in pair]
    size = draw.randint(most_requests // 2, most_requests)
    if kind == "distinct":
        counts = Counter(draw.sample(pairs, min(size, len(pairs))))
    else:
        counts = Counter(draw.choices(pairs, k=size))
    return tuple(Demand(source, target, count) for (source, target), count in counts.items())


def _reach(draw, network, demands):
    """None, or close to the least that the longest demand needs."""
    if draw.random() < 0.55:
        return None
    return _longest_demand(network, demands) + draw.choice([-50, 0, 0, 0, 0, 0, 100, 200])


def _longest_demand(network, demands):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((link.a, link.b, link.km) for link in network.links)
    return max(nx.dijkstra_path_length(graph, d.source, d.target) for d in demands)


def _lightpaths(draw, base, trees):
    paths = []
    for pair in brute.requests(base):
        number, wavelength = draw.choice(list(trees)), draw.choice([1, 2, 5])
        tree = trees[number]
        if pair not in tree.routes or draw.random() < 0.4:
            continue
        beside = [p for p in paths if (p.subnetwork, p.wavelength) == (number, wavelength)]
        if not any(tree.clash(pair, (path.source, path.target)) for path in beside):
            route = (pair[0], *(fibre.head for fibre in tree.routes[pair]))
            paths.append(Lightpath(*pair, number, wavelength, route))
    return tuple(paths)
