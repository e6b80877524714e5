"""Quick tries at the bounds of LPs over wavelength configurations, with no LP solver.

Each round finds what one wavelength could carry at most, and makes those pairs lighter. Any weights
give a bound, and these soon come near the best.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.grove import NONE, Grove
from optimizer.solver.kernels.pricing import Pricer, heaviest, make_pricer, recover

_HEAVIEST = 1 << 30
_STEP, _SLOWING = 0.3, 0.003
"""The share of its weight that a pair loses, and how fast that falls with the rounds."""
_MEMORY = 0.3
"""The power of the last trees' weights that the next ones start from."""
_HOARD = 1.3
"""How far a share may rise above the whole weight."""
_MOST_ROUNDS, _MOST_WORK = 1500, 8_000_000
"""A round's work is the cube of the nodes."""


class Scales(NamedTuple):
    rounds: int
    shares: Array
    """By pair. The largest is about 1."""
    weights: Array
    """The same in whole numbers, which the proof uses."""
    pricer: Pricer


def make_scales(instance: Instance) -> Scales:
    pairs, rounds = len(instance.pairs), min(_MOST_ROUNDS, _MOST_WORK // instance.nodes**3)
    return Scales(rounds, np.ones(pairs), np.zeros(pairs, np.int64), make_pricer(instance.nodes))


@inner
def outweighs(grove: Grove, scales: Scales, trees: int, colours: int) -> tuple[bool, int]:
    """Whether it proves that the first trees need more colours, and the rounds that it took."""
    shares, weights, fewest = scales.shares, scales.weights, _HEAVIEST
    for pair in range(shares.size):
        shares[pair] **= _MEMORY
        fewest = min(fewest, grove.requests[pair])
    for turn in range(scales.rounds):
        largest, total, carried = 0.0, 0, 0
        for share in shares:
            largest = max(largest, share)
        for pair in range(shares.size):
            shares[pair] = max(shares[pair] / largest, 2 / _HEAVIEST)
            weights[pair] = int(shares[pair] * _HEAVIEST)
            total += weights[pair] * grove.requests[pair]
        for tree in range(trees):
            carried += _lighten(grove, scales, tree, fewest * _step(turn))
        if total > colours * carried:
            return True, turn + 1
    return False, scales.rounds


@inner
def falls_short(grove: Grove, scales: Scales, most: int, load: int, colours: int) -> bool:
    """Whether it proves that the first tree cannot carry the load, with at most `most` requests on
    a route. A request counts its weight on its wavelength, and the rest of 1 on its route."""
    shares, weights, nodes = scales.shares, scales.weights, grove.start[1]
    shares[:] = 0
    for source in range(nodes):
        for target in range(nodes):
            if grove.first[source, target] != NONE:
                shares[grove.pair[source, target]] = 1
    for turn in range(scales.rounds // 3):
        rest, growth = 0, (1 - _step(turn)) ** -min(1.0, most / colours)
        for pair in range(shares.size):
            weights[pair] = int(min(1.0, shares[pair]) * _HEAVIEST)
            rest += (_HEAVIEST - weights[pair]) * (shares[pair] > 0)
            shares[pair] = min(_HOARD, shares[pair] * growth)
        if colours * _lighten(grove, scales, 0, _step(turn)) + most * rest < load * _HEAVIEST:
            return True
    return False


@inlined
def _step(turn: int) -> float:
    return _STEP / (1 + turn * _SLOWING)


@inner
def _lighten(grove: Grove, scales: Scales, tree: int, step: float) -> int:
    """Returns the most weight on one wavelength of the tree."""
    carried = heaviest(grove, scales.pricer, tree, scales.weights)
    for i in range(recover(grove, scales.pricer, tree)):
        pair = scales.pricer.chosen[i]
        scales.shares[pair] *= 1 - step / grove.requests[pair]
    return carried
