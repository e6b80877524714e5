"""Simulated annealing over sites and wirings, scored by their cliques under balanced routes.

Routes are balanced a block of targets at a time: each takes its cheapest ways under the tolls of
all the traffic so far. Until a block has been routed often, its loads on the last wiring stand in.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, below, copy, signed, uniform
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.circuit import (
    STEPS,
    Circuit,
    carry,
    connect,
    feeds,
    find_ways,
)
from optimizer.solver.kernels.roadms.lanes import WIDTH, load, store
from optimizer.solver.kernels.roadms.tolls import UNIT, Cliques, set_tolls, weigh
from optimizer.solver.kernels.roadms.wiring import PASSIVE, PLACED, Wiring, resite, rewire

SCORE, RECORD, SCALE, WORK, STRANDED, LEFT, PRICE, PEAK = range(8)
"""SCALE is about W, and is the unit of sharpness and temperature. PEAK is a new value for it."""
_STEP_WORK, _TOLL_WORK, _MOVE_WORK = 12, 45, 80
"""For each step that is tried, each step that is tolled, and each fibre."""
_REMEMBERED, _FADING = 1 << 14, 0.85
_MARGIN = 0.07
"""The most that the second half of the sweeps still takes off a score, for each wavelength."""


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
    changes: Array
    """Hashes of changes that were refused. Most are as bad the next time that they come up."""
    excesses: Array
    """For each, the share of the score that it would have added. That fades with each lookup."""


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
        tally=np.zeros(8),
        changes=np.zeros(_REMEMBERED, np.int64),
        excesses=np.zeros(_REMEMBERED),
    )


class Style(NamedTuple):
    sharpness: float
    """Of the soft maximum, times SCALE."""
    sweeps: int
    hop: float
    """A toll on every step, as a share of the mean toll."""
    paired: bool
    siting: float
    """The share of the moves that change the ROADMs."""
    roadms: int
    """The most in a result."""
    haggling: float
    """How fast the price of a further ROADM adapts, so that half of the states have one. With 0
    there never is one."""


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
    unlikely to end under `allowed`, and then returns a guess above that."""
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
    score, inertia = 0.0, 1.25 + style.sweeps / 4  # The former loads count as so many sweeps.
    for sweep in range(style.sweeps):
        stranded = 0
        before, after = 1 / (inertia + sweep), 1 / (inertia + sweep + 1)
        for block in range(len(former)):
            weigh(graph, wiring, circuit, cliques, blend, sharpness)
            set_tolls(graph, wiring, circuit, cliques, least)
            stranded += _send(graph, circuit, cliques, traffic, block * WIDTH)
            if (
                penalty * (stranded - tally[STRANDED])
                > allowed - tally[SCORE] + 0.08 * tally[SCALE]
            ):
                return allowed + 0.3 * tally[SCALE]
            for item in range(np.uint64(blend.size)):
                old = inertia * former[block, item] + fresh[block, item]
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
        score -= _MARGIN * tally[SCALE] * (style.sweeps / (sweep + 1) - 1)
        if score > allowed:
            break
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
    if stranded and (stranded < 8 or graph.reach < np.inf):
        tried += find_ways(graph, circuit, traffic.distances, block, True)
        stranded = carry(graph, circuit, traffic.waiting, traffic.loads)
    traffic.tally[WORK] += _STEP_WORK * tried + _TOLL_WORK * circuit.counts[STEPS]
    return stranded


@inlined
def _accept(traffic: Traffic, style: Style, score: float) -> None:
    for item in range(traffic.former.size):
        traffic.former.flat[item] = traffic.fresh.flat[item] / style.sweeps
    traffic.tally[SCORE], traffic.tally[STRANDED] = score, traffic.tally[LEFT]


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
    tally = traffic.tally
    tally[WORK] = stranded = 0
    _restore(wiring, states, 0)
    allowed, spare, here, there = np.inf, 0, 0, _hash(graph, wiring)
    while True:
        score = balance(graph, wiring, circuit, cliques, traffic, style, penalty, allowed)
        if score <= allowed:
            _accept(traffic, style, score)
            tally[PEAK] = weigh(graph, wiring, circuit, cliques, cliques.share, 50 / tally[SCALE])
            _save(wiring, states, 0)
            stranded, spare, here = int(tally[LEFT]), _count_roadms(wiring) - style.roadms, there
            if stranded == 0 and spare <= 0 and score < tally[RECORD]:
                tally[RECORD] = score
                _save(wiring, states, 1)
        else:
            slot = (there - here) >> 32 & _REMEMBERED - 1
            traffic.changes[slot], traffic.excesses[slot] = (
                there - here,
                (score - tally[SCORE]) / tally[SCALE],
            )
        while True:
            _restore(wiring, states, 0)
            tally[WORK] += _MOVE_WORK * wiring.owner.size
            if tally[WORK] >= work:
                return stranded
            if uniform(dice) < style.siting:
                _move_site(graph, wiring, spare, style.haggling > 0, dice)
            else:
                rewire(graph, wiring, style.paired, focus[below(dice, focus.size)], dice)
            tally[PRICE] *= 1 + style.haggling * (1 if spare > 0 else -1)
            dearer = tally[PRICE] * (_count_roadms(wiring) - style.roadms - spare)
            luck, there = -temperature * math.log(uniform(dice)) - dearer, _hash(graph, wiring)
            slot = (there - here) >> 32 & _REMEMBERED - 1
            if traffic.changes[slot] == there - here and traffic.excesses[slot] > luck:
                traffic.excesses[slot] = min(1.0, traffic.excesses[slot]) * _FADING - 0.001
            elif there != here:
                break
        allowed = tally[SCORE] + luck * tally[SCALE]


@inlined
def _hash(graph: Graph, wiring: Wiring) -> int:
    """A sum over the sites and turns, so that a change has the same difference anywhere."""
    key = 0
    for fibre in range(graph.head.size):
        node = graph.head[fibre]
        key += _scramble(fibre) * wiring.site[node]
        for i in range(graph.at[node], graph.at[node + 1]):
            key += _scramble((i + 1 << 16) + fibre) * feeds(graph, wiring, fibre, graph.out[i])
    return key


@inlined
def _scramble(number: int) -> int:
    mixed = (number + 1) * 0x2545F4914F6CDD1D
    return (mixed ^ mixed >> 29) * 0x5851F42D4C957F2D


@kernel
def change_site(
    graph: Graph, wiring: Wiring, states: Array, old: int, new: int, dice: Array
) -> None:
    _restore(wiring, states, 0)
    resite(graph, wiring, old, new, dice)
    _save(wiring, states, 0)


@inlined
def _move_site(graph: Graph, wiring: Wiring, spare: int, haggles: bool, dice: Array) -> None:
    """Adds a ROADM, removes a spare one, or moves one to a neighbour."""
    nodes, old, found = wiring.site.size, -1, 0
    for node in range(nodes):
        if wiring.site[node] == PLACED:
            found += 1
            old = node if below(dice, found) == 0 else old
    kind, new = below(dice, 4), signed(graph.head[below(dice, graph.head.size)])
    if kind == 0 or not haggles:
        new = graph.head[graph.out[graph.at[old] + below(dice, graph.at[old + 1] - graph.at[old])]]
    elif spare > 1 or (spare > 0 and kind > 1):
        new = -1
    else:
        old = -1
    if new < 0 or wiring.site[new] == PASSIVE:
        resite(graph, wiring, old, new, dice)


@inlined
def _count_roadms(wiring: Wiring) -> int:
    count = 0
    for site in wiring.site:
        count += site != PASSIVE
    return count


@inlined
def _save(wiring: Wiring, states: Array, row: int) -> None:
    copy(states[row], wiring.site)
    copy(states[row, wiring.site.size :], wiring.owner)


@inlined
def _restore(wiring: Wiring, states: Array, row: int) -> None:
    copy(wiring.site, states[row, : wiring.site.size])
    copy(wiring.owner, states[row, wiring.site.size :])
