"""A clique that every design has, because of the fibres that routes cannot avoid."""

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import networkx as nx
import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance

_MOST_FIBRES = 1000
"""A round takes time cubic in the forced fibres. Leaving requests out only weakens the bound."""


def forced_clique_bound(instance: Instance, clock: Clock) -> int:
    """If a request must use fibre f and later g, then light on f reaches g in every design.
    Two requests clash when one's first forced fibre reaches the other's last."""
    index: dict[int, int] = {}
    lights: set[tuple[int, int]] = set()
    ends = Counter[tuple[int, int]]()
    for count, fibres in _forced_fibres(instance, clock.within(0.7 * clock.remaining)):
        if len(index) + sum(fibre not in index for fibre in fibres) <= _MOST_FIBRES:
            places = [index.setdefault(fibre, len(index)) for fibre in fibres]
            lights.update(pairwise(places))
            ends[places[0], places[-1]] += count
    reaches, left = np.eye(len(index)), np.zeros((len(index), len(index)))
    for first, last in lights:
        reaches[first, last] = 1
    for _ in range(len(index).bit_length()):
        if not clock.expired:
            reaches = np.minimum(1, reaches @ reaches)
    for (first, last), count in ends.items():
        left[first, last] = count
    taken = 0
    while left.any() and not clock.expired:
        # By inclusion and exclusion, the requests left that clash with each first and last.
        clashing = (reaches @ left.sum(axis=0))[:, None] + left.sum(axis=1) @ reaches
        clashing = np.where(left > 0, clashing - reaches @ left.T @ reaches, -1)
        taken += int(left[universal := clashing == left.sum()].sum())
        left[universal], clashing[universal] = 0, -1
        best = max(0, clashing.max())
        near = np.argwhere(clashing >= best - best // 100)
        for first, last in near[: 1 + len(near) // 4]:
            taken += int(count := left[first, last])
            left[first, last] = 0
            if clock.expired:
                break
            if count:
                left[np.ix_(reaches[:, last] == 0, reaches[first] == 0)] = 0
    return taken


def _forced_fibres(instance: Instance, clock: Clock) -> Iterator[tuple[int, list[int]]]:
    """The requests of each pair that has such fibres, and those fibres in order."""
    graph = nx.MultiGraph(zip(instance.tail[::2], instance.head[::2], strict=True))
    bridges = {frozenset(ends) for ends in nx.bridges(graph)}
    for source in np.unique(instance.pair_ends[0]).tolist():
        arrival = _within_reach(instance, source, -1)
        stranded: dict[int, set[int]] = {}
        forced: dict[int, list[int]] = {source: []}
        for node, fibre in list(arrival.items())[1:]:
            if clock.expired:
                return
            if instance.reach < np.inf:
                stranded[fibre] = arrival.keys() - _within_reach(instance, source, fibre).keys()
            candidates = forced[instance.tail[fibre]]
            if stranded or frozenset((node, instance.tail[fibre])) in bridges:
                candidates = [*candidates, fibre]
            forced[node] = candidates
            fibres = [f for f in candidates if node in stranded[f]] if stranded else candidates
            if fibres and (pair := instance.pair_number.get((source, node))) is not None:
                yield instance.counts[pair], fibres


def _within_reach(instance: Instance, source: int, without: int) -> dict[int, int]:
    """The last fibre of a shortest route to each node, nearest first."""
    arrival: dict[int, int] = {}
    queue = [(0.0, source, -1)]
    while queue:
        km, node, fibre = heapq.heappop(queue)
        if node not in arrival and km <= instance.reach:
            arrival[node] = fibre
            for f in instance.leaving[node]:
                if f != without:
                    heapq.heappush(queue, (km + instance.km[f], instance.head[f], f))
    return arrival
