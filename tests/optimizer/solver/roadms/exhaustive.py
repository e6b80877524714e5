"""Exhaustive search with ROADM nodes. It shares no code with the product.

A design's routes decide the least wiring that carries them, and that wiring floods least. So it
tries every choice of sites and routes.
"""

from functools import cache
from itertools import combinations, pairwise, product

from optimizer.design import Design, Subnetwork
from tests.optimizer import switched


def routes(problem, wiring):
    """For each request, the ways that the wiring allows within the reach."""
    reach, network = problem.reach_km or float("inf"), problem.network
    usable = [
        way
        for way in switched.ways(wiring)
        if switched.is_wired(wiring, way) and switched.km(network, way) <= reach
    ]
    return [
        [way for way in usable if (way[0].tail, way[-1].head) == (demand.source, demand.target)]
        for demand in problem.demands
        for _ in range(demand.count)
    ]


def colours(wiring, options, most):
    """The fewest wavelengths, if that is below `most`, and else `most`."""
    clean = cache(lambda sharing: switched.is_clean(wiring, sharing))

    def fits(waiting, classes):
        if not waiting:
            return True
        return any(
            clean((*sharing, way))
            and fits(waiting[1:], [*classes[:i], (*sharing, way), *classes[i + 1 :]])
            for way in waiting[0]
            for i, sharing in enumerate(classes)
            if sharing not in classes[:i]
        )

    return next((k for k in range(1, most) if fits(options, [()] * k)), most)


def on_wiring(problem, wiring):
    """The fewest wavelengths on it, or None if it leaves a request with no route."""
    options = routes(problem, wiring)
    found = colours(wiring, options, len(options) + 1)
    return found if found <= len(options) else None


def optimum(problem, count):
    """With the named sites and `count` in all, or None if there is no design."""
    names, named = problem.network.names, problem.named_roadms
    anything = Design((Subnetwork(1, problem.network.fibres),), (), names)
    options = routes(problem, anything)
    best = len(options) + 1
    for others in combinations([n for n in names if n not in named], count - len(named)):
        for ways in product(*options):
            if wiring := least_wiring(ways, (*named, *others)):
                best = colours(wiring, [[way] for way in ways], best)
    return best if best <= len(options) else None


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
