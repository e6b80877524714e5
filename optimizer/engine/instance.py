"""A problem with its nodes, fibres and requests numbered."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.problem import REACH_SLACK_KM, Problem

Ints = NDArray[np.int64]


class Instance:
    """Fibres f and f ^ 1 are the two directions of link f >> 1. A pair is one demand, and its
    unit requests are numbered consecutively."""

    def __init__(self, problem: Problem) -> None:
        network = problem.network
        self.problem = problem
        self.names = network.names
        self.number = {name: i for i, name in enumerate(self.names)}
        self.nodes = len(self.names)
        self.fibres = 2 * len(network.links)
        self.tail = [self.number[fibre.tail] for fibre in network.fibres]
        self.head = [self.number[fibre.head] for fibre in network.fibres]
        self.km = [link.km or 0.0 for link in network.links for _ in link.fibres]
        self.reach = math.inf if problem.reach_km is None else problem.reach_km + REACH_SLACK_KM
        self.pairs = [(self.number[d.source], self.number[d.target]) for d in problem.demands]
        self.counts = [demand.count for demand in problem.demands]
        self.requests = sum(self.counts)
        # More trees than fibres or requests would leave one idle, so this is no restriction.
        self.trees = min(problem.trees or self.fibres, self.fibres, self.requests)

    @cached_property
    def pair_number(self) -> dict[tuple[int, int], int]:
        return {pair: i for i, pair in enumerate(self.pairs)}

    @cached_property
    def pair_of(self) -> list[int]:
        """The pair of each request."""
        return [pair for pair, count in enumerate(self.counts) for _ in range(count)]

    @cached_property
    def requests_of(self) -> list[range]:
        """The requests of each pair."""
        ends = np.cumsum(self.counts).tolist()
        return [range(end - count, end) for end, count in zip(ends, self.counts, strict=True)]

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The fibres that leave each node."""
        fibres: list[list[int]] = [[] for _ in self.names]
        for fibre, tail in enumerate(self.tail):
            fibres[tail].append(fibre)
        return fibres
