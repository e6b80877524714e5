"""Exhaustive search with ROADM nodes. It shares no code with the product.

A design's routes decide the least wiring that carries them, and that wiring floods least. So it
tries every choice of sites and routes.
"""

from functools import cache
from itertools import combinations, pairwise, product

from optimizer.design import Design, Subnetwork
from tests.optimizer import switched

NONE = 99


def services(problem, wiring):
    """For each request, its choices within the reach. A choice has one or two lightpaths, and each
    is the ways that share its wavelength: under duplex two, for a request and its partner."""
    reach, network = problem.reach_km or float("inf"), problem.network
    usable = [
        way
        for way in switched.ways(wiring)
        if switched.is_wired(wiring, way) and switched.km(network, way) <= reach
    ]
    found = []
    for demand in problem.demands:
        own = [(w,) for w in usable if (w[0].tail, w[-1].head) == (demand.source, demand.target)]
        if problem.duplex:
            own = [(way, back(way)) for (way,) in own if back(way) in usable]
        pairs = [two for two in combinations(own, 2) if links(two[0]).isdisjoint(links(two[1]))]
        if not problem.duplex or demand.source < demand.target:
            found += [(pairs if problem.protect else []) + [(one,) for one in own]] * demand.count
    return found


def back(way):
    return tuple(fibre._replace(tail=fibre.head, head=fibre.tail) for fibre in reversed(way))


def links(lightpath):
    return {fibre.link for fibre in lightpath[0]}


def colours(wiring, options, most):
    """The fewest wavelengths for one of each lightpath's options, if that is below `most`."""
    clean = cache(lambda sharing: switched.is_clean(wiring, sharing))

    def fits(waiting, classes):
        if not waiting:
            return True
        return any(
            clean(sharing + ways)
            and fits(waiting[1:], [*classes[:i], sharing + ways, *classes[i + 1 :]])
            for ways in waiting[0]
            for i, sharing in enumerate(classes)
            if sharing not in classes[:i]
        )

    return next((k for k in range(1, min(most, len(options) + 1)) if fits(options, [()] * k)), NONE)


def on_wiring(problem, wiring):
    """The fewest wavelengths on it with no backups, or None if a request has no route."""
    options = [[choice[0] for choice in each] for each in services(problem, wiring)]
    found = colours(wiring, options, NONE)
    return found if found < NONE else None


def optimum(problem, count):
    """With the named sites and `count` in all, or None if there is no design."""
    return next(iter(optima(problem, count).values()), None)


def optima(problem, count, allows=lambda wiring, ways: True):
    """The fewest wavelengths for each number of backups that a design can have, most first."""
    names, named, best = problem.network.names, problem.named_roadms, {}
    anything = Design((Subnetwork(1, problem.network.fibres),), (), names)
    options = services(problem, anything)
    for others in combinations([n for n in names if n not in named], count - len(named)):
        for choices in product(*options):
            paths = [path for choice in choices for path in choice]
            backups = (len(paths) - len(choices)) * (1 + problem.duplex)
            ways = [way for path in paths for way in path]
            if (wiring := least_wiring(ways, (*named, *others))) and allows(wiring, ways):
                most = best.get(backups, NONE)
                best[backups] = min(most, colours(wiring, [[path] for path in paths], most))
    return {backups: best[backups] for backups in sorted(best)[::-1] if best[backups] < NONE}


def least_wiring(ways, roadms):
    group = {fibre: frozenset([fibre]) for way in ways for fibre in way}
    for one, other in (turn for way in ways for turn in pairwise(way)):
        if one.head not in roadms:
            joined = group[one] | group[other]
            group |= dict.fromkeys(joined, joined)
    trees = [tuple(each) for each in set(group.values())]
    if all(switched.is_tree(each, roadms) for each in trees):
        return Design(tuple(Subnetwork(*each) for each in enumerate(trees, 1)), (), roadms)
    return None
