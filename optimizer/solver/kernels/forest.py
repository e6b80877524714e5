"""Which tree owns each fibre, while a search changes it."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph

FREE = -1
TRACED, MENDED, CHANGED = range(3)


class Forest(NamedTuple):
    owner: Array
    saved: Array
    """`owner` before the move."""
    size: Array
    """Fibres by tree."""
    degree: Array
    """Fibres by tree and node."""
    state: Array
    """By tree: CHANGED by a move, MENDED into one tree again, or TRACED as well."""
    order: Array
    """The nodes of the last walk, parents first."""
    arrival: Array
    """For each of them, the fibre from its parent, whoever owns it."""
    seen: Array
    """Whether the last walk met a node."""


def make_forest(graph: Graph, trees: int) -> Forest:
    nodes, fibres = len(graph.asked), len(graph.head)
    return Forest(
        owner=np.full(fibres, FREE, np.int32),
        saved=np.full(fibres, FREE, np.int32),
        size=np.zeros(trees, np.int32),
        degree=np.zeros((trees, nodes), np.int32),
        state=np.zeros(trees, np.int32),
        order=np.zeros(nodes + 1, np.uint32),
        arrival=np.zeros(nodes, np.uint32),
        seen=np.zeros(nodes, np.uint8),
    )


@inlined
def assign(graph: Graph, forest: Forest, fibre: int, tree: int) -> None:
    for changed, step in ((np.int64(forest.owner[fibre]), -1), (np.int64(tree), 1)):
        if changed != FREE:
            forest.size[changed] += step
            forest.degree[changed, graph.head[fibre]] += step
            forest.degree[changed, graph.head[fibre ^ 1]] += step
            forest.state[changed] = CHANGED
    forest.owner[fibre] = tree


@inner
def adopt(graph: Graph, forest: Forest, owner: Array) -> None:
    for fibre in range(owner.size):
        if forest.owner[fibre] != owner[fibre]:
            assign(graph, forest, fibre, owner[fibre])


@inlined
def holds(forest: Forest, tree: int, fibre: int) -> bool:
    """Whether the tree uses the fibre's link, in either direction."""
    return (forest.owner[fibre] == tree) | (forest.owner[fibre ^ 1] == tree)


@inlined
def feeds(forest: Forest, fibre: int, onward: int) -> bool:
    """Whether light passes from a fibre to one that leaves its head, if a tree owns it."""
    return (forest.owner[onward] == forest.owner[fibre]) & (onward != fibre ^ 1)


@inlined
def some_node(forest: Forest, tree: int) -> int:
    node = 0
    while forest.degree[tree, node] == 0:
        node += 1
    return node


@inlined
def walk(graph: Graph, forest: Forest, tree: int, root: int) -> int:
    """Visits the nodes that the tree's links join to `root`, and counts them."""
    forest.seen[:] = 0
    forest.seen[root] = 1
    forest.order[0] = root
    done, found = 0, 1
    while done < found:
        node = forest.order[done]
        done += 1
        for i in range(graph.at[node], graph.at[node + 1]):
            fibre = graph.out[i]
            onto = graph.head[fibre]
            # No branch here: which way it goes cannot be predicted.
            new = holds(forest, tree, fibre) & (forest.seen[onto] == 0)
            forest.order[found] = onto
            forest.arrival[onto] = fibre if new else forest.arrival[onto]
            forest.seen[onto] |= new
            found += new
    return found
