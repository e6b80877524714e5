"""A bound from the fibres alone: with few wavelengths, no tree serves many requests a fibre."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.branches import (
    CHANGED,
    CONTEXTS,
    DOWN,
    NEVER,
    STEPS,
    SURPLUS,
    UP,
    Branches,
    extend,
)
from optimizer.solver.kernels.lanes import WIDTH

_MOST_NODES, _MOST_PASSES = 200, 24
_HOPEFUL, _SAFE = 1.25, 0.7
"""The bound is sought below the first times the square of the pairs a fibre, and at first at the
second times that."""
_LARGEST = 1 << 27
"""Of the load of all routes, so that 32 bits hold every sum."""

Context = tuple[int, int, int]
"""Halves of cliques whose routes send light up, take light from above, and do both."""


def fibre_count_bound(instance: Instance, floor: int, clock: Clock) -> int:
    """For passive designs. It is `floor` if nothing higher is proven in time."""
    if instance.nodes > _MOST_NODES:
        return floor
    counts = np.array(instance.counts)
    cap = max(np.unique(counts).tolist(), key=lambda n: np.minimum(counts, n).sum() ** 2.0 / n)
    requests = int(np.minimum(counts, cap).sum())
    fibres = min(instance.fibres, 2 * (instance.nodes - 1) * instance.trees)
    high = min(requests, int(cap * (_HOPEFUL * (requests / cap / fibres) ** 2 + 4)))
    colours = max(floor, int(_SAFE * high))
    while floor < high and requests > cap * fibres and not clock.expired:
        if serves_less(instance.nodes, colours / cap, requests / cap / fibres, clock):
            floor = colours + 1
        else:
            high = colours
        colours = (floor + high) // 2
    return floor


def serves_less(nodes: int, limit: float, per_fibre: float, clock: Clock) -> bool:
    """Whether it proves that every tree serves less than `per_fibre` for each of its fibres, if a
    route carries at most 1 and a clique at most `limit`."""
    route = _LARGEST // (STEPS * max(nodes, 64) ** 2)
    toll = int(np.ceil(STEPS * route * per_fibre - 1e-6)) - 1
    if toll < STEPS * route or limit >= nodes**2:
        return False
    table = np.full((2, nodes, CONTEXTS, nodes + 2 * WIDTH), NEVER, np.int32)
    table[0, 0, :, 0] = 0
    found, uncovered, alive = (np.zeros(n * WIDTH, np.int32) for n in (CONTEXTS, CONTEXTS, 1))
    figures = nodes, route, int(np.ceil(route * limit + 1e-6)), toll
    branches = Branches(*figures, *_rules(), table, found, uncovered, alive, np.zeros(2, bool))
    for _ in range(min(nodes, _MOST_PASSES)):  # Each covers the branches with one more link.
        branches.state[CHANGED] = False
        for sources in range(nodes):
            extend(branches, sources)
            if branches.state[SURPLUS] or clock.expired:
                return False
        if not branches.state[CHANGED]:
            return True
    return nodes <= _MOST_PASSES


@cache
def _rules() -> tuple[Array, Array]:
    links = [_rows(partial(_link_rules, ways=ways)) for ways in range(4)]
    longest = max(map(len, links))
    return _rows(_join_rules), np.array([np.resize(rows, (longest, 5)) for rows in links])


Rule = tuple[Context, Context, int, int, int]
"""The two parts' contexts, the new cliques, and the halves that cover the routes each way."""


def _join_rules(context: Context) -> Iterator[Rule]:
    """Each clique takes the routes from one part to the other, or those back."""
    sending, taking, both = context
    choices = (range(each + 1) for each in (*context, STEPS, STEPS))
    for send, take, turn, new, new_back in product(*choices):
        send_back, take_back = sending - send, taking - take
        one = send + new, take_back + new_back, send_back + take + both
        other = send_back + new_back, take + new, send + take_back + both
        going, coming = send + take + turn, send_back + take_back + both - turn
        if new <= max(0, STEPS - going) and new_back <= max(0, STEPS - coming):
            yield one, other, new + new_back, going + new, coming + new_back


def _link_rules(context: Context, ways: int) -> Iterator[Rule]:
    """A clique that sends takes the routes to the top, and one that takes those from it."""
    up, down = bool(ways & UP), bool(ways & DOWN)
    sending, taking, both = context
    for going, coming in product(range(sending, STEPS + 1), range(taking, STEPS + 1)):
        inside = going * up, coming * down, both * up * down
        yield inside, (0, 0, 0), going - sending + coming - taking, going, coming


def _rows(rules: Callable[[Context], Iterator[Rule]]) -> Array:
    """Without the rules that another is as good as in every way."""
    rows, halves, digits = [], range(STEPS + 1), (STEPS + 1) ** np.arange(2, -1, -1)
    for number, context in enumerate(product(halves, halves, halves)):
        merits = np.array(
            [(*one, *other, -new, *cover) for one, other, new, *cover in rules(context)]
        )
        merits = np.unique(merits.clip(max=STEPS), axis=0)
        for rule in merits[(merits[:, None] <= merits).all(axis=2).sum(axis=1) == 1]:
            parts = rule[:3] @ digits, rule[3:6] @ digits
            rows.append((number, *parts, -rule[6], (STEPS - rule[7:]) @ digits[1:]))
    return np.array(rows, np.int64)
