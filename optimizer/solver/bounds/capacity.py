"""A bound from the most that any one tree can carry, whatever the others take.

It helps where the branch and bound cannot: on small, dense networks.
"""

from itertools import combinations
from operator import le

import networkx as nx
import numpy as np

from optimizer.demands import uniform_demands
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.capacity import FIBRE, PARENT, fewest_colours
from optimizer.solver.kernels.clique import make_cliques
from optimizer.solver.kernels.grove import make_grove
from optimizer.solver.kernels.weighing import make_scales

STAGE = "tree capacity"
MOST_NODES = 12


class TreeCapacity:
    """Some tree carries its share of the requests. This tries every shape of spanning tree."""

    def __init__(self, instance: Instance) -> None:
        names = [str(node) for node in range(instance.nodes)]
        links = [Link(f"{a} {b}", a, b) for a, b in combinations(names, 2)]
        network = Network(tuple(map(Node, names)), tuple(links))
        complete = Instance(Problem(network, uniform_demands(network)))
        self._fibre = {
            ends: f for f, ends in enumerate(zip(complete.tail, complete.head, strict=True))
        }
        self._grove = make_grove(complete, [], 1)
        self._cliques, self._scales = make_cliques(self._grove), make_scales(complete)
        self._sizes = np.zeros(len(complete.pairs), np.int64)
        self._most, self._load = max(instance.counts), -(-instance.requests // instance.trees)
        self._shapes = list(nx.nonisomorphic_trees(instance.nodes))
        self._fewest = self._load
        links = nx.Graph(zip(instance.tail, instance.head, strict=True))
        if len(links) == instance.nodes and nx.is_connected(links):
            most = _degrees(links)
            self._shapes = [each for each in self._shapes if all(map(le, _degrees(each), most))]

    @property
    def finished(self) -> bool:
        return not self._shapes

    def advance(self, floor: int) -> int:
        """Tries one more shape. Returns the bound after the last, and else 0. It gives up once
        the bound cannot exceed `floor`."""
        shape = self._shapes.pop()
        edges = list(nx.bfs_edges(shape, nx.center(shape)[0]))
        number = {node: i for i, node in enumerate([edges[0][0], *(leaf for _, leaf in edges)])}
        leaves = np.zeros((len(edges), 4), np.int64)
        leaves[:, PARENT] = [number[parent] for parent, _ in edges]
        leaves[:, FIBRE] = [self._fibre[number[parent], number[leaf]] for parent, leaf in edges]
        arrays = self._grove, self._cliques, self._scales, leaves, self._sizes
        self._fewest = fewest_colours(*arrays, self._most, self._load, self._fewest)
        if self._fewest <= floor:
            self._shapes.clear()
            return 0
        return self._fewest if self.finished else 0


def _degrees(graph: nx.Graph) -> list[int]:
    return sorted(degree for _, degree in graph.degree)
