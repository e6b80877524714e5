"""The noise of a wiring, as a toll on each launch and turn.

A launch collects all the amplifier noise on its fibre, and a turn what the next fibre has more.
A segment thus pays for the noise on its last fibre. Each also pays its fibre's interference.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.wiring import Wiring

WHOLE = 1 << 20
"""Of a budget, whether of km or of noise."""
ORIGIN, END, FIBRE, ITEM = range(4)
"""The fields of a turn."""
SPANS, INTERFERENCE, ADDS, DROPS = range(4)
BOOSTER, ROADM_GAIN, SCALE, ROUNDING = range(4)
_FEEDERS, _OUTPUTS, _SPLITTER, _CARRIED = range(4)


class Noise(NamedTuple):
    counts: bool
    """False without a mode, where all tolls are 0."""
    line: Array
    """By fibre: the noise of its SPANS' amplifiers, its INTERFERENCE, and whether its couplers
    have a port that ADDS or DROPS."""
    coupler: Array
    """The loss for each number of ports."""
    figures: Array
    """A BOOSTER's noise for each unit of gain, the ROADM_GAIN, the SCALE that makes the budget
    WHOLE, and what to add for ROUNDING."""
    tolls: Array
    """By item."""
    scratch: Array


def no_noise(graph: Graph) -> Noise:
    fibres, items = len(graph.head), len(graph.head) + int(np.diff(graph.at)[graph.head].sum())
    line, coupler = np.zeros((4, fibres)), np.ones(int(np.diff(graph.at).max()) + 2)
    return Noise(False, line, coupler, np.zeros(4), np.zeros(items, np.int32), line.copy())


@inner
def toll_noise(graph: Graph, wiring: Wiring, noise: Noise, order: Array, turns: Array) -> None:
    """`order` has each fibre after those that it lights, and `turns` are in that order."""
    line, figures, each = noise.line, noise.figures, noise.scratch
    each[:] = 0
    for turn in range(len(turns)):
        each[_FEEDERS, turns[turn, FIBRE]] += 1
        each[_OUTPUTS, turns[turn, ORIGIN]] += 1
    last = len(turns) - 1
    for place in range(order.size - 1, -1, -1):
        fibre = order[place]
        combiner = noise.coupler[int(each[_FEEDERS, fibre] + line[ADDS, fibre])]
        gain = combiner * max(1.0, each[_SPLITTER, fibre])
        gain = figures[ROADM_GAIN] if wiring.site[graph.head[fibre ^ 1]] else gain
        each[_CARRIED, fibre] += line[SPANS, fibre] + figures[BOOSTER] * gain * (gain > 1)
        splitter = noise.coupler[int(each[_OUTPUTS, fibre] + line[DROPS, fibre])]
        while last >= 0 and turns[last, ORIGIN] == fibre:
            onward, last = turns[last, FIBRE], last - 1
            each[_CARRIED, onward] += each[_CARRIED, fibre]
            each[_SPLITTER, onward] = max(each[_SPLITTER, onward], splitter)
    for fibre in range(order.size):
        noise.tolls[fibre] = _toll(noise, fibre, 0.0)
    for turn in range(len(turns)):
        before = each[_CARRIED, turns[turn, ORIGIN]]
        noise.tolls[turns[turn, ITEM]] = _toll(noise, turns[turn, FIBRE], before)


@inlined
def _toll(noise: Noise, fibre: int, before: float) -> float:
    more = noise.scratch[_CARRIED, fibre] - before + noise.line[INTERFERENCE, fibre]
    return min(2.0 * WHOLE, max(0.0, more) * noise.figures[SCALE] + noise.figures[ROUNDING])
