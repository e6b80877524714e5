"""Which palette entry each subnetwork gets. ROADM nodes can leave far more of them than colours."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from itertools import count

from optimizer.design import Design, Subnetwork
from planner.diagrams.svg import PALETTE

_COLOURS = range(len(PALETTE) - 1)
"""Without black, which is too like the links between two ROADMs."""


def is_direct(tree: Subnetwork, roadms: Collection[str]) -> bool:
    """Whether it is just a link between two ROADMs. Those all look alike, and need no colour."""
    return all(fibre.tail in roadms and fibre.head in roadms for fibre in tree.fibres)


def shades_of(design: Design, wanted: Mapping[int, int] | None = None) -> dict[int, int]:
    """By id, keeping to `wanted` where that confuses nothing.

    In a passive design all differ. With ROADMs, those that meet at a passive node differ, and
    those that meet at a ROADM do while colours last.
    """
    wanted, roadms = wanted or {}, set(design.roadms)
    trees = [tree for tree in design.subnetworks if not (roadms and is_direct(tree, roadms))]
    if roadms:
        trees.sort(key=lambda tree: -len(tree.fibres))
    shades: dict[int, int] = {}
    used = Counter[int]()
    used_at: defaultdict[str, set[int]] = defaultdict(set)
    for tree in sorted(trees, key=lambda tree: tree.id not in wanted):
        nodes = {end for fibre in tree.fibres for end in (fibre.tail, fibre.head)}
        near = set().union(*(used_at[node] for node in nodes))
        taken = set().union(*(used_at[node] for node in nodes - roadms)) if roadms else set(used)
        free = [shade for shade in _COLOURS if shade not in taken]
        if tree.id in wanted and wanted[tree.id] not in (near if roadms else taken):
            shade = wanted[tree.id]
        elif roadms and free:
            shade = min(free, key=lambda shade: (shade in near, used[shade]))
        else:
            shade = next(shade for shade in count() if shade not in taken)
        shades[tree.id] = shade
        used[shade] += 1
        for node in nodes:
            used_at[node].add(shade)
    return shades
