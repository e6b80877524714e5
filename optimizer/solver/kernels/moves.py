"""Random changes to a forest that leave every subnetwork one tree."""

from optimizer.solver.kernels.bits import Array, below
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.forest import (
    CHANGED,
    FREE,
    MENDED,
    Forest,
    assign,
    holds,
    some_node,
    walk,
)
from optimizer.solver.kernels.graph import Graph

_LONGEST_CHAIN = 4


@inner
def move(graph: Graph, forest: Forest, paired: bool, dice: Array) -> None:
    """Changes trees other than the built ones. It may change nothing.

    A `paired` move keeps the two fibres of a link together if they were so.
    """
    fibre = below(dice, forest.owner.size)
    if not _movable(graph, forest, fibre):
        return
    kind = below(dice, 100)
    if kind < 65:
        taker = _taker(graph, forest, fibre, dice)
        _give(graph, forest, fibre, paired or kind < 35, taker, dice)
    elif kind < 75 and not paired:
        _turn(graph, forest, fibre, dice)
    elif kind < 90:
        _extend(graph, forest, fibre, paired or below(dice, 2) == 1, dice)
    elif kind < 97:
        _trade(graph, forest, fibre, dice)
    else:
        assign(graph, forest, fibre, FREE)
        if (paired or below(dice, 2)) and _movable(graph, forest, fibre ^ 1):
            assign(graph, forest, fibre ^ 1, FREE)
    _mend(graph, forest, paired, dice)


@inlined
def _movable(graph: Graph, forest: Forest, fibre: int) -> bool:
    return not 0 <= forest.owner[fibre] < graph.built


@inlined
def _neighbour(graph: Graph, node: int, dice: Array) -> int:
    """A random fibre that leaves the node."""
    return graph.out[graph.at[node] + below(dice, graph.at[node + 1] - graph.at[node])]


@inner
def _taker(graph: Graph, forest: Forest, fibre: int, dice: Array) -> int:
    """Another tree that touches the fibre, or an empty one; FREE if there is none."""
    chosen, candidates, empty = FREE, 0, 0
    for tree in range(graph.built, forest.size.size):
        touches = (
            forest.degree[tree, graph.head[fibre]] + forest.degree[tree, graph.head[fibre ^ 1]]
        )
        empty += forest.size[tree] == 0
        if tree != forest.owner[fibre] and (touches or (forest.size[tree] == 0 and empty == 1)):
            candidates += 1
            if below(dice, candidates) == 0:
                chosen = tree
    return chosen


@inner
def _give(graph: Graph, forest: Forest, fibre: int, both: bool, tree: int, dice: Array) -> None:
    """Gives a fibre or its link to a tree, which passes on a link of any cycle that this closes."""
    for _ in range(_LONGEST_CHAIN):
        if tree == FREE:
            return
        donor, ejected = forest.owner[fibre], _link_on_cycle(graph, forest, fibre, tree, dice)
        assign(graph, forest, fibre, tree)
        if both and _movable(graph, forest, fibre ^ 1):
            assign(graph, forest, fibre ^ 1, tree)
        if ejected < 0:
            return
        fibre = ejected ^ below(dice, 2)
        fibre ^= forest.owner[fibre] != tree
        both = forest.owner[fibre ^ 1] == tree
        if below(dice, 100) < 20:
            heir = FREE
        elif donor != FREE and donor != tree and below(dice, 100) < 60:
            heir = donor
        else:
            heir = _taker(graph, forest, fibre, dice)
        assign(graph, forest, fibre, FREE)
        if both:
            assign(graph, forest, fibre ^ 1, FREE)
        tree = heir


@inlined
def _link_on_cycle(graph: Graph, forest: Forest, fibre: int, tree: int, dice: Array) -> int:
    """A fibre of the tree's path between the ends of `fibre`, most often an outer one; or -1."""
    start, end = graph.head[fibre ^ 1], graph.head[fibre]
    if holds(forest, tree, fibre) or not (forest.degree[tree, start] and forest.degree[tree, end]):
        return -1
    walk(graph, forest, tree, start)
    if not forest.seen[end]:
        return -1
    chosen, total, node = -1, 0, end
    while node != start:
        step = forest.arrival[node]
        weight = 3 if node == end or graph.head[step ^ 1] == start else 1
        total += weight
        if below(dice, total) < weight:
            chosen = step
        node = graph.head[step ^ 1]
    return chosen


@inner
def _turn(graph: Graph, forest: Forest, fibre: int, dice: Array) -> None:
    """Swaps the owners of the two directions, along a path that has the same two owners."""
    ahead, behind = forest.owner[fibre], forest.owner[fibre ^ 1]
    if ahead == behind or not _movable(graph, forest, fibre ^ 1):
        return
    while True:
        assign(graph, forest, fibre, behind)
        assign(graph, forest, fibre ^ 1, ahead)
        node, back, found = graph.head[fibre], fibre ^ 1, 0
        for i in range(graph.at[node], graph.at[node + 1]):
            onward = graph.out[i]
            alike = forest.owner[onward] == ahead and forest.owner[onward ^ 1] == behind
            if alike and onward != back:
                found += 1
                if below(dice, found) == 0:
                    fibre = onward
        if not found or below(dice, 3) == 0:
            return


@inner
def _extend(graph: Graph, forest: Forest, fibre: int, both: bool, dice: Array) -> None:
    """Gives one tree a short path, in one direction or both."""
    tree, backward = _taker(graph, forest, fibre, dice), below(dice, 2)
    for _ in range(2 + below(dice, 2)):
        if _movable(graph, forest, fibre):
            _give(graph, forest, fibre, both, tree, dice)
        back = fibre ^ backward ^ 1
        fibre = _neighbour(graph, graph.head[back ^ 1], dice)
        if fibre == back:
            fibre = _neighbour(graph, graph.head[back ^ 1], dice)
        fibre ^= backward


@inner
def _trade(graph: Graph, forest: Forest, fibre: int, dice: Array) -> None:
    """Two trees swap their fibres at the nodes of a short path."""
    one, other = forest.owner[fibre], _taker(graph, forest, fibre, dice)
    if other == FREE:
        return
    forest.seen[:] = 0
    node = graph.head[fibre]
    for _ in range(1 + below(dice, 3)):
        if not forest.seen[node]:
            for i in range(graph.at[node], graph.at[node + 1]):
                out = graph.out[i]
                for each in (out ^ 0, out ^ 1):
                    owner = forest.owner[each]
                    if (owner == one) | (owner == other) and not forest.seen[graph.head[out]]:
                        assign(graph, forest, each, one + other - owner)
            forest.seen[node] = 1
        node = graph.head[_neighbour(graph, node, dice)]


@inner
def _mend(graph: Graph, forest: Forest, paired: bool, dice: Array) -> None:
    """Breaks the cycles of each changed tree, and joins, rehouses or frees its loose parts."""
    thefts, tree = 2 if below(dice, 100) < 50 else 0, graph.built
    while tree < forest.size.size:
        if forest.state[tree] != CHANGED or forest.size[tree] == 0:
            tree += 1
            continue
        nodes = walk(graph, forest, tree, some_node(forest, tree))
        walked = 0
        for i in range(1, nodes):
            fibre = forest.arrival[forest.order[i]]
            walked += (forest.owner[fibre] == tree) + (forest.owner[fibre ^ 1] == tree)
        if walked == forest.size[tree]:
            forest.state[tree] = MENDED
        elif not _break_cycles(graph, forest, tree):
            bridge = _bridge(graph, forest, tree, thefts > 0, dice)
            if bridge < 0 or below(dice, 100) < 10:
                _shed(graph, forest, tree, 2 * walked < forest.size[tree])
            else:
                both = paired or (thefts > 0 and below(dice, 2) == 1)
                thefts -= _join(graph, forest, tree, bridge, both)
            tree = graph.built


@inlined
def _break_cycles(graph: Graph, forest: Forest, tree: int) -> bool:
    """Frees the fibres between walked nodes that the walk did not need."""
    broken, root = False, forest.order[0]
    for fibre in range(forest.owner.size):
        head, tail = graph.head[fibre], graph.head[fibre ^ 1]
        if forest.owner[fibre] == tree and forest.seen[head]:
            down = head != root and forest.arrival[head] == fibre
            up = tail != root and forest.arrival[tail] == fibre ^ 1
            if not (down or up):
                assign(graph, forest, fibre, FREE)
                broken = True
    return broken


@inlined
def _bridge(graph: Graph, forest: Forest, tree: int, steal: bool, dice: Array) -> int:
    """A fibre between the walked part and another part, preferably a free one; or -1."""
    chosen, total = -1, 0
    for fibre in range(forest.owner.size):
        head, tail = graph.head[fibre], graph.head[fibre ^ 1]
        if forest.seen[head] == forest.seen[tail] or forest.saved[fibre] == tree:
            continue
        if forest.degree[tree, head] and forest.degree[tree, tail]:
            free = forest.owner[fibre] == FREE
            weight = 8 if free else steal and _movable(graph, forest, fibre)
            total += weight
            if below(dice, total) < weight:
                chosen = fibre
    return chosen


@inlined
def _join(graph: Graph, forest: Forest, tree: int, fibre: int, both: bool) -> bool:
    """Takes the fibre, and its reverse if free or `both`. Tells whether another tree lost one."""
    stolen = forest.owner[fibre] != FREE
    assign(graph, forest, fibre, tree)
    if forest.owner[fibre ^ 1] == FREE:
        assign(graph, forest, fibre ^ 1, tree)
    elif both and _movable(graph, forest, fibre ^ 1):
        assign(graph, forest, fibre ^ 1, tree)
        stolen = True
    return stolen


@inlined
def _shed(graph: Graph, forest: Forest, tree: int, walked: bool) -> None:
    """Moves the walked part, or else the rest, to an empty tree; with none, frees it."""
    home = FREE
    for other in range(graph.built, forest.size.size):
        if forest.size[other] == 0:
            home = other
    for fibre in range(forest.owner.size):
        if forest.owner[fibre] == tree and forest.seen[graph.head[fibre]] == walked:
            assign(graph, forest, fibre, home)
