"""Simulated annealing over sites and wirings, scored by their cliques under balanced routes.

Routes are balanced a block of targets at a time: each takes its cheapest ways under the tolls of
all the traffic so far. Until a block has been routed often, its loads on the last wiring stand in.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, below, copy, uniform
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.circuit import (
    STEPS,
    Circuit,
    carry,
    connect,
    find_ways,
)
from optimizer.solver.kernels.roadms.lanes import WIDTH, load, store
from optimizer.solver.kernels.roadms.tolls import UNIT, Cliques, set_tolls, weigh
from optimizer.solver.kernels.roadms.wiring import PASSIVE, PLACED, Wiring, resite, rewire

SCORE, RECORD, SCALE, WORK, STRANDED, LEFT = range(6)
_STEP_WORK, _TOLL_WORK, _MOVE_WORK = 12, 45, 140
"""For each step that is tried, each step that is tolled, and each fibre."""


class Traffic(NamedTuple):
    """Loads are by item."""

    former: Array
    """By block, the loads on the last wiring that was accepted."""
    fresh: Array
    """By block, the sum of the loads of each sweep."""
    blend: Array
    loads: Array
    waiting: Array
    distances: Array
    """Tolls that find the shortest routes."""
    shares: Array
    """The sum of the cliques' shares over the last balancing, the later sweeps counting more."""
    tally: Array


def make_traffic(graph: Graph, circuit: Circuit) -> Traffic:
    blocks, items = circuit.asked.shape[1] // WIDTH, int(circuit.first_turn[-1])
    onward = [graph.out[graph.at[node] : graph.at[node + 1]] for node in graph.head]
    entered = np.concatenate([np.arange(len(graph.head)), *onward])
    return Traffic(
        former=np.zeros((blocks, items), np.float32),
        fresh=np.zeros((blocks, items), np.float32),
        blend=np.zeros(items),
        loads=np.zeros(items, np.int32),
        waiting=np.zeros(len(circuit.asked) * WIDTH, np.int32),
        distances=circuit.length[entered].astype(np.int32) + 1,
        shares=np.zeros(items),
        tally=np.zeros(6),
    )


class Style(NamedTuple):
    sharpness: float
    """Of the soft maximum, times the score."""
    sweeps: int
    inertia: float
    """The former loads count as so many sweeps."""
    paired: bool
    siting: float
    """The share of the moves that move a ROADM."""
    margin: float
    hop: float


@inner
def balance(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    cliques: Cliques,
    traffic: Traffic,
    style: Style,
    penalty: float,
    allowed: float,
) -> float:
    """The score, with a `penalty` for each request with no route. It gives up once that is
    unlikely to end under `allowed`."""
    connect(graph, wiring, circuit)
    former, fresh, blend, loads = traffic[:4]
    tally = traffic.tally
    sharpness, least = style.sharpness / tally[SCALE], 1 + int(style.hop * UNIT / graph.head.size)
    blend[:] = 0
    fresh[:] = 0
    traffic.shares[:] = 0
    for block in range(len(former)):
        for item in range(np.uint64(blend.size)):
            blend[item] += former[block, item]
    score = 0.0
    for sweep in range(style.sweeps):
        stranded = 0
        before, after = 1 / (style.inertia + sweep), 1 / (style.inertia + sweep + 1)
        for block in range(len(former)):
            weigh(graph, wiring, circuit, cliques, blend, sharpness)
            set_tolls(graph, wiring, circuit, cliques, least)
            stranded += _send(graph, circuit, cliques, traffic, block * WIDTH)
            if penalty * stranded > 0.2 * allowed + penalty * tally[STRANDED]:
                return np.inf
            for item in range(np.uint64(blend.size)):
                old = style.inertia * former[block, item] + fresh[block, item]
                blend[item] += after * (old + loads[item]) - before * old
                fresh[block, item] += loads[item]
        tally[LEFT] = stranded
        for item in range(np.uint64(blend.size)):
            traffic.shares[item] += (sweep + 1) * cliques.share[item]
        mean = cliques.share
        mean[:] = 0
        for block in range(len(former)):
            for item in range(np.uint64(blend.size)):
                mean[item] += fresh[block, item] / (sweep + 1)
        score = weigh(graph, wiring, circuit, cliques, mean, sharpness) + penalty * stranded
        if score > allowed * (1 + style.margin * (style.sweeps / (sweep + 1) - 1)):
            return np.inf
    return score if score == score else np.inf


@inlined
def _send(graph: Graph, circuit: Circuit, cliques: Cliques, traffic: Traffic, block: int) -> int:
    """Fills `traffic.loads`, and counts the requests with no route."""
    traffic.loads[:] = 0
    for node in range(len(circuit.asked)):
        asked = load(circuit.asked, node * circuit.asked.shape[1] + block)
        store(traffic.waiting, node * WIDTH, asked)
    tried = find_ways(graph, circuit, cliques.tolls, block, True)
    stranded = carry(graph, circuit, traffic.waiting, traffic.loads)
    if stranded and graph.reach < np.inf:
        tried += find_ways(graph, circuit, traffic.distances, block, True)
        stranded = carry(graph, circuit, traffic.waiting, traffic.loads)
    traffic.tally[WORK] += _STEP_WORK * tried + _TOLL_WORK * circuit.counts[STEPS]
    return stranded


@inlined
def _accept(traffic: Traffic, style: Style, score: float) -> None:
    for item in range(traffic.former.size):
        traffic.former.flat[item] = traffic.fresh.flat[item] / style.sweeps
    traffic.tally[SCORE] = score


@kernel
def anneal(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    cliques: Cliques,
    traffic: Traffic,
    style: Style,
    states: Array,
    focus: Array,
    dice: Array,
    penalty: float,
    temperature: float,
    work: int,
) -> int:
    """`states` has the current sites and owners, and then those with the RECORD score among the
    ones that route every request. Moves stay near the nodes in `focus`, unless those are -1.
    Returns the requests that now have no route."""
    tally, nodes = traffic.tally, wiring.site.size
    tally[WORK] = stranded = 0
    allowed = np.inf
    _restore(wiring, states, 0)
    while True:
        score = balance(graph, wiring, circuit, cliques, traffic, style, penalty, allowed)
        if score < np.inf or allowed == np.inf:
            _accept(traffic, style, score)
            stranded = int(tally[LEFT])
            tally[STRANDED] = stranded
            _save(wiring, states, 0)
            if stranded == 0 and score < tally[RECORD]:
                tally[RECORD] = score
                _save(wiring, states, 1)
        changed = False
        while not changed:
            _restore(wiring, states, 0)
            tally[WORK] += _MOVE_WORK * wiring.owner.size
            if tally[WORK] >= work:
                return stranded
            if uniform(dice) < style.siting:
                _move_site(graph, wiring, dice)
            else:
                rewire(graph, wiring, style.paired, focus[below(dice, focus.size)], dice)
            for node in range(nodes):
                changed |= wiring.site[node] != states[0, node]
            for fibre in range(wiring.owner.size):
                changed |= wiring.owner[fibre] != states[0, nodes + fibre]
        allowed = tally[SCORE] * (1 - temperature * math.log(uniform(dice)))


@kernel
def change_site(
    graph: Graph, wiring: Wiring, states: Array, old: int, new: int, dice: Array
) -> None:
    _restore(wiring, states, 0)
    resite(graph, wiring, old, new, dice)
    _save(wiring, states, 0)


@inlined
def _move_site(graph: Graph, wiring: Wiring, dice: Array) -> None:
    """Most often to a node nearby."""
    nodes, old, found = wiring.site.size, -1, 0
    for node in range(nodes):
        if wiring.site[node] == PLACED:
            found += 1
            old = node if below(dice, found) == 0 else old
    new = below(dice, nodes)
    if old >= 0 and below(dice, 4) and graph.at[old + 1] > graph.at[old]:
        new = old
        for _ in range(1 + (below(dice, 3) == 0)):
            new = graph.head[
                graph.out[graph.at[new] + below(dice, graph.at[new + 1] - graph.at[new])]
            ]
    if old >= 0 and wiring.site[new] == PASSIVE and graph.at[new + 1] > graph.at[new]:
        resite(graph, wiring, old, new, dice)


@inlined
def _save(wiring: Wiring, states: Array, row: int) -> None:
    copy(states[row], wiring.site)
    copy(states[row, wiring.site.size :], wiring.owner)


@inlined
def _restore(wiring: Wiring, states: Array, row: int) -> None:
    copy(wiring.site, states[row, : wiring.site.size])
    copy(wiring.owner, states[row, wiring.site.size :])
