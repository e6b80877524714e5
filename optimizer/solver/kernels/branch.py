"""A depth-first search through all designs' trees, which can pause after any node.

Trees grow one after another, a link at a time. `docs/bounds.md` proves each rule that cuts the
search short. Sets of nodes are single words.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array, as_bits, count_bits, lowest_bit
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.clique import Cliques, clique_weight, list_route
from optimizer.solver.kernels.forest import FREE
from optimizer.solver.kernels.graph import as_planes
from optimizer.solver.kernels.grove import BOTH, DOWN, NONE, UP, Grove, grow, prune, sow
from optimizer.solver.kernels.outlook import (
    LATER,
    MIGHT,
    bar_returns,
    foresee,
    is_open,
    make_reaches,
    note_routes,
)
from optimizer.solver.kernels.weighing import Scales, make_scales, outweighs

MOST_NODES = 64
PAUSED, LEAF, EXHAUSTED = range(3)
TREE, DEPTH, RISING, NODES = range(4)
"""NODES also counts cliques and weighing, by the nodes that would take as long."""
_FIBRE, _PARENT, _WAYS, _MIRRORED = range(4)
_ONCE, _TWICE, _ROUTED = range(3)
_UNTRIED, _BANNED = BOTH + 1, 0
_CLOSE, _CUT = -1, -2
_SPLIT_DEPTH = 9


class Branching(NamedTuple):
    built: int
    trees: int
    mirrored: bool
    """Whether reversing every fibre of a design gives another design."""
    split: Array
    """A depth, a number of parts, and the part of the nodes at that depth that it searches."""
    rank: Array
    """Of each link: those with few neighbours come first."""
    wanted: Array
    planes: Array
    cursor: Array
    path: Array
    """The decision at each depth."""
    banned: Array
    """By tree and link."""
    cover: Array
    """By tree and source: the targets that earlier trees route _ONCE or more, and _TWICE or more,
    and those that the tree has _ROUTED."""
    gain: Array
    """The requests that a tree routes and no earlier one does."""
    reaches: Array
    choices: Array
    """By node, the links that are open to the growing tree."""
    forced: Array
    """By source, the targets that only one tree will ever route."""
    scales: Scales


def make_branching(instance: Instance, part: int = 0, parts: int = 1) -> Branching:
    nodes, links, trees = instance.nodes, instance.fibres // 2, instance.trees
    asked = np.zeros((nodes, nodes), np.int64)
    asked[tuple(zip(*instance.pairs, strict=True))] = instance.counts
    degree = np.bincount(instance.head)[instance.head]
    return Branching(
        built=len(instance.built),
        trees=trees,
        mirrored=not instance.built and bool((asked == asked.T).all()),
        split=np.array([_SPLIT_DEPTH, parts, part]),
        rank=np.argsort(np.argsort(degree[::2] + degree[1::2], kind="stable")),
        wanted=as_bits(asked > 0)[:, 0].copy(),
        planes=as_planes(asked)[:, :, 0].copy(),
        cursor=np.zeros(4, np.int64),
        path=np.zeros(((trees + 1) * (links + 1) + 1, 4), np.int32),
        banned=np.zeros((trees + 1, links), np.uint8),
        cover=np.zeros((trees + 1, 3, nodes), np.int64),
        gain=np.zeros(trees + 1, np.int64),
        reaches=make_reaches(nodes),
        choices=np.zeros(nodes, np.int32),
        forced=np.zeros(nodes, np.int64),
        scales=make_scales(instance),
    )


def untouched_levels(state: Branching) -> int:
    """How many decisions from the root on are still at their first option."""
    ways = state.path[: state.cursor[DEPTH], _WAYS]
    return int(np.cumprod(ways >= BOTH).sum())


@kernel
def branch(grove: Grove, cliques: Cliques, state: Branching, colours: int, until: int) -> int:
    """Goes on to the next complete set of trees that it cannot bar from `colours` wavelengths.
    It pauses when it has visited `until` nodes in all. There must be room for a new tree."""
    cursor = state.cursor
    while cursor[TREE] < state.built:
        first, routed = grove.start[cursor[TREE]], state.cover[cursor[TREE], _ROUTED]
        for leaf in range(first, grove.start[cursor[TREE] + 1]):
            note_routes(grove, routed, first, leaf)
        _close(grove, state, cursor[TREE])
    while cursor[NODES] < until:
        if cursor[RISING]:
            if cursor[DEPTH] == 0:
                return EXHAUSTED
            cursor[RISING] = not _try_next(grove, state)
            continue
        cursor[NODES] += 1
        tree = cursor[TREE]
        fibre = _judge(grove, cliques, state, tree, colours) if _is_mine(state) else _CUT
        cursor[RISING] = fibre != _CLOSE
        if fibre == _CUT:
            continue
        step, above = state.path[cursor[DEPTH]], state.path[max(0, cursor[DEPTH] - 1)]
        even = above[_MIRRORED] and above[_WAYS] != DOWN if cursor[DEPTH] else state.mirrored
        step[_FIBRE], step[_WAYS], step[_MIRRORED] = fibre, _UNTRIED, even
        cursor[DEPTH] += 1
        if fibre == _CLOSE:
            _close(grove, state, tree)
            if tree + 1 == state.trees or not _has_free(grove):
                cursor[RISING] = True
                if not (_can_take_leaf(grove, state) or _is_outweighed(grove, state, colours)):
                    return LEAF
        else:
            step[_PARENT] = NONE
            for place in range(grove.start[tree], grove.start[tree + 1]):
                if grove.node[place] == grove.head[fibre ^ 1]:
                    step[_PARENT] = place
    return PAUSED


@inlined
def _is_mine(state: Branching) -> bool:
    """The decisions alone name a node's part, so parts may cut differently and miss nothing."""
    if state.cursor[DEPTH] != state.split[0]:
        return True
    key = 0
    for depth in range(state.cursor[DEPTH]):
        key = (key * 31_337 + state.path[depth, _WAYS] + 1) % 1_000_003
    return (key >> 3) % state.split[1] == state.split[2]


@inlined
def _try_next(grove: Grove, state: Branching) -> bool:
    """Undoes the last decision, and takes its next option if it has one."""
    cursor = state.cursor
    step, tree = state.path[cursor[DEPTH] - 1], cursor[TREE]
    fibre, ways = step[_FIBRE], step[_WAYS]
    if fibre == _CLOSE or ways == _BANNED:
        if fibre == _CLOSE:
            cursor[TREE] -= 1
        else:
            state.banned[tree, fibre >> 1] = False
        cursor[DEPTH] -= 1
        return False
    if ways != _UNTRIED:
        prune(grove, tree)
    free = DOWN * (grove.owner[fibre] == FREE) + UP * (grove.owner[fibre ^ 1] == FREE)
    ways -= 1
    while ways & ~free or (ways == UP and step[_MIRRORED]):
        ways -= 1
    step[_WAYS], parent = ways, step[_PARENT]
    if parent == NONE:
        parent = grove.start[tree]
        sow(grove, tree, grove.head[fibre ^ 1])
    if ways == _BANNED:
        state.banned[tree, fibre >> 1] = True
        grove.start[tree + 1] -= step[_PARENT] == NONE
    else:
        grow(grove, tree, parent, fibre, ways)
    return True


@inner
def _close(grove: Grove, state: Branching, tree: int) -> None:
    old, new = state.cover[tree], state.cover[tree + 1]
    for source in range(state.wanted.size):
        new[_TWICE, source] = old[_TWICE, source] | (old[_ONCE, source] & old[_ROUTED, source])
        new[_ONCE, source] = old[_ONCE, source] | old[_ROUTED, source]
    state.cursor[TREE] = tree + 1
    if tree + 1 >= state.built:
        grove.start[tree + 2] = grove.start[tree + 1]


@inlined
def _judge(grove: Grove, cliques: Cliques, state: Branching, tree: int, colours: int) -> int:
    """The fibre to decide next; or _CLOSE if the tree is complete; or _CUT."""
    cover, reaches, inside = state.cover[tree], state.reaches, 0
    if grove.start[tree + 1] > grove.start[tree]:
        inside = note_routes(grove, cover[_ROUTED], grove.start[tree], grove.start[tree + 1] - 1)
    else:
        cover[_ROUTED, :] = 0
    foresee(grove, reaches, cover[_ROUTED], state.banned[tree], inside, tree + 1 == state.trees)
    if tree + 2 == state.trees:
        bar_returns(reaches, state.wanted, cover[_ONCE])
    needed = gained = most = lost = 0
    for source in range(state.wanted.size):
        need = state.wanted[source] & ~cover[_ONCE, source]
        lost |= need & ~(reaches[MIGHT, source] | reaches[LATER, source])
    if lost:
        return _CUT
    for source in range(state.wanted.size):
        need = state.wanted[source] & ~cover[_ONCE, source]
        needed += _weigh(state, source, need)
        gained += _weigh(state, source, need & cover[_ROUTED, source])
        most += _weigh(state, source, need & reaches[MIGHT, source])
    state.gain[tree] = gained
    if most * (state.trees - tree) < needed:
        return _CUT
    if tree > state.built and gained > state.gain[tree - 1]:
        return _CUT
    _count_choices(grove, state, tree, inside)
    if tree + 1 == state.trees and _misses_leaf(grove, state, tree, inside):
        return _CUT
    for each in range(tree, -1, -1):
        if _has_large_clique(grove, cliques, state, tree, each, colours):
            return _CUT
    fibre = _next_fibre(grove, state, tree, inside)
    if fibre == _CLOSE and tree > state.built and gained == state.gain[tree - 1]:
        roots = grove.arrival[grove.start[tree - 1] + 1], grove.arrival[grove.start[tree] + 1]
        return _CUT if state.rank[roots[0] >> 1] > state.rank[roots[1] >> 1] else _CLOSE
    return fibre


@inlined
def _count_choices(grove: Grove, state: Branching, tree: int, inside: int) -> None:
    state.choices[:] = 0
    for fibre in range(grove.owner.size):
        usable = is_open(grove, state.banned[tree], inside, fibre >> 1)
        usable &= grove.owner[fibre] == FREE
        state.choices[grove.head[fibre]] += usable
        state.choices[grove.head[fibre ^ 1]] += usable


@inlined
def _weigh(state: Branching, source: int, targets: int) -> int:
    requests = 0
    for digit in range(len(state.planes)):
        requests += count_bits(state.planes[digit, source] & targets) << digit
    return requests


@inlined
def _has_large_clique(
    grove: Grove, cliques: Cliques, state: Branching, growing: int, tree: int, colours: int
) -> bool:
    """Among the routes of `tree` whose requests will never have another."""
    cover, reaches, forced, requests = state.cover[growing], state.reaches, state.forced, 0
    for place in range(grove.start[tree], grove.start[tree + 1]):
        source = grove.node[place]
        others = cover[_ONCE, source]
        if tree != growing:
            others = cover[_TWICE, source] | reaches[MIGHT, source]
        others |= reaches[LATER, source]
        forced[source] = state.cover[tree, _ROUTED, source] & state.wanted[source] & ~others
        requests += _weigh(state, source, forced[source])
    if requests <= colours:
        return False
    listed = 0
    for place in range(grove.start[tree], grove.start[tree + 1]):
        source = grove.node[place]
        targets = forced[source]
        while targets:
            target, targets = lowest_bit(targets), targets & targets - 1
            list_route(grove, cliques, listed, place, target)
            listed += 1
            if target < source and forced[target] >> source & 1:  # These two never clash.
                there, back = grove.pair[source, target], grove.pair[target, source]
                requests -= min(grove.requests[there], grove.requests[back])
    state.cursor[NODES] += (requests > colours) * listed * listed >> 11
    return requests > colours and clique_weight(grove, cliques, tree, listed, colours) > colours


@inlined
def _is_outweighed(grove: Grove, state: Branching, colours: int) -> bool:
    proven, rounds = outweighs(grove, state.scales, state.cursor[TREE], colours)
    state.cursor[NODES] += rounds * state.wanted.size // 4
    return proven


@inlined
def _next_fibre(grove: Grove, state: Branching, tree: int, inside: int) -> int:
    """Between the nodes with the fewest choices. A tree begins with its link of lowest rank."""
    chosen, least = _CLOSE if inside else _CUT, 1 << 60
    for fibre in range(grove.owner.size):
        head, tail = grove.head[fibre], grove.head[fibre ^ 1]
        free = grove.owner[fibre] == FREE or grove.owner[fibre ^ 1] == FREE
        outward = inside == 0 or inside >> tail & ~inside >> head & 1
        if free and outward and not state.banned[tree, fibre >> 1]:
            choices = np.int64(state.choices[head] + state.choices[tail]) if inside else 0
            if (choices << 32) + state.rank[fibre >> 1] < least:
                chosen, least = fibre, (choices << 32) + state.rank[fibre >> 1]
    return chosen


@inlined
def _misses_leaf(grove: Grove, state: Branching, tree: int, inside: int) -> bool:
    """Whether the last tree has passed over a free fibre to a node that it can no longer reach."""
    for fibre in range(grove.owner.size):
        if grove.owner[fibre] == FREE:
            for out in (fibre ^ 0, fibre ^ 1):
                head = grove.head[out]
                if inside >> grove.head[out ^ 1] & ~inside >> head & 1 and not state.choices[head]:
                    return True
    return False


@inlined
def _has_free(grove: Grove) -> bool:
    free = False
    for owner in grove.owner:
        free |= owner == FREE
    return free


@inlined
def _can_take_leaf(grove: Grove, state: Branching) -> bool:
    """Whether a free fibre could be added at a leaf of a new tree, which never does harm."""
    for tree in range(state.built, state.cursor[TREE]):
        inside = forks = 0
        for fibre in range(0, grove.owner.size, 2):
            if grove.owner[fibre] == tree or grove.owner[fibre + 1] == tree:
                ends = 1 << grove.head[fibre] | 1 << grove.head[fibre + 1]
                forks |= inside & ends
                inside |= ends
        for fibre in range(grove.owner.size):
            ends = 1 << grove.head[fibre] | 1 << grove.head[fibre ^ 1]
            if grove.owner[fibre] == FREE:
                if grove.owner[fibre ^ 1] == tree and ends & ~forks:
                    return True
                if count_bits(ends & inside) == 1:
                    return True
    return False
