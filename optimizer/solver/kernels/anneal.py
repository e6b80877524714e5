"""Simulated annealing over forests, on a cheap measure of balance and on first-fit colours.

Each call runs at one temperature for some work, so that its caller can cool it and stop it.
Work is counted in steps of about a nanosecond.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, copy, uniform
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.first_fit import Palette, first_fit
from optimizer.solver.kernels.forest import FREE, TRACED, Forest, adopt
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.moves import move
from optimizer.solver.kernels.reduced_cost import Veto, vetoes
from optimizer.solver.kernels.routes import Routes, trace, weigh

MOVE_WORK = 25
"""For each fibre."""
COLOURING_WORK = 20
"""For each request, and for each fibre of each flood."""
_SCAN_WORK = 16
"""For each pair, and each 1,024 colours that it looks through."""
_OVERLOAD_COST = 1.5
"""Above 1, so that it never pays to serve a request by overloading a tree."""


class Walker(NamedTuple):
    """An episode's position in the search."""

    owner: Array
    best: Array
    dice: Array
    paired: bool
    """Whether moves keep the two fibres of a link together."""
    load: Array
    place: Array
    """Each tree's place in the order of size, largest first."""
    salt: Array
    """Hashes a forest for `keys` and `scores`: most moves lead to one that was seen before."""
    keys: Array
    scores: Array
    vetoed: Array


def make_walker(
    graph: Graph, owner: Array, trees: int, paired: bool, random: np.random.Generator
) -> Walker:
    fibres, remembered = len(graph.head), 1 << 15
    return Walker(
        owner=owner.copy(),
        best=owner.copy(),
        dice=random.integers(2**63, size=1, dtype=np.uint64),
        paired=paired,
        load=np.zeros(trees, np.int64),
        place=np.zeros(trees, np.int64),
        salt=random.integers(-(2**63), 2**63, fibres),
        keys=np.zeros(remembered, np.int64),
        scores=np.zeros(remembered),
        vetoed=np.zeros(remembered, np.bool_),
    )


@kernel
def balance(
    graph: Graph,
    forest: Forest,
    routes: Routes,
    walker: Walker,
    cap: int,
    sharers: int,
    temperature: float,
    work: int,
) -> float:
    """Seeks a route for every request, with at most `cap` of them bound to any one tree, and at
    most j caps to the j largest trees for each j below `sharers`.

    Annealing on colours alone ends in one spanning tree that carries nearly everything. Designs
    whose trees share the load can be far better, and only infeasible forests lead to them.
    Returns what is still missing, where 0 is success, and leaves `routes` traced.
    """
    adopt(graph, forest, walker.owner)
    cost = trace(graph, forest, routes) + _overload(graph, forest, routes, walker, cap, sharers)
    accept(forest, routes)
    while work > 0 and cost > 0:
        work -= MOVE_WORK * forest.owner.size
        if try_move(graph, forest, walker):
            allowed = cost - temperature * math.log(uniform(walker.dice))
            new = float(trace(graph, forest, routes))
            if new <= allowed:
                new += _overload(graph, forest, routes, walker, cap, sharers)
            if new <= allowed:
                cost = new
                accept(forest, routes)
            else:
                reject(graph, forest, routes)
    copy(walker.owner, forest.owner)
    trace(graph, forest, routes)
    return cost


@kernel
def anneal(
    graph: Graph,
    forest: Forest,
    routes: Routes,
    palette: Palette,
    walker: Walker,
    veto: Veto,
    smoothing: float,
    penalty: float,
    temperature: float,
    record: float,
    work: int,
) -> tuple[float, int]:
    """Lowers the score plus `penalty` for each request with no route.

    The temperature is a share of the score. `walker.best` takes each complete forest that beats
    `record` and passes the veto. Returns the new record and the requests that now have no route.
    """
    requests = palette.kept.shape[1]
    for source in range(graph.wanted.shape[0]):
        for word in range(graph.wanted.shape[1]):
            requests += weigh(graph.planes, source, word, -1)
    adopt(graph, forest, walker.owner)
    unrouted, score, moved = trace(graph, forest, routes), np.inf, True
    accept(forest, routes)
    while work > 0:
        if moved:
            missing = trace(graph, forest, routes)
            luck = -temperature * math.log(uniform(walker.dice))
            rise = penalty * (missing - unrouted)
            new, slot = np.inf, 0
            # A move that loses routes seldom saves enough colours to pay for them.
            if rise <= score * (luck + temperature):
                slot = _slot(forest, walker)
                if np.isnan(walker.scores[slot]):
                    limit = int(min(requests, 1.25 * score + 8 - rise))
                    colours, squares = first_fit(graph, forest, routes, palette, limit)
                    work -= COLOURING_WORK * (requests + graph.asked.size)
                    work -= min(requests, graph.asked.size) * (colours >> 10) * _SCAN_WORK
                    if colours <= limit:
                        spread = math.sqrt(3 * squares / requests) + 1
                        walker.scores[slot] = colours + smoothing * (spread - colours)
                if not np.isnan(walker.scores[slot]):
                    new = walker.scores[slot]
            if missing == 0 and new < record and not walker.vetoed[slot]:
                walker.vetoed[slot], spent = vetoes(graph, forest, veto)
                work -= spent
                if not walker.vetoed[slot]:
                    record = new
                    copy(walker.best, forest.owner)
            if new + rise <= score * (1 + luck):
                score, unrouted = new, missing
                accept(forest, routes)
            else:
                reject(graph, forest, routes)
        work -= MOVE_WORK * forest.owner.size
        moved = work > 0 and try_move(graph, forest, walker)
    copy(walker.owner, forest.owner)
    return record, unrouted


@inlined
def _slot(forest: Forest, walker: Walker) -> int:
    """Where this forest's score is remembered; the score is NaN if it is not known."""
    key = 0
    for fibre in range(forest.owner.size):
        key += walker.salt[fibre] * (forest.owner[fibre] + 2)
    slot = (key >> 32) & (walker.keys.size - 1)
    if walker.keys[slot] != key:
        walker.keys[slot], walker.scores[slot], walker.vetoed[slot] = key, np.nan, False
    return slot


@inlined
def _overload(
    graph: Graph, forest: Forest, routes: Routes, walker: Walker, cap: int, sharers: int
) -> float:
    walker.load[:] = 0
    for fibre in range(forest.owner.size):
        if forest.owner[fibre] != FREE:
            source = graph.head[fibre ^ 1]
            for word in range(graph.wanted.shape[1]):
                bound = routes.beyond[fibre, word] & routes.sole[source, word]
                walker.load[forest.owner[fibre]] += weigh(graph.planes, source, word, bound)
    excess = 0
    for load in walker.load:
        excess += max(0, load - cap)
    if sharers > 2:
        excess = max(excess, _joint_excess(graph, forest, routes, walker, cap, sharers))
    return _OVERLOAD_COST * excess


@inlined
def _joint_excess(
    graph: Graph, forest: Forest, routes: Routes, walker: Walker, cap: int, sharers: int
) -> int:
    """The most by which the requests that only the j largest trees serve exceed j caps."""
    trees, place = forest.size.size, walker.place
    for tree in range(trees):
        place[tree] = 0
        for other in range(trees * (forest.size[tree] > 0)):
            place[tree] += (forest.size[other], other) > (forest.size[tree], tree)
    walker.load[:] = 0
    for fibre in range(forest.owner.size):
        if forest.owner[fibre] != FREE:
            source, mine = graph.head[fibre ^ 1], place[forest.owner[fibre]]
            for word in range(graph.wanted.shape[1]):
                targets = routes.beyond[fibre, word]
                for i in range(graph.at[source], graph.at[source + 1]):
                    owner = forest.owner[graph.out[i]]
                    smaller = (owner != FREE) & (place[owner] > mine)
                    targets &= ~(routes.beyond[graph.out[i], word] * smaller)
                walker.load[mine] += weigh(graph.planes, source, word, targets)
    excess = most = 0
    for j in range(sharers - 1):
        excess += walker.load[j] - cap
        most = max(most, excess)
    return most


@inlined
def try_move(graph: Graph, forest: Forest, walker: Walker) -> bool:
    move(graph, forest, walker.paired, walker.dice)
    differences = 0
    for fibre in range(forest.owner.size):
        differences |= forest.owner[fibre] ^ forest.saved[fibre]
    if differences == 0:
        forest.state[:] = TRACED
    return differences != 0


@inner
def accept(forest: Forest, routes: Routes) -> None:
    copy(forest.saved, forest.owner)
    copy(routes.saved, routes.beyond)


@inner
def reject(graph: Graph, forest: Forest, routes: Routes) -> None:
    adopt(graph, forest, forest.saved)
    forest.state[:] = TRACED
    copy(routes.beyond, routes.saved)
