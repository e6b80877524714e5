"""First-fit routing and colouring of a forest: the score of the search.

A request with first fibre a and last fibre b may take any colour that neither lights b nor ends
a route in the flood of a. Both are sets of colours per fibre, and requests with one first fibre
are placed together, so the work does not grow with the pairs of requests.

The four phases take the requests with one route, hard then easy, and then those with several.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import (
    BLOCK,
    Array,
    add,
    aligned_zeros,
    cover,
    has,
    lowest_bit,
    unite,
    words_for,
)
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.forest import FREE, Forest, adopt, feeds
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.routes import Routes, list_floods, trace

FIRST, LAST, COLOUR = range(3)


class Palette(NamedTuple):
    """Sets of colours, a row for each fibre."""

    lit: Array
    ending: Array
    taken: Array
    """What the open batch of a first fibre may not use."""
    mine: Array
    """What that batch has used."""
    kept: Array
    """FIRST, LAST and COLOUR of each kept lightpath."""
    rank: Array
    """Orders floods of equal size."""
    queue: Array
    last_of: Array
    """For a first fibre and a target with several routes, the last fibre."""
    pending: Array
    upstream: Array
    fallen: Array
    easy: Array
    """For each source, a set of targets."""
    due: Array
    """For each source, the targets of the current phase."""
    placed: Array
    """FIRST, LAST and COLOUR of each request, if it has room for them."""


def make_palette(graph: Graph, kept: Array, requests: int = 0) -> Palette:
    nodes, fibres = len(graph.asked), len(graph.head)
    words = words_for(int(graph.asked.sum()) + kept.shape[1] + 1)
    return Palette(
        lit=aligned_zeros(fibres, words),
        ending=aligned_zeros(fibres, words),
        taken=aligned_zeros(fibres, words),
        mine=aligned_zeros(fibres, words),
        kept=kept,
        rank=np.arange(fibres, dtype=np.uint32),
        queue=np.arange(fibres, dtype=np.uint32),
        last_of=np.zeros((fibres, nodes), np.uint16),
        pending=np.zeros(nodes + fibres, np.uint16),
        upstream=np.zeros(fibres, np.uint32),
        fallen=np.zeros(fibres, np.int64),
        easy=np.zeros_like(graph.wanted),
        due=np.zeros_like(graph.wanted),
        placed=np.zeros((3, requests), np.uint32),
    )


@kernel
def colour_forest(
    graph: Graph, forest: Forest, routes: Routes, palette: Palette, owner: Array
) -> int:
    """Makes `owner` the forest and fills `palette.placed`. Returns the requests with no route."""
    adopt(graph, forest, owner)
    unrouted = trace(graph, forest, routes)
    first_fit(graph, forest, routes, palette, 64 * palette.lit.shape[1] - 1)
    return unrouted


@inner
def first_fit(
    graph: Graph, forest: Forest, routes: Routes, palette: Palette, limit: int
) -> tuple[int, float]:
    """Places the requests that have a route in a traced forest.

    Returns the number of colours and the sum of their squares over the requests; or more than
    `limit` colours, as soon as it needs them.
    """
    words = min(palette.lit.shape[1], (limit // (64 * BLOCK) + 1) * BLOCK)
    limit = min(limit, 64 * words)
    for tree in range(forest.size.size):
        if forest.size[tree]:
            list_floods(graph, forest, routes, tree)
    _sort_by_flood(forest, routes, palette)
    _find_easy(graph, forest, routes, palette)
    top, squares = _place_kept(routes, palette, words), 0.0
    for phase in range(4):
        choice, flip = routes.sole if phase < 2 else routes.shared, (phase & 1) - 1
        for source in range(choice.shape[0]):
            for word in range(choice.shape[1]):
                palette.due[source, word] = choice[source, word] & (
                    palette.easy[source, word] ^ flip
                )
        for i in range(palette.queue.size if phase < 2 else choice.shape[0]):
            if phase < 2:
                high, more = _place_sole(graph, routes, palette, palette.queue[i], words, top)
            else:
                high, more = _place_shared(graph, routes, palette, i, words, top)
            top, squares = max(top, high), squares + more
            if top >= limit:
                return limit + 1, 0.0
    return top + 1, squares


@inlined
def _place_kept(routes: Routes, palette: Palette, words: int) -> int:
    for fibre in range(palette.queue.size):
        for word in range(words):
            palette.lit[fibre, word] = 0
            palette.ending[fibre, word] = 0
    top = -1
    for i in range(palette.kept.shape[1]):
        first, colour = palette.kept[FIRST, i], palette.kept[COLOUR, i]
        top = max(top, colour)
        if colour < 64 * words:
            add(palette.ending, palette.kept[LAST, i], colour)
            for j in range(routes.flood_size[first]):
                add(palette.lit, routes.flood[first, j], colour)
    return top


@inlined
def _place_sole(
    graph: Graph, routes: Routes, palette: Palette, first: int, words: int, highest: int
) -> tuple[int, float]:
    """Places what is due from one first fibre, farthest target first."""
    source, top, squares = graph.head[first ^ 1], -1, 0.0
    if not _is_due(routes, palette, first, source):
        return top, squares
    _open(routes, palette, first, words, highest)
    found = start = 0
    for j in range(routes.flood_size[first] - 1, -1, -1):
        last = routes.flood[first, j]
        palette.pending[found] = last
        target = graph.head[last]
        found += has(palette.due, source, target) & has(routes.beyond, first, target)
    for j in range(found):
        last = palette.pending[j]
        target = graph.head[last]
        while start < words - 1 and palette.taken[first, start] == -1:
            start += 1
        colour = 64 * start
        for k in range(graph.asked[source, target]):
            colour = _lowest_free(palette, first, last, colour >> 6, words)
            if colour == 64 * words:
                return colour, squares
            _take(palette, first, last, colour, graph.first_request[source, target] + k)
            top, squares = max(top, colour), squares + colour * colour
    _close(routes, palette, first, words)
    return top, squares


@inlined
def _place_shared(
    graph: Graph, routes: Routes, palette: Palette, source: int, words: int, highest: int
) -> tuple[int, float]:
    """Places what is due from one source, each request on the route with the lowest colour."""
    options, top, squares = 0, -1, 0.0
    for i in range(graph.at[source], graph.at[source + 1]):
        first = graph.out[i]
        if _is_due(routes, palette, first, source):
            _open(routes, palette, first, words, highest)
            palette.pending[options] = first
            options += 1
            for j in range(routes.flood_size[first]):
                last = routes.flood[first, j]
                palette.last_of[first, graph.head[last]] = last
    for word in range(palette.due.shape[1]):
        targets = palette.due[source, word]
        while targets:
            target, best = 64 * word + lowest_bit(targets), 0
            targets &= targets - 1
            for k in range(graph.asked[source, target]):
                start, best, chosen = best >> 6, 64 * words, 0
                for option in range(options):
                    first = palette.pending[option]
                    if has(routes.beyond, first, target):
                        last = palette.last_of[first, target]
                        colour = _lowest_free(palette, first, last, start, words)
                        chosen = first if colour < best else chosen
                        best = min(best, colour)
                if best == 64 * words:
                    return best, squares
                request = graph.first_request[source, target] + k
                _take(palette, chosen, palette.last_of[chosen, target], best, request)
                top, squares = max(top, best), squares + best * best
    for option in range(options):
        _close(routes, palette, palette.pending[option], words)
    return top, squares


@inlined
def _find_easy(graph: Graph, forest: Forest, routes: Routes, palette: Palette) -> None:
    """A fibre rises if it lights at least as many fibres as light it. A route that starts rising
    and ends falling clashes with nearly all others; a request with any other route is easy."""
    upstream, queue = palette.upstream, palette.queue
    upstream[:] = 1
    for fibre in queue:
        if forest.owner[fibre] == FREE:
            break
        node = graph.head[fibre]
        for i in range(graph.at[node], graph.at[node + 1]):
            upstream[graph.out[i]] += upstream[fibre] * feeds(forest, fibre, graph.out[i])
    palette.easy[:] = 0
    for word in range(palette.easy.shape[1]):
        for place in range(queue.size - 1, -1, -1):
            fibre = queue[place]
            if forest.owner[fibre] == FREE:
                continue
            node, falls = graph.head[fibre], routes.flood_size[fibre] < upstream[fibre]
            fallen = (falls & (node >> 6 == word)) * (1 << (node & 63))
            for i in range(graph.at[node], graph.at[node + 1]):
                fallen |= palette.fallen[graph.out[i]] * feeds(forest, fibre, graph.out[i])
            palette.fallen[fibre] = fallen
            easy = routes.beyond[fibre, word] & (-1 if falls else ~fallen)
            palette.easy[graph.head[fibre ^ 1], word] |= easy


@inlined
def _sort_by_flood(forest: Forest, routes: Routes, palette: Palette) -> None:
    """Biggest first, by insertion: the order of the last forest is nearly right."""
    queue, fibres = palette.queue, palette.queue.size
    for fibre in range(fibres):
        routes.flood_size[fibre] *= forest.owner[fibre] != FREE
    for i in range(1, fibres):
        fibre, j = queue[i], i
        key = routes.flood_size[fibre] * fibres + palette.rank[fibre]
        while j and routes.flood_size[queue[j - 1]] * fibres + palette.rank[queue[j - 1]] < key:
            queue[j] = queue[j - 1]
            j -= 1
        queue[j] = fibre


@inlined
def _is_due(routes: Routes, palette: Palette, first: int, source: int) -> bool:
    common = 0
    for word in range(palette.due.shape[1]):
        common |= routes.beyond[first, word] & palette.due[source, word]
    return (common != 0) & (routes.flood_size[first] > 0)


@inlined
def _open(routes: Routes, palette: Palette, first: int, words: int, highest: int) -> None:
    """`highest` is the highest colour that any route has."""
    width, used = palette.lit.shape[1], min(words, (highest >> 6) + 1)
    for word in range(words):
        palette.taken[first, word] = 0
        palette.mine[first, word] = 0
    for j in range(routes.flood_size[first]):
        unite(palette.taken, first * width, palette.ending, routes.flood[first, j] * width)
    # The first block is most often the only one. The rest go row by row, as the cache likes it.
    for j in range(routes.flood_size[first] * (used > BLOCK)):
        for word in range(BLOCK, used, BLOCK):
            start = routes.flood[first, j] * width + word
            unite(palette.taken, first * width + word, palette.ending, start)


@inlined
def _close(routes: Routes, palette: Palette, first: int, words: int) -> None:
    width = palette.lit.shape[1]
    for word in range(0, words, BLOCK):
        some = 0
        for i in range(BLOCK):
            some |= palette.mine[first, word + i]
        for j in range(routes.flood_size[first] * (some != 0)):
            at = routes.flood[first, j] * width + word
            unite(palette.lit, at, palette.mine, first * width + word)


@inlined
def _lowest_free(palette: Palette, first: int, last: int, start: int, words: int) -> int:
    word, width = max(0, start), palette.lit.shape[1]
    while word < words:
        free = ~(palette.taken[first, word] | palette.lit[last, word])
        if free:
            return 64 * word + lowest_bit(free)
        word += 1
        while word % BLOCK == 0 and word < words:
            if not cover(palette.taken, first * width + word, palette.lit, last * width + word):
                break
            word += BLOCK
    return 64 * words


@inlined
def _take(palette: Palette, first: int, last: int, colour: int, request: int) -> None:
    add(palette.taken, first, colour)
    add(palette.mine, first, colour)
    add(palette.ending, last, colour)
    if palette.placed.size:
        palette.placed[FIRST, request] = first
        palette.placed[LAST, request] = last
        palette.placed[COLOUR, request] = colour
