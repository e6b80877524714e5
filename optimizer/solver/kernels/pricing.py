"""The exact pricer for a given tree: the heaviest set of routes that can share one wavelength.

It is a dynamic programme from the leaves up. A branch meets the rest of its tree through one link.
The fibre up that link is DARK, or LOOSE (it may carry any waste), or carries a route from a given
source. The fibre down is CLEAN (nothing above lights it), or LIT, or carries a route to a given
target. A table holds the best weight inside the branch for each such pair of states. Nodes are
numbered in preorder from 2, so every branch has a square block of one shared table, beside the
two rows and columns of the other states. The time is cubic in the nodes.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.grove import NONE, Grove, served

DARK, LOOSE = 0, 1
CLEAN, LIT = 0, 1
_ROOT = 2
_NEVER = -(1 << 60)


class Pricer(NamedTuple):
    place: Array
    """The grove's place for each number."""
    number: Array
    size: Array
    weight: Array
    """By the numbers of source and target; 0 where the tree has no route."""
    table: Array
    corner: Array
    """Each branch's own copy of the four entries with no open route."""
    halves: Array
    dropped: Array
    """By branch and state down, the source of the route that ends at the parent; or LOOSE."""
    added: Array
    """By branch and state up, the target of the route that starts at the parent; or CLEAN."""
    joint: Array
    """By node, its best use when LOOSE and CLEAN: two children with their states, and the
    states of all the others."""
    state: Array
    chosen: Array
    """The pairs of the heaviest set, ended by NONE."""


def make_pricer(nodes: int) -> Pricer:
    side = nodes + _ROOT
    return Pricer(
        place=np.zeros(side, np.int32),
        number=np.zeros((2, nodes), np.int32),
        size=np.zeros(side, np.int32),
        weight=np.zeros((side, side), np.int64),
        table=np.zeros((side, side), np.int64),
        corner=np.zeros((side, 2, 2), np.int64),
        halves=np.zeros((2, side, side), np.int64),
        dropped=np.zeros((side, side), np.int32),
        added=np.zeros((side, side), np.int32),
        joint=np.zeros((side, 8), np.int32),
        state=np.zeros((side, 2), np.int32),
        chosen=np.zeros(2 * side, np.int32),
    )


@kernel
def price(grove: Grove, pricer: Pricer, tree: int, weights: Array, columns: Array) -> int:
    """The most weight on one wavelength of the tree. `weights` are by pair, and not negative.

    The first row of `columns` takes that set. Each further row takes the heaviest set once the
    pairs of earlier rows have lost most of their weight, which this changes in place.
    """
    most = 0
    for row in range(len(columns)):
        most = max(most, heaviest(grove, pricer, tree, weights))
        for i in range(recover(grove, pricer, tree)):
            columns[row, i] = pricer.chosen[i]
            weights[pricer.chosen[i]] -= weights[pricer.chosen[i]] >> 1
    return most


@inner
def heaviest(grove: Grove, pricer: Pricer, tree: int, weights: Array) -> int:
    end = _number(grove, pricer, tree)
    for s in range(_ROOT, end):
        for t in range(_ROOT, end):
            pair = served(grove, pricer.place[s], grove.node[pricer.place[t]])
            pricer.weight[s, t] = 0 if pair == NONE else weights[pair]
            pricer.table[s, t] = _NEVER
    for v in range(end - 1, _ROOT, -1):
        _gather(pricer, v)
        place = pricer.place[v]
        parent = pricer.number[0, grove.parent[place] - grove.start[tree]]
        down, up = grove.owner[grove.arrival[place]], grove.owner[grove.arrival[place] ^ 1]
        _cross_link(pricer, v, parent, down == tree, up == tree)
    _gather(pricer, _ROOT)
    return pricer.corner[_ROOT, LOOSE, CLEAN]


@inlined
def _number(grove: Grove, pricer: Pricer, tree: int) -> int:
    start, nodes = grove.start[tree], grove.start[tree + 1] - grove.start[tree]
    number = pricer.number
    number[1, :nodes] = 1
    for i in range(nodes - 1, 0, -1):
        number[1, grove.parent[start + i] - start] += number[1, i]
    for i in range(nodes):
        size, v = number[1, i], _ROOT
        if i:
            parent = grove.parent[start + i] - start
            v = number[1, parent]
            number[1, parent] += size
        number[0, i], number[1, i] = v, v + 1
        pricer.place[v], pricer.size[v] = start + i, size
    return _ROOT + nodes


@inlined
def _state(branch: int, i: int) -> int:
    """The i-th state of a fibre on the branch's link."""
    return i if i < 2 else branch + i - 2


@inlined
def _load_corner(pricer: Pricer, v: int) -> None:
    for up in range(2):
        for down in range(2):
            pricer.table[up, down] = pricer.corner[v, up, down]


@inlined
def _gather(pricer: Pricer, v: int) -> None:
    """The table of node v from those of its children."""
    table, corner, size, end = pricer.table, pricer.corner, pricer.size, v + pricer.size[v]
    quiet = shielded = flooded = 0
    x = v + 1
    while x < end:
        quiet += corner[x, DARK, CLEAN]
        shielded += corner[x, DARK, LIT]
        flooded += corner[x, LOOSE, LIT]
        x += size[x]
    best, rest = max(quiet, flooded), DARK if quiet > flooded else LOOSE
    pricer.joint[v, :6] = NONE
    pricer.joint[v, 6:] = rest
    x = v + 1
    while x < end:
        others = shielded - corner[x, DARK, LIT]
        if others + corner[x, LOOSE, CLEAN] > best:
            best = others + corner[x, LOOSE, CLEAN]
            _note(pricer, v, 0, x, LOOSE, CLEAN)
            _note(pricer, v, 3, NONE, DARK, LIT)
        y = x + size[x]
        while y < end:
            both = others - corner[y, DARK, LIT]
            best = both + _join(pricer, v, x, y, best - both)
            y += size[y]
        # A route through v needs every other child dark, and lights them all.
        for s in range(x, x + size[x]):
            for state in range(2):
                table[s, state] += others
                table[state, s] += others
            for t in range(x, x + size[x]):
                table[s, t] += others
            table[v, s], table[s, v] = table[DARK, s], table[s, LIT]
        x += size[x]
    table[v, v] = table[v, LIT] = table[DARK, v] = corner[v, DARK, LIT] = shielded
    table[v, CLEAN] = corner[v, DARK, CLEAN] = quiet
    table[LOOSE, v] = corner[v, LOOSE, LIT] = flooded
    corner[v, LOOSE, CLEAN] = best


@inlined
def _note(pricer: Pricer, v: int, at: int, child: int, up: int, down: int) -> None:
    joint = pricer.joint
    joint[v, at], joint[v, at + 1], joint[v, at + 2] = child, up, down
    joint[v, 6], joint[v, 7] = DARK, LIT


@inlined
def _join(pricer: Pricer, v: int, x: int, y: int, best: int) -> int:
    """Beats `best` if it can, with two children of v that light only each other's routes."""
    halves, size = pricer.halves, pricer.size
    for side in range(2):
        one, other = (y, x) if side else (x, y)
        _load_corner(pricer, one)
        for i in range(size[one] + 2):
            down = _state(one, i)
            halves[side, i, CLEAN] = pricer.table[DARK, down]
            halves[side, i, LIT] = pricer.table[LOOSE, down]
            halves[side, i, 2 : size[other] + 2] = _NEVER
            for s in range(one, one + size[one]):
                inside = pricer.table[s, down]
                if inside >= 0:
                    for j in range(size[other]):
                        more = inside + pricer.weight[s, other + j]
                        halves[side, i, j + 2] = max(halves[side, i, j + 2], more)
    down_x = down_y = NONE
    for i in range(size[x] + 2):
        for j in range(size[y] + 2):
            if halves[0, i, j] + halves[1, j, i] > best:
                best, down_x, down_y = halves[0, i, j] + halves[1, j, i], _state(x, i), _state(y, j)
    if down_x != NONE:
        _note(pricer, v, 0, x, _feeder(pricer, x, down_x, down_y), down_x)
        _note(pricer, v, 3, y, _feeder(pricer, y, down_y, down_x), down_y)
    return best


@inlined
def _feeder(pricer: Pricer, x: int, down: int, onward: int) -> int:
    """The best state up from x, given its state down and that of the fibre which it feeds."""
    if onward < 2:
        return DARK if onward == CLEAN else LOOSE
    best, source = _NEVER, x
    for s in range(x, x + pricer.size[x]):
        if pricer.table[s, down] + pricer.weight[s, onward] > best:
            best, source = pricer.table[s, down] + pricer.weight[s, onward], s
    return source


@inlined
def _cross_link(pricer: Pricer, v: int, parent: int, has_down: bool, has_up: bool) -> None:
    """Lets routes start and end at the parent. A missing fibre passes no light."""
    table, size = pricer.table, pricer.size[v]
    _load_corner(pricer, v)
    for i in range(size + 2):
        up, target = _state(v, i), CLEAN
        for t in range(v, v + size):
            if table[up, t] + pricer.weight[parent, t] > table[up, CLEAN]:
                table[up, CLEAN], target = table[up, t] + pricer.weight[parent, t], t
        pricer.added[v, up] = target
        if not has_down:
            table[up, LIT] = table[up, CLEAN]
    for i in range(size + 2):
        down, source = _state(v, i), LOOSE
        for s in range(v, v + size):
            if table[s, down] + pricer.weight[s, parent] > table[LOOSE, down]:
                table[LOOSE, down], source = table[s, down] + pricer.weight[s, parent], s
        pricer.dropped[v, down] = source
        if not has_up:
            table[DARK, down] = table[LOOSE, down]
    for up in range(2):
        for down in range(2):
            pricer.corner[v, up, down] = table[up, down]


@inner
def recover(grove: Grove, pricer: Pricer, tree: int) -> int:
    """Fills `chosen` after `heaviest`, and counts its pairs."""
    found, state = 0, pricer.state
    for v in range(_ROOT, _ROOT + pricer.size[_ROOT]):
        up, down, place = LOOSE, CLEAN, pricer.place[v]
        if v != _ROOT:
            up, down = state[v, 0], state[v, 1]
            parent = pricer.number[0, grove.parent[place] - grove.start[tree]]
            if up == LOOSE or (up == DARK and grove.owner[grove.arrival[place] ^ 1] != tree):
                up = pricer.dropped[v, down]
                found = _choose(grove, pricer, up, parent, found)
            if down == CLEAN or (down == LIT and grove.owner[grove.arrival[place]] != tree):
                down = pricer.added[v, up]
                found = _choose(grove, pricer, parent, down, found)
        up, down, joint = DARK if up == v else up, LIT if down == v else down, pricer.joint[v]
        x = v + 1
        while x < v + pricer.size[v]:
            sends, takes = x <= up < x + pricer.size[x], x <= down < x + pricer.size[x]
            if up == LOOSE and down == CLEAN:
                at = 1 if x == joint[0] else 4 if x == joint[3] else 6
                state[x, 0], state[x, 1] = joint[at], joint[at + 1]
            elif sends or takes or (up < 2 and down < 2):
                state[x, 0], state[x, 1] = up, down
            else:
                state[x, 0], state[x, 1] = DARK, LIT
            x += pricer.size[x]
        if up == LOOSE and down == CLEAN and joint[3] != NONE:
            found = _choose(grove, pricer, joint[1], joint[5], found)
            found = _choose(grove, pricer, joint[4], joint[2], found)
    pricer.chosen[found] = NONE
    return found


@inner
def _choose(grove: Grove, pricer: Pricer, s: int, t: int, found: int) -> int:
    if s < _ROOT or t < _ROOT or pricer.weight[s, t] == 0:
        return found
    pricer.chosen[found] = grove.pair[grove.node[pricer.place[s]], grove.node[pricer.place[t]]]
    return found + 1
