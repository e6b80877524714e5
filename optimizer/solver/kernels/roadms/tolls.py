"""The load on a wiring's cliques, and the tolls that steer routes away from the heaviest.

Take a path of fibres in one subnetwork. The segments that run along any of it all clash, and so do
those that cross one of its nodes between two other links, but for each one's reverse. The size of
this clique is linear in the launches and turns. A soft maximum over all paths estimates W, and its
gradient is a toll on each launch and turn: the share of the cliques that it joins.

Under duplex a segment and its partner light every link of a two-way subnetwork, so that is one
clique as a whole.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.circuit import TURNS, Circuit
from optimizer.solver.kernels.roadms.noise import FIBRE, ITEM, ORIGIN
from optimizer.solver.kernels.roadms.wiring import Wiring

UNIT = 1 << 20
"""The tolls that one wavelength can pay."""
_STEEPEST = 600


class Cliques(NamedTuple):
    """Each array is by item, or by fibre."""

    share: Array
    """Of the paths, those that use each fibre and take each turn."""
    factor: Array
    behind: Array
    ahead: Array
    entering: Array
    leaving: Array
    crossing: Array
    aside: Array
    tolls: Array
    whole: bool
    """Whether the cliques are whole subnetworks. Each then has its share at its owner."""


def make_cliques(circuit: Circuit, whole: bool) -> Cliques:
    items, fibres = int(circuit.first_turn[-1]), len(circuit.order)
    share, factor, aside = np.zeros((3, items))
    behind, ahead, entering, leaving, crossing = np.zeros((5, fibres))
    tolls = np.zeros(items, np.int32)
    return Cliques(share, factor, behind, ahead, entering, leaving, crossing, aside, tolls, whole)


@inner
def weigh(
    graph: Graph, wiring: Wiring, circuit: Circuit, cliques: Cliques, loads: Array, sharpness: float
) -> float:
    """The soft maximum, in which a clique of size x counts as exp(sharpness × x)."""
    if cliques.whole:
        return _weigh_subnetworks(wiring, cliques, loads, sharpness)
    turns, count, fibres = circuit.turns, circuit.counts[TURNS], graph.head.size
    factor, ahead = cliques.factor, cliques.ahead
    find_aside(wiring, circuit, cliques, loads)
    for fibre in range(fibres):
        factor[fibre] = sharpness * (loads[fibre] + cliques.entering[fibre])
    for turn in range(count):
        item = turns[turn, ITEM]
        joining = sharpness * (cliques.aside[turn] - loads[item])
        factor[fibres + turn] = factor[turns[turn, FIBRE]] + joining
    for item in range(np.uint64(fibres + count)):
        factor[item] = _exp(min(factor[item], _STEEPEST))
    ahead[:] = 1
    for turn in range(count):
        ahead[turns[turn, ORIGIN]] = 0
    for turn in range(count):
        ahead[turns[turn, ORIGIN]] += factor[fibres + turn] * ahead[turns[turn, FIBRE]]
    whole = 0.0
    for fibre in range(fibres):
        cliques.behind[fibre] = factor[fibre] * (circuit.feeders[fibre] == 0)
        whole += cliques.behind[fibre] * ahead[fibre]
    for fibre in range(fibres):
        cliques.behind[fibre] *= 1 / whole
    return math.log(whole) / sharpness


@inlined
def _weigh_subnetworks(wiring: Wiring, cliques: Cliques, loads: Array, sharpness: float) -> float:
    weights, total = cliques.behind, 0.0
    weights[:] = 0
    for fibre in range(weights.size):
        weights[max(0, wiring.owner[fibre])] += loads[fibre] * wiring.lit[fibre] / 2
    for fibre in range(weights.size):
        owns = wiring.lit[fibre] & (wiring.owner[fibre] == fibre)
        weights[fibre] = owns * _exp(min(sharpness * weights[fibre], _STEEPEST))
        total += weights[fibre]
    for fibre in range(weights.size):
        weights[fibre] /= total
    return math.log(total) / sharpness


@inner
def set_tolls(graph: Graph, wiring: Wiring, circuit: Circuit, cliques: Cliques, least: int) -> None:
    """After `weigh`. Every step costs `least` more, so that no route wanders."""
    turns, fibres, share = circuit.turns, graph.head.size, cliques.share
    if cliques.whole:
        share[:], cliques.tolls[:] = 0, least
        for fibre in range(fibres):
            share[fibre] = cliques.behind[fibre]
            cliques.tolls[fibre] += _toll(cliques.behind[max(0, wiring.owner[fibre])] / 2)
        return
    for turn in range(circuit.counts[TURNS] - 1, -1, -1):
        onward = turns[turn, FIBRE]
        arriving = cliques.behind[turns[turn, ORIGIN]] * cliques.factor[fibres + turn]
        cliques.behind[onward] += arriving
        share[turns[turn, ITEM]] = arriving * cliques.ahead[onward]
    for fibre in range(fibres):
        share[fibre] = cliques.behind[fibre] * cliques.ahead[fibre]
        cliques.tolls[fibre] = _toll(share[fibre]) + least
    find_aside(wiring, circuit, cliques, share)
    for turn in range(circuit.counts[TURNS]):
        item = turns[turn, ITEM]
        joined = share[turns[turn, FIBRE]] - share[item] + cliques.aside[turn]
        cliques.tolls[item] = _toll(joined) + least


@kernel
def find_aside(wiring: Wiring, circuit: Circuit, cliques: Cliques, values: Array) -> None:
    """For each turn, half the values of its subnetwork's turns at that node on other links."""
    turns, count, owner = circuit.turns, circuit.counts[TURNS], wiring.owner
    entering, leaving, crossing = cliques.entering, cliques.leaving, cliques.crossing
    entering[:] = leaving[:] = crossing[:] = 0
    for turn in range(count):
        entering[turns[turn, FIBRE]] += values[turns[turn, ITEM]]
        leaving[turns[turn, ORIGIN]] += values[turns[turn, ITEM]]
    for turn in range(count):
        crossing[turns[turn, ORIGIN]] += entering[turns[turn, FIBRE]]
    for turn in range(count):
        fibre, onward = turns[turn, ORIGIN], turns[turn, FIBRE]
        others = crossing[fibre] - leaving[fibre] - entering[onward] + values[turns[turn, ITEM]]
        reverse = values[circuit.first_turn[onward ^ 1] + circuit.place[fibre ^ 1]]
        back, forth = owner[onward ^ 1] == owner[fibre], owner[fibre ^ 1] == owner[fibre]
        cliques.aside[turn] = (others - back * (leaving[onward ^ 1] - forth * reverse)) / 2


@inlined
def _toll(share: float) -> int:
    """A share that overflowed is not a number, and counts as nothing."""
    return int(UNIT * share) if 0 < share < 2 else 0


@inlined
def _exp(x: float) -> float:
    """Close enough, and unlike the library's it vectorises."""
    y = 1 + x / 1024 * (1 + x / 2048)
    for _ in range(10):
        y *= y
    return y
