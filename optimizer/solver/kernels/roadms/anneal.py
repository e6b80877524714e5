"""Simulated annealing over ROADM sites and wirings."""

import math

import numpy as np

from optimizer.solver.kernels.bits import Array, below, copy, signed, uniform
from optimizer.solver.kernels.cache import inlined, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.balance import (
    BARE,
    LACKING,
    LEFT,
    PEAK,
    PRICE,
    RECORD,
    REMEMBERED,
    SCALE,
    SCORE,
    STRANDED,
    WORK,
    Style,
    Traffic,
    balance,
)
from optimizer.solver.kernels.roadms.circuit import Circuit, feeds
from optimizer.solver.kernels.roadms.routes import Finder
from optimizer.solver.kernels.roadms.tolls import Cliques, weigh
from optimizer.solver.kernels.roadms.wiring import PASSIVE, PLACED, Wiring, resite, rewire

BARE_COST = 10_000
"""In a RECORD, of each request that lacks its backup: protection comes before wavelengths."""
_MOVE_WORK = 80
"""For each fibre."""
_FADING = 0.85


@inlined
def _accept(traffic: Traffic, style: Style, score: float) -> None:
    for item in range(traffic.former.size):
        traffic.former.flat[item] = traffic.fresh.flat[item] / style.sweeps
    traffic.tally[SCORE], traffic.tally[STRANDED] = score, traffic.tally[LEFT]
    traffic.tally[BARE] = traffic.tally[LACKING]


@kernel
def anneal(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    cliques: Cliques,
    traffic: Traffic,
    finder: Finder,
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
        score = balance(graph, wiring, circuit, cliques, traffic, finder, style, penalty, allowed)
        if score <= allowed:
            _accept(traffic, style, score)
            tally[PEAK] = weigh(graph, wiring, circuit, cliques, cliques.share, 50 / tally[SCALE])
            _save(wiring, states, 0)
            stranded, spare, here = int(tally[LEFT]), _count_roadms(wiring) - style.roadms, there
            score += (BARE_COST - penalty) * tally[BARE]
            if stranded == 0 and spare <= 0 and score < tally[RECORD]:
                tally[RECORD] = score
                _save(wiring, states, 1)
        else:
            slot = (there - here) >> 32 & REMEMBERED - 1
            traffic.changes[slot] = there - here
            traffic.excesses[slot] = (score - tally[SCORE]) / tally[SCALE]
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
            slot = (there - here) >> 32 & REMEMBERED - 1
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
