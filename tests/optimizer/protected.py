"""Small designs with backups."""

import random
from dataclasses import replace

from optimizer.demands import Demand
from optimizer.design import Design
from optimizer.problem import Problem
from tests.optimizer.cases import demands, network, tree
from tests.optimizer.switched import along, drawn, is_clean, is_wired, km, through, ways


def serves(route, wavelength, request, role="working", subnetwork=1):
    return replace(through(route, wavelength, subnetwork), request=request, role=role)


# The horseshoe H-A-B-K between two hubs, and the spur K-S. Only A and H have backups.
HORSESHOE = network("AH AB BK HK KS")
WIRING = (tree(1, "HA AH AB BA BK KB"), tree(2, "HK KH"), tree(3, "KS SK"))
PROTECTED = Design(
    WIRING,
    (
        *(serves("AH", 1, 1), serves("ABKH", 2, 1, "backup")),
        *(serves("HA", 1, 2), serves("HKBA", 2, 2, "backup", 2)),
        *(serves("BK", 3, 3), serves("KB", 3, 4)),
        *(serves("SKH", 1, 5, subnetwork=3), serves("HKS", 1, 6, subnetwork=2)),
    ),
    ("H", "K"),
)
PROBLEM = Problem(HORSESHOE, demands("AH HA BK KB SH HS"), roadms=2, duplex=True, protect=True)

# No ROADM: a triangle in two trees.
TRIANGLE = network("AB BC AC")
PASSIVE = Design(
    (tree(1, "AB"), tree(2, "AC CB")), (serves("AB", 1, 7), serves("ACB", 1, 7, "backup", 2))
)


def changed(design, index, **fields):
    paths = list(design.lightpaths)
    paths[index] = replace(paths[index], **fields)
    return replace(design, lightpaths=tuple(paths))


def protected_design(seed):
    """A problem, a design for it with backups wherever its wiring has them, and its ways."""
    (net, wiring), draw = drawn(seed), random.Random(seed)
    usable = [way for way in ways(wiring) if is_wired(wiring, way) and is_clean(wiring, [way])]
    lit, counts = [], {}
    for request, way in enumerate(draw.choices(usable, k=12), 1):
        ends, links = (way[0].tail, way[-1].head), {fibre.link for fibre in way}
        counts[ends] = counts.get(ends, 0) + 1
        others = [
            other
            for other in usable
            if (other[0].tail, other[-1].head) == ends and links.isdisjoint(f.link for f in other)
        ]
        both = sorted([way, *others[:1]], key=lambda each: km(net, each))
        for own, role in zip(both, ("working", "backup"), strict=False):
            free = (
                w
                for w in range(1, 99)
                if is_clean(wiring, [own, *(other for other, p in lit if p.wavelength == w)])
            )
            lit.append((own, replace(along(wiring, own, next(free)), request=request, role=role)))
    draw.shuffle(lit)
    design = replace(wiring, lightpaths=tuple(path for _, path in lit))
    wanted = tuple(Demand(*ends, count) for ends, count in counts.items())
    problem = Problem(net, wanted, roadms=len(wiring.roadms), protect=True)
    return problem, design, [way for way, _ in lit]
