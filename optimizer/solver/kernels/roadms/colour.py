"""Routes from a pool, and colours: first-fit, and then a search over partial colourings.

Two segments clash when the first fibre of one lights the last fibre of the other. The search
empties the highest colour, and puts each homeless request where it evicts the least weight. It
weighs eight colours at once, in tables of who starts and who ends on each fibre.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, add, below, copy, lowest_bit
from optimizer.solver.kernels.cache import inlined, inner, kernel
from optimizer.solver.kernels.lanes import WIDTH, load, pick, spread, store, total
from optimizer.solver.kernels.roadms.pool import OPTIONS, Pool

ROUTE, COLOUR = range(2)
HOMELESS, COLOURS, NEXT = range(3)
IMMOVABLE, _HEAVIEST = 2047, 120
_SHIFT = 20
"""A table's entry is a request's weight, and below that its number from 1."""
GRAIN = 64
"""What one unit of weight costs, beside tolls and chance."""


class Rivals(NamedTuple):
    """A segment that starts on fibre f has row f, and one that ends there row fibres + f.
    The segments that clash with one in row r are in rows[at[r] : at[r + 1]]."""

    at: Array
    rows: Array
    switched: Array
    """By fibre, whether it ends at a ROADM."""
    duplex: bool
    """Whether each route takes its wavelength both ways."""


class Board(NamedTuple):
    placed: Array
    """ROUTE and COLOUR of each request. The homeless have the colour -1."""
    best: Array
    pair: Array
    partner: Array
    """The other lightpath of its request, which it must share no link with, or -1."""
    weight: Array
    table: Array
    """By row and colour."""
    waiting: Array
    tally: Array
    extra: Array
    """By route, what it costs beside evictions."""
    noise: Array
    found: Array
    costs: Array


def make_board(
    rivals: Rivals,
    placed: Array,
    pair: Array,
    partner: Array,
    kept: Array,
    extra: Array,
    found: Array,
    random: np.random.Generator,
) -> Board:
    colours, weight = int(placed[COLOUR].max()) + 1, np.ones(len(pair), np.int32)
    width, weight[kept] = colours + -colours % WIDTH, IMMOVABLE
    return Board(
        placed=placed,
        best=placed.copy(),
        pair=pair,
        partner=partner,
        weight=weight,
        table=np.zeros((len(rivals.at) - 1, width), np.int32),
        waiting=np.zeros(len(pair), np.int32),
        tally=np.array([0, colours, 0], np.int64),
        extra=extra,
        noise=random.integers(GRAIN // 8, size=width + 1000, dtype=np.int32),
        found=found,
        costs=np.zeros(WIDTH, np.int32),
    )


@inlined
def _own_rows(rivals: Rivals, pool: Pool, route: int, found: Array) -> int:
    count, starts = 0, True
    for hop in range(pool.start[route], pool.start[route + 1]):
        fibre = pool.hops[hop]
        found[count] = fibre
        count += starts
        starts = rivals.switched[fibre] | (hop == pool.start[route + 1] - 1)
        found[count] = rivals.switched.size + fibre
        count += starts
    for i in range(count * rivals.duplex):
        found[count + i] = (found[i] ^ 1) + rivals.switched.size * (1 - 2 * (i & 1))
    return count << rivals.duplex


@inlined
def _is_apart(pool: Pool, placed: Array, partner: int, route: int) -> bool:
    """Whether a route shares no link with that of a lightpath, if there is one."""
    shared = False
    if partner >= 0:
        other = placed[ROUTE, partner]
        for hop in range(pool.start[route], pool.start[route + 1]):
            for its in range(pool.start[other], pool.start[other + 1]):
                shared |= pool.hops[hop] ^ pool.hops[its] < 2
    return not shared


@inner
def rival_rows(rivals: Rivals, pool: Pool, route: int, found: Array) -> tuple[int, int]:
    """Lists the route's own rows and then its rivals', and returns where each list ends."""
    own = count = _own_rows(rivals, pool, route, found)
    for i in range(own):
        for j in range(rivals.at[found[i]], rivals.at[found[i] + 1]):
            found[count] = rivals.rows[j]
            count += 1
    return own, count


@kernel
def first_fit(
    rivals: Rivals,
    pool: Pool,
    pair: Array,
    partner: Array,
    placed: Array,
    order: Array,
    used: Array,
    found: Array,
) -> None:
    """Colours the requests in `order` that have no colour, on their routes, or on others of the
    pool where that spares a new colour. `used` is a set of colours for each row."""
    top = -1
    for colour in placed[COLOUR]:
        top = max(top, colour)
    for request in order:
        route, colour = placed[ROUTE, request], placed[COLOUR, request]
        if colour < 0:
            colour = _lowest_free(rivals, pool, route, used, found)
            for other in pool.options[pair[request]]:
                if colour <= top or other < 0:
                    break
                lower = _lowest_free(rivals, pool, other, used, found)
                if lower <= top and _is_apart(pool, placed, partner[request], other):
                    route, colour = other, lower
        placed[ROUTE, request], placed[COLOUR, request], top = route, colour, max(top, colour)
        for i in range(_own_rows(rivals, pool, route, found)):
            add(used, found[i], colour)


@inner
def _lowest_free(rivals: Rivals, pool: Pool, route: int, used: Array, found: Array) -> int:
    (own, count), word = rival_rows(rivals, pool, route, found), 0
    while True:
        taken = 0
        for i in range(own, count):
            taken |= used[found[i], word]
            if taken == -1:
                break
        if taken != -1:
            return 64 * word + lowest_bit(~taken)
        word += 1


@kernel
def recolour(rivals: Rivals, pool: Pool, board: Board, dice: Array, enough: int, work: int) -> int:
    """Returns the colours of `board.best`, which it takes no lower than `enough`.

    Immovable requests must have colours below `enough`.
    """
    tally, requests = board.tally, board.weight.size
    while work > 0:
        if tally[HOMELESS] == 0:
            if tally[COLOURS] <= enough:
                break
            _empty_highest(rivals, pool, board)
            work -= 60 * requests + board.table.size // 4
        if tally[HOMELESS]:
            request = board.waiting[tally[NEXT]]
            tally[NEXT], tally[HOMELESS] = (tally[NEXT] + 1) % requests, tally[HOMELESS] - 1
            work -= _place(rivals, pool, board, request, dice)
        if tally[HOMELESS] == 0:
            copy(board.best, board.placed)
    return tally[COLOURS] + (tally[HOMELESS] > 0)


@inlined
def _empty_highest(rivals: Rivals, pool: Pool, board: Board) -> None:
    board.tally[COLOURS] -= 1
    board.table[:] = 0
    for request in range(board.weight.size):
        if board.weight[request] < IMMOVABLE:
            board.weight[request] = 1
        if board.placed[COLOUR, request] == board.tally[COLOURS]:
            _wait(board, request)
        else:
            _write(rivals, pool, board, request, board.weight[request] << _SHIFT | request + 1)


@inner
def _write(rivals: Rivals, pool: Pool, board: Board, request: int, entry: int) -> None:
    for i in range(_own_rows(rivals, pool, board.placed[ROUTE, request], board.found[1])):
        board.table[board.found[1, i], board.placed[COLOUR, request]] = entry


@inlined
def _wait(board: Board, request: int) -> None:
    board.placed[COLOUR, request] = -1
    board.waiting[(board.tally[NEXT] + board.tally[HOMELESS]) % board.weight.size] = request
    board.tally[HOMELESS] += 1


@inlined
def _place(rivals: Rivals, pool: Pool, board: Board, request: int, dice: Array) -> int:
    """Returns the work. The last two rivals that were met count once, which is most repeats."""
    table, found, colours, width = (
        board.table,
        board.found[0],
        board.tally[COLOURS],
        board.table.shape[1],
    )
    least, route, colour, work = IMMOVABLE * GRAIN, -1, -1, 300
    none, shift = spread(0), spread(_SHIFT)
    former = board.placed[ROUTE, request]  # It may be no option of the pool.
    for slot in range(OPTIONS + 1):
        option = pool.options[board.pair[request], slot] if slot < OPTIONS else former
        former = -1 if option == former else former
        if option < 0 or board.extra[option] >= least:
            continue
        if not _is_apart(pool, board.placed, board.partner[request], option):
            continue
        own, count = rival_rows(rivals, pool, option, found)
        chance = below(dice, board.noise.size - width)
        work += 2 * count * (2 + colours // WIDTH)
        for block in range(0, colours, WIDTH):
            evicted = last = earlier = none
            for i in range(np.uint64(own), np.uint64(count)):
                entry = load(table, found[i] * width + block)
                new = (entry != none) & (entry != last) & (entry != earlier)
                evicted = evicted + (entry >> shift & new)
                last, earlier = pick(new, entry, last), pick(new, last, earlier)
            costs = (evicted << spread(6)) + load(board.noise, chance + block)
            if total(costs < spread(least - board.extra[option])):
                store(board.costs, 0, costs + spread(board.extra[option]))
                for lane in range(min(WIDTH, colours - block)):
                    if board.costs[lane] < least:
                        least, route, colour = board.costs[lane], option, block + lane
    if route < 0:
        _wait(board, request)
        return work
    own, count = rival_rows(rivals, pool, route, found)
    pushed = False
    for i in range(own, count):
        entry = table[found[i], colour]
        if entry:
            other, pushed = (entry & (1 << _SHIFT) - 1) - 1, True
            _write(rivals, pool, board, other, 0)
            _wait(board, other)
    board.placed[ROUTE, request], board.placed[COLOUR, request] = route, colour
    board.weight[request] += pushed
    _write(rivals, pool, board, request, board.weight[request] << _SHIFT | request + 1)
    if board.weight[request] >= _HEAVIEST:
        _lighten(rivals, pool, board)
    return work


@inner
def _lighten(rivals: Rivals, pool: Pool, board: Board) -> None:
    for request in range(board.weight.size):
        if board.weight[request] < IMMOVABLE:
            board.weight[request] = (board.weight[request] + 1) // 2
            if board.placed[COLOUR, request] >= 0:
                _write(rivals, pool, board, request, board.weight[request] << _SHIFT | request + 1)


@kernel
def pack(
    rivals: Rivals,
    pool: Pool,
    order: Array,
    pair: Array,
    left: Array,
    blocked: Array,
    found: Array,
    chosen: Array,
) -> None:
    """Fills one wavelength with the routes that fit, in order, while their pairs have requests."""
    count = 0
    for route in order:
        clashes = left[pair[route]] == 0
        for i in range(_own_rows(rivals, pool, route, found)):
            clashes |= blocked[found[i]]
        if not clashes:
            own, end = rival_rows(rivals, pool, route, found)
            for i in range(own, end):
                blocked[found[i]] = True
            chosen[count], count = route, count + 1
            left[pair[route]] -= 1
