"""The fewest colours with which a tree of one shape could carry a load, whichever fibres it has."""

from optimizer.solver.kernels.bits import Array, has
from optimizer.solver.kernels.cache import inlined, kernel
from optimizer.solver.kernels.clique import TAKEN, Cliques, clique_weight, list_route
from optimizer.solver.kernels.grove import BOTH, DOWN, NONE, UP, Grove, grow, prune, sow
from optimizer.solver.kernels.weighing import Scales, falls_short

PARENT, FIBRE, _WAYS, _ROUTES = range(4)


@kernel
def fewest_colours(
    grove: Grove,
    cliques: Cliques,
    scales: Scales,
    leaves: Array,
    sizes: Array,
    most: int,
    load: int,
    best: int,
) -> int:
    """A lower bound, or `best` if that is lower. A route carries at most `most` requests.

    Row i of `leaves` has the PARENT and FIBRE of node i + 1; `sizes` is scratch space.
    """
    sow(grove, 0, 0)
    i, last = 0, len(leaves) - 1
    leaves[0, _WAYS], leaves[0, _ROUTES] = BOTH + 1, 0
    while i >= 0:
        if leaves[i, _WAYS] <= BOTH:
            prune(grove, 0)
        leaves[i, _WAYS] -= 1
        # A tree's mirror image carries as much.
        if leaves[i, _WAYS] == UP and leaves[i, _ROUTES] == i * (i + 1):
            leaves[i, _WAYS] = DOWN
        if leaves[i, _WAYS] == 0:
            i -= 1
            continue
        grow(grove, 0, leaves[i, PARENT], leaves[i, FIBRE], leaves[i, _WAYS])
        routes = leaves[i, _ROUTES]
        for node in range(i + 1):
            routes += (grove.first[node, i + 1] != NONE) + (grove.first[i + 1, node] != NONE)
        if most * (routes + (last + 1) * (last + 2) - (i + 1) * (i + 2)) < load:
            continue
        if i == last:
            least = _fewest_for_tree(grove, cliques, sizes, most, load, best)
            while least < best and not falls_short(grove, scales, most, load, best - 1):
                best -= 1
        else:
            i += 1
            leaves[i, _WAYS], leaves[i, _ROUTES] = BOTH + 1, routes
    return best


@inlined
def _fewest_for_tree(
    grove: Grove, cliques: Cliques, sizes: Array, most: int, load: int, best: int
) -> int:
    """Splits the routes into cliques. Each carries at most one request for each colour."""
    listed = found = carried = 0
    for source in range(grove.start[1]):
        for target in range(grove.start[1]):
            if grove.first[source, target] != NONE:
                list_route(grove, cliques, listed, source, target)
                listed += 1
    while listed:
        if carried + most * listed < load:
            return best
        sizes[found] = most * clique_weight(grove, cliques, 0, listed, 0)
        carried, found, left = carried + min(best - 1, sizes[found]), found + 1, 0
        for route in range(listed):
            if not has(cliques.sets, TAKEN, route):
                for column in range(cliques.routes.shape[1]):
                    cliques.routes[left, column] = cliques.routes[route, column]
                left += 1
        listed = left
    while carried >= load:
        best, carried = best - 1, 0
        for clique in range(found):
            carried += min(best - 1, sizes[clique])
    return best
