"""Exhaustive search, straight from the six rules. It shares no code with the solvers.

It suits up to about 7 links and 12 requests.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import networkx as nx

from optimizer.problem import REACH_SLACK_KM, Fixed


@dataclass(frozen=True, eq=False)
class Fsn:
    """A subnetwork, with the route and flood of each (source, target) that it can serve."""

    fibres: frozenset
    routes: dict
    floods: dict

    def clash(self, one, other):
        """Rule 6, for two lightpaths of these pairs."""
        return not (
            self.floods[one].isdisjoint(self.routes[other])
            and self.floods[other].isdisjoint(self.routes[one])
        )


def requests(problem):
    """The (source, target) of each request, in the order of the demands."""
    return [(d.source, d.target) for d in problem.demands for _ in range(d.count)]


def fsn(problem, fibres):
    """Rules 4 and 5 on one subnetwork."""
    km = {link.id: link.km or 0.0 for link in problem.network.links}
    reach = (problem.reach_km or float("inf")) + REACH_SLACK_KM
    wanted = set(requests(problem))
    routes, floods = {}, {}
    for first in fibres:
        walks = [(first,)]
        for walk in walks:
            last = walk[-1]
            walks += [(*walk, f) for f in fibres if f.tail == last.head and f.head != last.tail]
        flood = frozenset(walk[-1] for walk in walks)
        for walk in walks:
            pair = first.tail, walk[-1].head
            if pair in wanted and sum(km[fibre.link] for fibre in walk) <= reach:
                routes[pair], floods[pair] = walk, flood
    return Fsn(frozenset(fibres), routes, floods)


def all_fsns(problem):
    """Rule 2: each tree of links, with each link used one way, the other or both."""
    links, found = problem.network.links, []
    for size in range(1, len(problem.network.nodes)):
        for chosen in combinations(links, size):
            if nx.is_tree(nx.MultiGraph([(link.a, link.b) for link in chosen])):
                ways = [(link.fibres[:1], link.fibres[1:], link.fibres) for link in chosen]
                found += [fsn(problem, sum(way, ())) for way in product(*ways)]
    return found


def optimum(problem):
    """The fewest wavelengths of any valid design, or None if there is no design.

    It honours `problem.fixed`, which must be valid in itself, and ignores `problem.channels`.
    """
    fixed = problem.fixed or Fixed((), new_trees=True)
    lit = Counter((path.source, path.target) for path in fixed.lightpaths)
    unlit = list((Counter(requests(problem)) - lit).elements())
    built = {each.id: fsn(problem, each.fibres) for each in fixed.subnetworks}
    free = frozenset(problem.network.fibres).difference(*(b.fibres for b in built.values()))
    spare = (problem.trees or len(problem.network.fibres)) - len(built)
    new = [each for each in all_fsns(problem) if each.fibres <= free] if fixed.new_trees else []
    kept = sorted({path.wavelength for path in fixed.lightpaths})

    @cache
    def sharing(tree, beside=()):
        """The largest sets of requests for one wavelength, which also carries `beside`."""
        sets = [frozenset()]
        for k, pair in enumerate(unlit):
            if pair in tree.routes and not any(tree.clash(pair, other) for other in beside):
                sets += [s | {k} for s in sets if not any(tree.clash(pair, unlit[j]) for j in s)]
        return _largest(sets)

    @cache
    def carrying(tree, wavelengths):
        """The largest sets of requests that a tree carries on so many empty wavelengths."""
        if wavelengths == 0:
            return [frozenset()]
        return _unions(carrying(tree, wavelengths - 1), sharing(tree))

    @cache
    def completes(waiting, fibres, trees, wavelengths):
        if not waiting or trees == 0:
            return not waiting
        first = min(waiting)
        return any(
            completes(waiting - load, fibres - tree.fibres, trees - 1, wavelengths)
            for tree in new
            if unlit[first] in tree.routes and tree.fibres <= fibres
            for load in carrying(tree, wavelengths)
            if first in load
        )

    def enough(wavelengths):
        loads = [frozenset()]
        for number, tree in built.items():
            loads = _unions(loads, carrying(tree, wavelengths - len(kept)))
            for wavelength in kept:
                beside = tuple(
                    (path.source, path.target)
                    for path in fixed.lightpaths
                    if (path.subnetwork, path.wavelength) == (number, wavelength)
                )
                loads = _unions(loads, sharing(tree, beside))
        everything = frozenset(range(len(unlit)))
        return any(completes(everything - load, free, spare, wavelengths) for load in loads)

    if spare < 0 or not enough(len(kept) + len(unlit)):
        return None
    return next(w for w in range(len(kept), len(kept) + len(unlit) + 1) if enough(w))


def _unions(these, those):
    return _largest({one | other for one in these for other in those})


def _largest(sets):
    """The sets that no other contains. Serving more requests never makes the rest harder."""
    kept = []
    for each in sorted(sets, key=len, reverse=True):
        if not any(each <= other for other in kept):
            kept.append(each)
    return kept
