"""The most that any branch of a tree can serve beyond the toll on its fibres.

`docs/bounds.md` has the proof, under "fibre count". A table has an upper bound for each kind of
branch, in each context, by its numbers of sources and targets.
"""

from typing import NamedTuple

from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.lanes import WIDTH, load, pick, spread, store, total

NEVER = -(1 << 29)
STEPS = 2
"""Cliques are counted in halves."""
CONTEXTS = (STEPS + 1) ** 3
SENDING, TAKING = STEPS * (STEPS + 1) ** 2, STEPS * (STEPS + 1)
"""The contexts with one whole clique that sends light up, or takes light from above."""
CONTEXT, ONE, OTHER, CLIQUES, UNCOVERED = range(5)
DOWN, UP = 1, 2


class Branches(NamedTuple):
    nodes: int
    route: int
    """A half of a route's load."""
    clique: int
    """A half of a clique's limit."""
    toll: int
    """Of a fibre."""
    joins: Array
    """Rows with the CONTEXT, those of ONE part and the OTHER, the new CLIQUES, and the halves of
    the routes each way that stay UNCOVERED, as a number of two digits."""
    links: Array
    """Likewise, by the link's fibres. The OTHER part is the node at its top."""
    table: Array
    """By kind (1 if some fibre is hidden from the top), sources, context and targets."""
    found: Array
    """By context, for a block of targets."""
    uncovered: Array
    alive: Array
    """Scratch, like the one before."""
    state: Array
    """Whether the table has CHANGED, and whether a whole tree may have a SURPLUS."""


CHANGED, SURPLUS = range(2)


@kernel
def extend(branches: Branches, sources: int) -> None:
    """Puts each branch with so many sources under a link, and beside each with no more."""
    table = branches.table
    for targets in range(branches.nodes):
        for kind in range(2):
            if table[kind, sources, 0, targets] > NEVER:
                for ways in range(1, 4):
                    _link(branches, kind, sources, targets, ways)
                for other in range(2 * (sources + 1) * (sources + targets > 0)):
                    _join(branches, kind, sources, targets, other & 1, other >> 1)


@inlined
def _link(branches: Branches, kind: int, sources: int, targets: int, ways: int) -> None:
    up, down = (sources + 1) * (ways & UP > 0), (targets + 1) * (ways & DOWN > 0)
    if max(sources, targets) + 1 >= branches.nodes:
        return
    found, toll = branches.found, branches.toll * ((up > 0) + (down > 0))
    found[:] = NEVER
    for context in range(CONTEXTS):
        found[context * WIDTH] = 0
    for row in branches.links[ways]:
        going, coming = divmod(row[UNCOVERED], STEPS + 1)
        value = branches.table[kind, sources, row[ONE], targets] + row[CLIQUES] * branches.clique
        value += branches.route * (going * up + coming * down) - toll
        found[row[CONTEXT] * WIDTH] = max(NEVER, min(found[row[CONTEXT] * WIDTH], value))
    _keep(branches, kind | (up < sources) | (down < targets), up, down)


@inlined
def _join(
    branches: Branches, kind: int, sources: int, targets: int, other_kind: int, others: int
) -> None:
    """With the branches of another kind that have `others` sources, a block at a time."""
    table, found, uncovered = branches.table, branches.found, branches.uncovered
    own, theirs, width = table[kind, sources], table[other_kind, others], table.shape[3]
    limit = STEPS * branches.clique
    room = branches.nodes - max(sources, targets)
    most = min(room, targets + 1) if others == sources else room
    for first in range(others == 0, most * (others < room), WIDTH):
        both = (SENDING + TAKING) * width + first
        alive = spread(0) < load(theirs, both) + spread(own[SENDING + TAKING, targets] + 2 * limit)
        if targets == 0 and others == 0:
            taken = load(theirs, TAKING * width + first)
            alive = alive & (spread(0) < taken + spread(own[SENDING, 0] + limit))
        if total(alive) == 0:
            continue
        store(branches.alive, 0, alive)
        for halves in range((STEPS + 1) ** 2):
            going, coming = divmod(halves, STEPS + 1)
            for lane in range(WIDTH):
                routes = going * sources * (first + lane) + coming * others * targets
                uncovered[halves * WIDTH + lane] = branches.route * routes
        found[:] = -NEVER
        for row in branches.joins:
            value = spread(own[row[ONE], targets] + row[CLIQUES] * branches.clique)
            value = value + load(theirs, row[OTHER] * width + first)
            value = value + load(uncovered, row[UNCOVERED] * WIDTH)
            least = load(found, row[CONTEXT] * WIDTH)
            store(found, row[CONTEXT] * WIDTH, pick(value < least, value, least))
        for lane in range(WIDTH):
            size, other_size = sources + targets, others + first + lane
            if first + lane >= most or not branches.alive[lane]:
                found[(SENDING + TAKING) * WIDTH + lane] = NEVER
            elif found[lane] > 0 and max(size, other_size) <= 2 * min(size, other_size) + 1:
                branches.state[SURPLUS] = True
        _keep(branches, kind | other_kind, sources + others, targets + first)


@inner
def _keep(branches: Branches, kind: int, sources: int, targets: int) -> None:
    """Enters the branches that were `found`, unless a tree would do as well without them."""
    found, zero, limit = branches.found, spread(0), spread(STEPS * branches.clique)
    needed = zero < load(found, (SENDING + TAKING) * WIDTH) + limit + limit
    if sources == 0:
        needed = needed & (zero < load(found, TAKING * WIDTH) + limit)
    if targets == 0:
        branches.alive[:] = -1
        branches.alive[0] = -(found[SENDING * WIDTH] + STEPS * branches.clique > 0)
        needed = needed & load(branches.alive, 0)
    table, news = branches.table[kind, sources], zero
    for context in range(CONTEXTS):
        at, value = context * table.shape[1] + targets, load(found, context * WIDTH)
        value, old = pick(value < zero, value, zero), load(table, at)
        better = needed & (old < value)
        store(table, at, pick(better, value, old))
        news = news | better
    branches.state[CHANGED] |= total(news) != 0
