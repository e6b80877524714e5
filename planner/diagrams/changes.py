"""Which fibres differ between two designs of one network, whatever their subnetworks' numbers."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import networkx as nx

from optimizer.design import Design
from optimizer.network import Fibre, Network
from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import ROADM, UNUSED, Mark, fibre_map
from planner.diagrams.shades import shades_of
from planner.diagrams.svg import colour

Kind = Literal["added", "removed", "moved", "unchanged"]


@dataclass(frozen=True, slots=True)
class Change:
    """A fibre's subnetwork in the first design and in the second; None where it is unused."""

    fibre: Fibre
    kind: Kind
    before: int | None
    after: int | None


def match_subnetworks(first: Design, second: Design) -> dict[int, int]:
    """From `second`'s ids to `first`'s: the pairing that keeps the most fibres in place."""
    return _match(_owners(first), _owners(second))


def _match(before: Mapping[Fibre, int], after: Mapping[Fibre, int]) -> dict[int, int]:
    shared = Counter((before[fibre], after[fibre]) for fibre in before if fibre in after)
    # Even nodes are the first design's. Integers, unlike strings, hash alike in every process.
    graph = nx.Graph()
    graph.add_weighted_edges_from((2 * old, 2 * new + 1, n) for (old, new), n in shared.items())
    parts = (nx.Graph(graph.edges(sorted(p), data=True)) for p in nx.connected_components(graph))
    matching = (pair for part in parts for pair in nx.max_weight_matching(part))
    pairs = (sorted(pair, key=lambda node: node % 2) for pair in matching)
    return {new // 2: old // 2 for old, new in pairs}


def matching_shades(first: Design, second: Design) -> dict[int, int]:
    """Palette entries for `second`, so that a subnetwork keeps the colour it has in `first`."""
    shades, pairs = shades_of(first), match_subnetworks(first, second).items()
    return shades_of(second, {new: shades[old] for new, old in pairs if old in shades})


def fibre_changes(network: Network, first: Design, second: Design) -> list[Change]:
    """Every fibre that either design uses, in the network's order.

    Both are first cut at the ROADM nodes of either, so that being cut there moves no fibre.
    """
    before, after = _owners(first), _owners(second)
    roadms = {*first.roadms, *second.roadms}
    old, new = _pieces(first, roadms), _pieces(second, roadms)
    matched = _match(old, new)

    def kind(fibre: Fibre) -> Kind:
        if fibre not in before:
            return "added"
        if fibre not in after:
            return "removed"
        return "unchanged" if matched.get(new[fibre]) == old[fibre] else "moved"

    used = (fibre for fibre in network.fibres if fibre in before or fibre in after)
    return [Change(fibre, kind(fibre), before.get(fibre), after.get(fibre)) for fibre in used]


def change_map(
    network: Network,
    changes: list[Change],
    first: str,
    second: str,
    roadms: Collection[str] = (),
    links: Mapping[str, Key] | None = None,
) -> Figure:
    """`first` and `second` name the designs, and `roadms` are those of either.

    `links` marks those that differ between their topologies.
    """
    totals = Counter(change.kind for change in changes)
    keys: dict[Kind, Key] = {
        "added": Key(f"Only in {second} ({totals['added']})", colour(2), 3),
        "removed": Key(f"Only in {first} ({totals['removed']})", colour(1), 3, "2 3"),
        "moved": Key(f"In another subnetwork ({totals['moved']})", colour(6), 3, "8 3"),
        "unchanged": Key(f"Unchanged ({totals['unchanged']})", "#9aa8b5", 1.8),
    }
    marks = dict.fromkeys(network.fibres, Mark(UNUSED, "unused in both"))
    for change in changes:
        note = f"{_place(change.before)} in {first}, {_place(change.after)} in {second}"
        marks[change.fibre] = Mark(keys[change.kind], f"{change.kind}; {note}")
    svg = fibre_map(
        network,
        f"Map of the fibres that changed from {first} to {second}",
        marks,
        roadms=roadms,
        links=links,
    )
    squares = [replace(ROADM, text="ROADM in either")] if roadms else []
    return Figure(svg, (*keys.values(), UNUSED, *squares, *dict.fromkeys((links or {}).values())))


def _place(subnetwork: int | None) -> str:
    return "unused" if subnetwork is None else f"subnetwork {subnetwork}"


def _pieces(design: Design, roadms: Collection[str]) -> dict[Fibre, int]:
    """Numbers the parts into which these nodes cut its subnetworks."""
    if not roadms:
        return _owners(design)
    owners, joined = _owners(design), nx.utils.UnionFind()
    for fibre, tree in owners.items():
        joined.union(fibre, *((tree, end) for end in (fibre.tail, fibre.head) if end not in roadms))
    numbers: dict[object, int] = {}
    return {fibre: numbers.setdefault(joined[fibre], len(numbers)) for fibre in owners}


def _owners(design: Design) -> dict[Fibre, int]:
    return {fibre: tree.id for tree in design.subnetworks for fibre in tree.fibres}
