"""Scores a wiring by its cliques under balanced routes.

Routes are balanced a block of targets at a time: each takes its cheapest ways under the tolls of
all the traffic so far. Until a block has been routed often, its loads on the last wiring stand in.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, signed
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.lanes import WIDTH, load, store
from optimizer.solver.kernels.roadms.circuit import STEPS, Circuit, carry, connect, find_ways
from optimizer.solver.kernels.roadms.pool import Pool, make_pool, route_block
from optimizer.solver.kernels.roadms.routes import HASTY, Finder, survey
from optimizer.solver.kernels.roadms.tolls import UNIT, Cliques, set_tolls, weigh
from optimizer.solver.kernels.roadms.wiring import Wiring

SCORE, RECORD, SCALE, PEAK, PRICE, WORK, STRANDED, BARE, LEFT, LACKING = range(10)
"""SCALE is about W, and is the unit of sharpness and temperature. PEAK is a new value for it.
The current state has STRANDED requests with no route, and BARE ones that lack a backup. The last
one that was balanced has LEFT and LACKING ones."""
REMEMBERED = 1 << 14
_STEP_WORK, _TOLL_WORK, _TRY_WORK = 12, 45, 60
"""For each step that is tried, each step that is tolled, and each try of the finder."""
_SLACK = 0.07
"""The share of W that a move could save, to pay for the routes that it loses."""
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
    lengths: Array
    distances: Array
    """Tolls that find the routes with the least length and noise."""
    shares: Array
    """The sum of the cliques' shares over the last balancing, the later sweeps counting more."""
    protects: bool
    """Pairs of routes need the finder. Single ones follow the labels, which is far quicker."""
    no_pool: Pool
    tally: Array
    changes: Array
    """Hashes of changes that were refused. Most are as bad the next time that they come up."""
    excesses: Array
    """For each, the share of the score that it would have added. That fades with each lookup."""


def make_traffic(graph: Graph, circuit: Circuit, protects: bool) -> Traffic:
    blocks, items = circuit.asked.shape[1] // WIDTH, int(circuit.first_turn[-1])
    onward = [graph.out[graph.at[node] : graph.at[node + 1]] for node in graph.head]
    entered = np.concatenate([np.arange(len(graph.head)), *onward])
    lengths = circuit.length[entered].astype(np.int32) + 1
    return Traffic(
        former=np.zeros((blocks, items), np.float32),
        fresh=np.zeros((blocks, items), np.float32),
        blend=np.zeros(items),
        loads=np.zeros(items, np.int32),
        waiting=np.zeros(len(circuit.asked) * WIDTH, np.int32),
        lengths=lengths,
        distances=lengths.copy(),
        shares=np.zeros(items),
        protects=protects,
        no_pool=make_pool(graph, 0, 0),
        tally=np.zeros(10),
        changes=np.zeros(REMEMBERED, np.int64),
        excesses=np.zeros(REMEMBERED),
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
    finder: Finder,
    style: Style,
    penalty: float,
    allowed: float,
) -> float:
    """The score, with a `penalty` for each route that a request lacks. It gives up once that is
    unlikely to end under `allowed`, and then returns a guess above that."""
    if traffic.protects:
        survey(graph, wiring, circuit, finder)
    else:
        connect(graph, wiring, circuit)
    former, fresh, blend, loads = traffic[:4]
    for item in range(blend.size * circuit.noise.counts):
        traffic.distances[item] = traffic.lengths[item] + circuit.noise.tolls[item]
    tally = traffic.tally
    sharpness, least = style.sharpness / tally[SCALE], 1 + int(style.hop * UNIT / graph.head.size)
    blend[:] = 0
    fresh[:] = 0
    traffic.shares[:] = 0
    for block in range(len(former)):
        for item in range(np.uint64(blend.size)):
            blend[item] += former[block, item]
    score, inertia = 0.0, 1.25 + style.sweeps / 4  # The former loads count as so many sweeps.
    most_missing = tally[STRANDED] * (1 + traffic.protects) + tally[BARE]
    slack = allowed - tally[SCORE] + _SLACK * tally[SCALE]
    most_missing = most_missing + slack / penalty if allowed < np.inf else np.inf
    for sweep in range(style.sweeps):
        stranded = bare = missing = 0
        before, after = 1 / (inertia + sweep), 1 / (inertia + sweep + 1)
        for block in range(len(former)):
            weigh(graph, wiring, circuit, cliques, blend, sharpness)
            set_tolls(graph, wiring, circuit, cliques, least)
            state, spare = (
                (graph, wiring, circuit, cliques, traffic, finder),
                most_missing - missing,
            )
            left, lacking = _send(*state, block * WIDTH, spare)
            stranded, bare = stranded + left, bare + lacking
            missing = (stranded << traffic.protects) + bare
            if missing > most_missing:
                return allowed + 0.3 * tally[SCALE]
            for item in range(np.uint64(blend.size)):
                old = inertia * former[block, item] + fresh[block, item]
                blend[item] += after * (old + loads[item]) - before * old
                fresh[block, item] += loads[item]
        tally[LEFT], tally[LACKING] = stranded, bare
        for item in range(np.uint64(blend.size)):
            traffic.shares[item] += (sweep + 1) * cliques.share[item]
        mean = cliques.share
        mean[:] = 0
        for block in range(len(former)):
            for item in range(np.uint64(blend.size)):
                mean[item] += fresh[block, item] / (sweep + 1)
        score = weigh(graph, wiring, circuit, cliques, mean, sharpness) + penalty * missing
        score -= _MARGIN * tally[SCALE] * (style.sweeps / (sweep + 1) - 1)
        if score > allowed:
            break
    return score if score == score else np.inf


@inlined
def _send(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    cliques: Cliques,
    traffic: Traffic,
    finder: Finder,
    block: int,
    most_missing: float,
) -> tuple[int, int]:
    """Fills `traffic.loads`, and counts the requests with no route, and with no backup."""
    traffic.loads[:] = 0
    traffic.tally[WORK] += _TOLL_WORK * circuit.counts[STEPS]
    if traffic.protects:
        finder.spent[0], state = 0, (graph, wiring, circuit, finder, traffic.no_pool)
        missing = route_block(*state, cliques.tolls, block, HASTY, 0, traffic.loads, most_missing)
        traffic.tally[WORK] += 3 * _STEP_WORK * circuit.counts[STEPS] + _TRY_WORK * finder.spent[0]
        return missing
    for node in range(len(circuit.asked)):
        asked = load(circuit.asked, node * circuit.asked.shape[1] + block)
        store(traffic.waiting, node * WIDTH, asked)
    tried = find_ways(graph, circuit, cliques.tolls, block, True)
    stranded = carry(graph, circuit, traffic.waiting, traffic.loads)
    if stranded and (stranded < 8 or graph.reach < np.inf or circuit.noise.counts):
        tried += find_ways(graph, circuit, traffic.distances, block, True)
        stranded = carry(graph, circuit, traffic.waiting, traffic.loads)
    traffic.tally[WORK] += _STEP_WORK * tried
    return signed(stranded), signed(0)
