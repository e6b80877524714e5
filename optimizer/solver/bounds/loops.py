"""Proves that a reach leaves no design, because the routes that it allows would close a loop."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from operator import and_

import networkx as nx

from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance

_MOST_STEPS, _MOST_PAIRS = 2000, 600
"""A pair whose routes take longer to list is left out, which only weakens the proof. So are all
but the pairs that lie farthest apart."""
_MOST_CASES = 300

Pair = tuple[int, int]
Route = tuple[int, ...]
Choices = list[tuple[Pair, list[Route]]]
Joined = dict[int, int]
"""For a fibre, the group of those that are known to share its tree."""


def forced_loop(instance: Instance, clock: Clock) -> str | None:
    """The proof in words; None does not prove that there is a design."""
    if instance.reach == math.inf:
        return None
    choices = _list_routes(instance, clock.within(clock.remaining / 2))
    cases, joined = _Cases(instance, clock), Joined()
    for tree in instance.built:
        cases.join(joined, sum(1 << fibre for fibre in tree))
    with suppress(OutOfTimeError):
        if cases.all_fail(joined, sorted(choices, key=lambda choice: len(choice[1]))):
            return _reason(instance, cases.failures.most_common(1)[0][0], cases.count)
    return None


class _Cases:
    """A route joins its fibres into one tree, with all that they are joined to already. A group is
    one number, with a bit for each of its fibres, then its links, then its nodes."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.count, self.failures = 0, Counter[Pair]()
        self._instance, self._clock = instance, clock
        self._links_at, self._nodes_at = instance.fibres, instance.fibres * 3 // 2

    def all_fail(self, joined: Joined, choices: Choices) -> bool:
        """What every route of a pair would join is joined. Where that settles nothing more, it
        tries each route of the most troublesome pair."""
        self.count += 1
        changed, options = True, dict[Pair, set[int]]()
        while changed:
            changed, options, still_open = False, {}, Choices()
            for pair, routes in in_time(choices, self._clock):
                groups = {route: self._group(joined, route) for route in routes}
                if any(group == joined.get(route[0]) for route, group in groups.items()):
                    continue
                if not (left := [route for route in routes if not self._has_loop(groups[route])]):
                    self.failures[pair] += 1
                    return True
                options[pair] = {groups[route] for route in left}
                changed |= self.join(joined, reduce(and_, options[pair]))
                still_open.append((pair, left))
            choices = still_open
        if not options or self.count >= _MOST_CASES:
            return False
        pair = min(options, key=lambda each: len(options[each]) / (1 + self.failures[each]))
        for group in sorted(options[pair], key=int.bit_count):
            self.join(further := dict(joined), group)
            if not self.all_fail(further, choices):
                return False
        return True

    def join(self, joined: Joined, group: int) -> bool:
        """Whether that is news."""
        fibres = tuple(self._fibres(group))
        group = self._group(joined, fibres)
        news = any(joined.get(fibre) != group for fibre in fibres)
        joined |= dict.fromkeys(fibres, group)
        return news

    def _group(self, joined: Joined, fibres: Route) -> int:
        group, head = 0, self._instance.head
        for fibre in fibres:
            if fibre not in joined:
                ends = (1 << head[fibre] | 1 << head[fibre ^ 1]) << self._nodes_at
                joined[fibre] = 1 << fibre | 1 << self._links_at + (fibre >> 1) | ends
            group |= joined[fibre]
        return group

    def _fibres(self, group: int) -> Iterator[int]:
        group &= (1 << self._links_at) - 1
        while group:
            yield (fibre := group.bit_length() - 1)
            group ^= 1 << fibre

    def _has_loop(self, group: int) -> bool:
        """It has as many links as nodes."""
        return (group >> self._links_at).bit_count() >= 2 * (group >> self._nodes_at).bit_count()


def _list_routes(instance: Instance, clock: Clock) -> Choices:
    """All the routes of the pairs that have few, which tend to be those farthest apart."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(instance.tail, instance.head, instance.km, strict=True))
    km_to: dict[int, dict[int, float]] = {}
    for target in sorted({target for _, target in instance.pairs}):
        if clock.expired:
            return []
        km_to[target] = nx.single_source_dijkstra_path_length(graph, target)
    listed = []
    farthest = sorted(instance.pairs, key=lambda pair: -km_to[pair[1]][pair[0]])
    for source, target in farthest[:_MOST_PAIRS]:
        if clock.expired:
            break
        if routes := _routes_between(instance, source, target, km_to[target]):
            listed.append(((source, target), routes))
    return listed


def _routes_between(
    instance: Instance, source: int, target: int, km_left: dict[int, float]
) -> list[Route] | None:
    routes: list[Route] = []
    stack: list[tuple[tuple[int, ...], Route, float]] = [((source,), (), 0.0)]
    reach = instance.reach * (1 + 1e-9)  # The sums below are not in a route's own order.
    for _ in range(_MOST_STEPS):
        if not stack:
            return routes
        nodes, route, km = stack.pop()
        if nodes[-1] == target:
            routes.append(route)
            continue
        for fibre in instance.leaving[nodes[-1]]:
            head, further = instance.head[fibre], km + instance.km[fibre]
            if head not in nodes and further + km_left[head] <= reach:
                stack.append(((*nodes, head), (*route, fibre), further))
    return None


def _reason(instance: Instance, pair: Pair, cases: int) -> str:
    source, target = (instance.names[node] for node in pair)
    reach = f"within the reach of {instance.problem.reach_km:,.1f} km"
    cause = (
        f"Every route for {source}→{target} {reach} would close a loop with fibres that other "
        "routes must share a tree with."
    )
    if cases > 1:
        cause = (
            f"Whichever routes {reach} the farthest pairs take, some pair's would close a loop, "
            f"most often that of {source}→{target}."
        )
    return f"{cause} No number of trees helps: allow a longer reach, or ROADM nodes."
