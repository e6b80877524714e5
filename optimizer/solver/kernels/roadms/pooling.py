"""Fills a pool with the routes of a balanced routing."""

import numpy as np

from optimizer.solver.kernels.bits import Array, signed, uniform
from optimizer.solver.kernels.cache import kernel
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.lanes import WIDTH
from optimizer.solver.kernels.roadms.balance import Traffic
from optimizer.solver.kernels.roadms.circuit import Circuit
from optimizer.solver.kernels.roadms.pool import Pool, route_block
from optimizer.solver.kernels.roadms.routes import THOROUGH, Finder, item_of
from optimizer.solver.kernels.roadms.tolls import Cliques, set_tolls, weigh
from optimizer.solver.kernels.roadms.wiring import Wiring


@kernel
def gather(
    graph: Graph,
    wiring: Wiring,
    circuit: Circuit,
    cliques: Cliques,
    traffic: Traffic,
    finder: Finder,
    pool: Pool,
    sharpness: float,
    least: int,
    step: float,
    jitter: float,
    dice: Array,
) -> None:
    """Routes every block once, and moves its loads a `step` that way. Tolls that are off by up to
    `jitter` find spare routes, which get no vote. With no `sharpness` the tolls stay put."""
    former, blend, loads = traffic.former, traffic.blend, traffic.loads
    blend[:] = 0
    for block in range(len(former)):
        for item in range(blend.size):
            blend[item] += former[block, item]
    for block in range(len(former)):
        if sharpness:
            weigh(graph, wiring, circuit, cliques, blend, sharpness)
            set_tolls(graph, wiring, circuit, cliques, least)
        for item in range(blend.size * (jitter > 0)):
            cliques.tolls[item] = 1 + cliques.tolls[item] * (1 + jitter * (2 * uniform(dice) - 1))
        loads[:] = 0
        state = graph, wiring, circuit, finder, pool
        route_block(*state, cliques.tolls, block * WIDTH, THOROUGH, signed(step > 0), loads, np.inf)
        for item in range(blend.size):
            change = step * (loads[item] - former[block, item])
            former[block, item] += change
            blend[item] += change


@kernel
def charge(
    graph: Graph, wiring: Wiring, circuit: Circuit, pool: Pool, tolls: Array, charges: Array
) -> None:
    """The tolls of each route."""
    for route in range(charges.size):
        before, charges[route] = -1, 0
        for hop in range(pool.start[route], pool.start[route + 1]):
            fibre = signed(pool.hops[hop])
            charges[route] += tolls[item_of(graph, wiring, circuit, before, fibre)]
            before = fibre
