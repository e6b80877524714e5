"""What the master's duals prove of a forest.

With any weights on the pairs, a forest needs at least the weight of all requests, divided by the
most that one wavelength of each tree carries. That is its reduced cost, as a number of wavelengths.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array, signed
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.forest import FREE, Forest, some_node, walk
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.grove import DOWN, UP, Grove, grow, make_grove, sow
from optimizer.solver.kernels.pricing import Pricer, heaviest, make_pricer


class Veto(NamedTuple):
    """A forest can be better only if it carries more than is `needed` under each row of weights."""

    weights: Array
    needed: Array
    grove: Grove
    pricer: Pricer


def make_veto(instance: Instance, trees: int, weights: Array, wavelengths: float) -> Veto:
    """Rules out the forests that the weights prove to need so many wavelengths."""
    used = len(weights) > 0
    grove = make_grove(instance, [], trees * used)
    needed = weights @ np.array(instance.counts, float) / wavelengths
    return Veto(weights, needed, grove, make_pricer(instance.nodes * used))


@inner
def vetoes(graph: Graph, forest: Forest, veto: Veto) -> tuple[bool, int]:
    """Also gives the work that it took."""
    grove, work = veto.grove, 0
    trees = _plant(graph, forest, grove) if veto.needed.size else 0
    for row in range(veto.needed.size):
        carried = 0
        for tree in range(trees):
            carried += heaviest(grove, veto.pricer, tree, veto.weights[row])
            work += 2000 + signed(grove.start[tree + 1] - grove.start[tree]) ** 3 // 2
        if carried <= veto.needed[row]:
            return True, work
    return False, work


@inlined
def _plant(graph: Graph, forest: Forest, grove: Grove) -> int:
    """Copies the forest's trees, and counts them."""
    grove.owner[:] = FREE
    planted = 0
    for tree in range(forest.size.size):
        if forest.size[tree]:
            nodes = walk(graph, forest, tree, some_node(forest, tree))
            sow(grove, planted, forest.order[0])
            parent = grove.start[planted]
            for i in range(1, nodes):
                down = forest.arrival[forest.order[i]]
                while grove.node[parent] != graph.head[down ^ 1]:
                    parent += 1
                ways = DOWN * (forest.owner[down] == tree) + UP * (forest.owner[down ^ 1] == tree)
                grow(grove, planted, parent, down, ways)
            planted += 1
    return planted
