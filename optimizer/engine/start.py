"""A first design in plain Python, ready before any kernel is compiled."""

import heapq
from collections import defaultdict

from optimizer.engine.clock import Clock
from optimizer.engine.instance import Instance
from optimizer.engine.plan import Plan
from optimizer.engine.tree import Tree, connected_parts

_MOST_ROOTS = 30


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
        parts = connected_parts(instance, _shortest_path_forest(instance, [root, *roots]))
        trees = [tree for part in parts if (tree := Tree(instance, part)).ends]
        if (count := sum(len(tree.ends) for tree in trees)) > routed:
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
        for fibre in trees[index].floods[first]:
            lit[fibre] |= 1 << colour
    for index, tree in enumerate(trees):
        launched = defaultdict(list)
        for pair, (first, last) in tree.ends.items():
            launched[first].append((pair, last))
        for first in sorted(launched, key=lambda fibre: -len(tree.floods[fibre])):
            taken = mine = 0
            for fibre in tree.floods[first]:
                taken |= ending[fibre]
            for pair, last in reversed(launched[first]):
                requests = instance.unlit_of[pair]
                if not requests or tree_of[requests[0]] >= 0:
                    continue
                colours, mask = _lowest_free(taken | mine | lit[last], len(requests))
                tree_of[requests.start : requests.stop] = [index] * len(requests)
                colour_of[requests.start : requests.stop] = colours
                mine |= mask
                ending[last] |= mask
            for fibre in tree.floods[first]:
                lit[fibre] |= mine
    return None if -1 in tree_of else Plan(trees, tree_of, colour_of)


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


def _shortest_path_forest(instance: Instance, roots: list[int]) -> list[int]:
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
