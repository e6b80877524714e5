"""A heavy set of routes of one tree that all clash with one another, found greedily."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, count_bits, has, lowest_bit, words_for
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.grove import NONE, Grove, served

FIRST, LAST, PAIR, DEGREE = range(4)
_LEFT, TAKEN = range(2)


class Cliques(NamedTuple):
    """Sets of the listed routes are rows of bits."""

    routes: Array
    sets: Array
    planes: Array
    """The routes by each binary digit of their requests."""
    downstream: Array
    """For each fibre, the routes that end in its flood."""
    upstream: Array
    """For each fibre, the routes that light it."""
    at_place: Array


def make_cliques(grove: Grove) -> Cliques:
    words, fibres = words_for(len(grove.requests)), len(grove.head)
    return Cliques(
        routes=np.zeros((len(grove.requests) + 1, 4), np.int64),
        sets=np.zeros((2, words), np.int64),
        planes=np.zeros((int(grove.requests.max()).bit_length(), words), np.int64),
        downstream=np.zeros((fibres, words), np.int64),
        upstream=np.zeros((fibres, words), np.int64),
        at_place=np.zeros((len(grove.node), 2), np.int64),
    )


@kernel
def mark_clique(grove: Grove, cliques: Cliques, tree: int, members: Array) -> None:
    """Narrows `members`, a flag for each pair, to a clique of the tree."""
    listed = 0
    for place in range(grove.start[tree], grove.start[tree + 1]):
        for other in range(grove.start[tree], grove.start[tree + 1]):
            pair = served(grove, place, grove.node[other])
            if pair != NONE and members[pair]:
                list_route(grove, cliques, listed, place, grove.node[other])
                listed += 1
    members[:] = 0
    clique_weight(grove, cliques, tree, listed, 0)
    for i in range(listed):
        members[cliques.routes[i, PAIR]] = has(cliques.sets, TAKEN, i)


@inlined
def list_route(grove: Grove, cliques: Cliques, i: int, place: int, target: int) -> None:
    cliques.routes[i, FIRST] = grove.first[place, target]
    cliques.routes[i, LAST] = grove.last[place, target]
    cliques.routes[i, PAIR] = grove.pair[grove.node[place], target]


@inner
def clique_weight(grove: Grove, cliques: Cliques, tree: int, listed: int, useless: int) -> int:
    """The requests in a clique of the listed routes. It gives up once they cannot exceed
    `useless`."""
    routes, sets, words = cliques.routes, cliques.sets, (listed + 63) >> 6
    left, taken = _prepare(grove, cliques, tree, listed), 0
    while left and taken + left > useless:
        best = 0
        for word in range(words):
            members = sets[_LEFT, word]
            while members:
                i = 64 * word + lowest_bit(members)
                members &= members - 1
                routes[i, DEGREE] = _clashing(cliques, i, words)
                if routes[i, DEGREE] < left:
                    best = max(best, routes[i, DEGREE])
        if taken + best <= useless and best:
            return taken
        # Where routes are many, several near the best go in at once.
        enough, ties = best - (best >> 6), best >> 7
        for word in range(words):
            members = sets[_LEFT, word]
            while members:
                i = 64 * word + lowest_bit(members)
                members &= members - 1
                close = ties >= 0 and routes[i, DEGREE] >= enough
                if (close or routes[i, DEGREE] == left) and has(sets, _LEFT, i):
                    ties -= routes[i, DEGREE] < left
                    taken += grove.requests[routes[i, PAIR]]
                    add(sets, TAKEN, i)
                    for k in range(words):
                        sets[_LEFT, k] &= _clashes(cliques, i, k) & ~sets[TAKEN, k]
        left = 0
        for word in range(words):
            left += _weigh(cliques, word, sets[_LEFT, word])
    return taken


@inlined
def _clashes(cliques: Cliques, i: int, word: int) -> int:
    routes = cliques.routes
    return cliques.downstream[routes[i, FIRST], word] | cliques.upstream[routes[i, LAST], word]


@inlined
def _clashing(cliques: Cliques, i: int, words: int) -> int:
    """The requests left that clash with route i, its own included."""
    requests = 0
    for word in range(words):
        requests += _weigh(cliques, word, _clashes(cliques, i, word) & cliques.sets[_LEFT, word])
    return requests


@inlined
def _weigh(cliques: Cliques, word: int, members: int) -> int:
    requests = 0
    for digit in range(len(cliques.planes)):
        requests += count_bits(members & cliques.planes[digit, word]) << digit
    return requests


@inlined
def _prepare(grove: Grove, cliques: Cliques, tree: int, listed: int) -> int:
    """Fills the sets, and counts the requests of the listed routes."""
    begin, end, requests = grove.start[tree], grove.start[tree + 1], 0
    downstream, upstream, at = cliques.downstream, cliques.upstream, cliques.at_place
    for word in range((listed + 63) >> 6):
        cliques.sets[_LEFT, word] = cliques.sets[TAKEN, word] = 0
        cliques.planes[:, word] = 0
        at[begin, 0] = at[begin, 1] = 0
        for place in range(begin + 1, end):
            at[place, 0] = at[place, 1] = 0
            for fibre in (grove.arrival[place] ^ 0, grove.arrival[place] ^ 1):
                downstream[fibre, word] = upstream[fibre, word] = 0
        for i in range(64 * word, min(listed, 64 * word + 64)):
            count = grove.requests[cliques.routes[i, PAIR]]
            requests += count
            add(cliques.sets, _LEFT, i)
            add(downstream, cliques.routes[i, LAST], i)
            add(upstream, cliques.routes[i, FIRST], i)
            for digit in range(len(cliques.planes)):
                cliques.planes[digit, word] |= (count >> digit & 1) << (i & 63)
        # A place collects what lies beyond its leaving fibres and behind its arriving ones.
        for step in range(begin + 1 - end, end - begin):
            if step:
                leaf = begin + abs(step)
                known, told = (leaf, grove.parent[leaf]) if step < 0 else (grove.parent[leaf], leaf)
                out = grove.arrival[leaf] ^ (step > 0)
                if grove.owner[out] == tree:
                    downstream[out, word] |= at[known, 0] & ~(
                        downstream[out ^ 1, word] * (step > 0)
                    )
                    at[told, 0] |= downstream[out, word]
                if grove.owner[out ^ 1] == tree:
                    upstream[out ^ 1, word] |= at[known, 1] & ~(upstream[out, word] * (step > 0))
                    at[told, 1] |= upstream[out ^ 1, word]
    return requests
