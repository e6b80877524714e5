"""A first design, ready before any kernel is compiled."""

import heapq
from collections import defaultdict

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.tree import Tree, connected_parts

_MOST_ROOTS = 30
_MOST_FIRST_FIT_BITS = 1_000_000_000
_MOST_FLOODED = 500_000
"""Past either, first-fit in Python takes more than a second. The search then does it, compiled."""


def start_plan(instance: Instance, clock: Clock) -> Plan | None:
    """None if the trees that it tried leave a request with no route."""
    trees = start_trees(instance, clock)
    if len(trees) > instance.trees:
        return None
    if instance.problem.duplex:
        return there_and_back(instance, trees)
    flooded = sum(len(tree.fibres) * len(np.unique(tree.routes.first)) for tree in trees)
    if flooded > _MOST_FLOODED or len(instance.pairs) * instance.requests > _MOST_FIRST_FIT_BITS:
        return there_and_back(instance, trees)
    return first_fit(instance, trees)


def start_trees(instance: Instance, clock: Clock) -> list[Tree]:
    """The built trees, or else spanning trees. They may leave requests with no route."""
    if instance.problem.fixed is None:
        return spanning_trees(instance, clock)
    return [Tree(instance, fibres) for fibres in instance.built]


def spanning_trees(instance: Instance, clock: Clock) -> list[Tree]:
    """A shortest-path tree, with both fibres of each link, for each part that has demand.

    Under a reach it tries several roots, and keeps the trees that route the most pairs.
    """
    best: list[Tree] = []
    routed = -1
    roots = sorted(range(instance.nodes), key=lambda node: -len(instance.leaving[node]))
    for root in roots[:_MOST_ROOTS]:
        parts = connected_parts(instance, shortest_path_forest(instance, [root, *roots]))
        trees = [tree for part in parts if (tree := Tree(instance, part)).routes.pair.size]
        if (count := sum(tree.routes.pair.size for tree in trees)) > routed:
            best, routed = trees, count
        if routed == len(instance.pairs) or clock.expired:
            break
    return best


def first_fit(instance: Instance, trees: list[Tree]) -> Plan | None:
    """Colours the requests with the biggest floods first; None if one has no route.

    Sets of colours are bits of an integer, and requests that share a first fibre are placed
    together, so the work is per pair of nodes and not per pair of requests.
    """
    tree_of, colour_of = [-1] * instance.requests, [-1] * instance.requests
    lit = [0] * instance.fibres
    ending = [0] * instance.fibres
    for request, (index, colour) in instance.kept.items():
        tree_of[request], colour_of[request] = index, colour
        first, last = trees[index].ends[instance.pair_of[request]]
        ending[last] |= 1 << colour
        for fibre in trees[index].flood(first):
            lit[fibre] |= 1 << colour
    for index, tree in enumerate(trees):
        launched = defaultdict(list)
        farthest_first = np.array(tree.routes[:3])[:, np.argsort(-tree.routes.hops, kind="stable")]
        for pair, first, last in farthest_first.T.tolist():
            launched[first].append((pair, last))
        for first in sorted(launched, key=lambda fibre: -tree.flood_sizes[fibre]):
            taken = mine = 0
            for fibre in tree.flood(first):
                taken |= ending[fibre]
            for pair, last in launched[first]:
                requests = instance.unlit_of[pair]
                if not requests or tree_of[requests[0]] >= 0:
                    continue
                colours, mask = _lowest_free(taken | mine | lit[last], len(requests))
                tree_of[requests.start : requests.stop] = [index] * len(requests)
                colour_of[requests.start : requests.stop] = colours
                mine |= mask
                ending[last] |= mask
            for fibre in tree.flood(first):
                lit[fibre] |= mine
    return None if -1 in tree_of else Plan(trees, tree_of, colour_of)


def there_and_back(instance: Instance, trees: list[Tree]) -> Plan | None:
    """Gives each two nodes colours of their own, which both directions share: on a tree, light
    never turns back. With traffic between all pairs, that is close to the best colouring."""
    tree_of = np.full(len(instance.pairs), -1)
    for index, tree in reversed(list(enumerate(trees))):
        tree_of[tree.routes.pair] = index
    if (tree_of < 0).any():
        return None
    pair_of, counts = instance.request_pairs, np.array(instance.counts)
    lit = np.bincount(pair_of[list(instance.kept)], minlength=len(counts))
    base = np.zeros_like(counts)
    for index in range(len(trees)):
        pairs = np.flatnonzero(tree_of == index)
        low, high = np.sort(instance.pair_ends[:, pairs], axis=0)
        couples, couple = np.unique(low * instance.nodes + high, return_inverse=True)
        widths = np.zeros(len(couples), np.intp)
        np.maximum.at(widths, couple, (counts - lit)[pairs])
        base[pairs] = len(instance.kept_wavelengths) + (np.cumsum(widths) - widths)[couple]
    first_unlit = np.cumsum(counts) - counts + lit
    placed = np.array([tree_of[pair_of], (base - first_unlit)[pair_of] + np.arange(len(pair_of))])
    placed[:, list(instance.kept)] = np.reshape(list(instance.kept.values()), (-1, 2)).T
    return Plan(trees, *placed.tolist())


def _lowest_free(taken: int, count: int) -> tuple[list[int], int]:
    """The `count` lowest zero bits, as positions and as a mask. Takes them a run at a time."""
    colours: list[int] = []
    mask = 0
    while (wanted := count - len(colours)) > 0:
        low = (taken ^ (taken + 1)).bit_length() - 1
        above = (taken >> low) | (1 << wanted)
        run = (above & -above).bit_length() - 1
        colours += range(low, low + run)
        bits = ((1 << run) - 1) << low
        mask |= bits
        taken |= bits
    return colours, mask


def shortest_path_forest(instance: Instance, roots: list[int]) -> list[int]:
    """Both fibres of its links. Each part of the network grows from the first root in it."""
    fibres: list[int] = []
    reached = set()
    for root in roots:
        queue = [(0.0, 0, root, -1)]
        while queue:
            km, hops, node, arrival = heapq.heappop(queue)
            if node in reached:
                continue
            reached.add(node)
            if arrival >= 0:
                fibres += arrival, arrival ^ 1
            for f in instance.leaving[node]:
                heapq.heappush(queue, (km + instance.km[f], hops + 1, instance.head[f], f))
    return fibres
