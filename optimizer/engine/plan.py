"""A design in numbers, and the way between it and a `Design`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.engine.instance import Instance
from optimizer.engine.tree import Tree, connected_parts


@dataclass(frozen=True)
class Plan:
    """Trees, and for each request the index of its tree and its colour."""

    trees: Sequence[Tree]
    tree_of: Sequence[int]
    colour_of: Sequence[int]

    @cached_property
    def wavelengths(self) -> int:
        return len(set(self.colour_of))


def without_surplus(instance: Instance, plan: Plan) -> Plan:
    """Drops the fibres that no route uses and the gaps between colours.

    Fewer fibres flood less, so the colours stay valid. An idle fibre stays only where the limit
    on trees leaves no other way to keep a subnetwork connected.
    """
    served = set(zip(plan.tree_of, instance.pair_of, strict=True))
    used = {fibre for tree, pair in served for fibre in plan.trees[tree].route(pair)}
    groups = [list(tree.fibres) for tree in plan.trees if not used.isdisjoint(tree.fibres)]
    for fibre in [fibre for group in groups for fibre in group if fibre not in used]:
        group = next((group for group in groups if fibre in group), None)
        if group is None:
            continue
        parts = connected_parts(instance, (f for f in group if f != fibre))
        parts = [part for part in parts if not used.isdisjoint(part)]
        if len(groups) - 1 + len(parts) <= instance.trees:
            groups.remove(group)
            groups += parts
    groups.sort(key=lambda group: (-len(group), group))
    owner = {fibre: i for i, group in enumerate(groups) for fibre in group}
    rank = {colour: i for i, colour in enumerate(sorted(set(plan.colour_of)))}
    known = {tree.fibres: tree for tree in plan.trees}
    return Plan(
        [known.get(tuple(group)) or Tree(instance, group) for group in groups],
        [
            owner[plan.trees[tree].ends[pair][0]]
            for tree, pair in zip(plan.tree_of, instance.pair_of, strict=True)
        ],
        [rank[colour] for colour in plan.colour_of],
    )


def to_design(instance: Instance, plan: Plan) -> Design:
    fibres, names = instance.problem.network.fibres, instance.names
    routes: dict[tuple[int, int], tuple[str, ...]] = {}
    lightpaths = []
    for pair, tree, colour in zip(instance.pair_of, plan.tree_of, plan.colour_of, strict=True):
        if (route := routes.get((tree, pair))) is None:
            hops = plan.trees[tree].route(pair)
            route = (fibres[hops[0]].tail, *(names[instance.head[fibre]] for fibre in hops))
            routes[tree, pair] = route
        lightpaths.append(Lightpath(route[0], route[-1], tree + 1, colour + 1, route))
    subnetworks = (
        Subnetwork(i + 1, tuple(fibres[fibre] for fibre in tree.fibres))
        for i, tree in enumerate(plan.trees)
    )
    return Design(tuple(subnetworks), tuple(lightpaths))


def from_design(instance: Instance, design: Design) -> Plan:
    """`design` must be valid."""
    number = {fibre: i for i, fibre in enumerate(instance.problem.network.fibres)}
    index = {subnetwork.id: i for i, subnetwork in enumerate(design.subnetworks)}
    paths = sorted(
        design.lightpaths,
        key=lambda p: instance.pair_number[instance.number[p.source], instance.number[p.target]],
    )
    return Plan(
        [Tree(instance, (number[f] for f in each.fibres)) for each in design.subnetworks],
        [index[path.subnetwork] for path in paths],
        [path.wavelength for path in paths],
    )
