"""A design in numbers, and the way between it and a `Design`."""

from collections import Counter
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

    @property
    def fibres(self) -> list[tuple[int, ...]]:
        """Of each tree."""
        return [tree.fibres for tree in self.trees]


def cost(instance: Instance, plan: Plan) -> tuple[int, int, int]:
    """Wavelengths, fibres and waste, in the order in which they count."""
    routes = Counter(zip(plan.tree_of, instance.pair_of, strict=True))
    waste = sum(count * plan.trees[tree].waste(pair) for (tree, pair), count in routes.items())
    return plan.wavelengths, sum(len(tree.fibres) for tree in plan.trees), waste


def without_surplus(instance: Instance, plan: Plan) -> Plan:
    """Drops the fibres that no route uses and the gaps between colours.

    Fewer fibres flood less, so the colours stay valid. An idle fibre stays only in a built tree,
    or where the limit on trees leaves no other way to keep a subnetwork connected.
    """
    served = set(zip(plan.tree_of, instance.pair_of, strict=True))
    used = {fibre for tree, pair in served for fibre in plan.trees[tree].route(pair)}
    built, new = instance.built, plan.trees[len(instance.built) :]
    groups = [list(tree.fibres) for tree in new if not used.isdisjoint(tree.fibres)]
    for fibre in [fibre for group in groups for fibre in group if fibre not in used]:
        group = next((group for group in groups if fibre in group), None)
        if group is None:
            continue
        parts = connected_parts(instance, (f for f in group if f != fibre))
        parts = [part for part in parts if not used.isdisjoint(part)]
        if len(built) + len(groups) - 1 + len(parts) <= instance.trees:
            groups.remove(group)
            groups += parts
    groups = [*map(sorted, built), *sorted(groups, key=lambda group: (-len(group), group))]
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
    """Built trees keep their ids and kept colours their wavelengths; new ones fill the gaps."""
    fibres, names, built = (
        instance.problem.network.fibres,
        instance.names,
        instance.fixed.subnetworks,
    )
    ids = _continued([subnetwork.id for subnetwork in built], len(plan.trees))
    wavelengths = _continued(instance.kept_wavelengths, max(plan.colour_of, default=0) + 1)
    routes: dict[tuple[int, int], tuple[str, ...]] = {}
    lightpaths = []
    for pair, tree, colour in zip(instance.pair_of, plan.tree_of, plan.colour_of, strict=True):
        if (route := routes.get((tree, pair))) is None:
            hops = plan.trees[tree].route(pair)
            route = (fibres[hops[0]].tail, *(names[instance.head[fibre]] for fibre in hops))
            routes[tree, pair] = route
        lightpaths.append(Lightpath(route[0], route[-1], ids[tree], wavelengths[colour], route))
    new = (
        Subnetwork(ids[i], tuple(fibres[fibre] for fibre in plan.trees[i].fibres))
        for i in range(len(built), len(plan.trees))
    )
    return Design((*built, *new), tuple(lightpaths))


def from_design(instance: Instance, design: Design) -> Plan:
    """`design` must be valid for the instance's problem."""
    place = {subnetwork.id: i for i, subnetwork in enumerate(instance.fixed.subnetworks)}
    subnetworks = sorted(design.subnetworks, key=lambda each: place.get(each.id, len(place)))
    index = {subnetwork.id: i for i, subnetwork in enumerate(subnetworks)}
    lit = {path: i for i, path in enumerate(instance.fixed.lightpaths)}
    paths = sorted(
        design.lightpaths,
        key=lambda path: (instance.pair_between(path.source, path.target), lit.get(path, len(lit))),
    )
    new = {path.wavelength for path in paths}.difference(instance.kept_wavelengths)
    colour = {each: i for i, each in enumerate([*instance.kept_wavelengths, *sorted(new)])}
    return Plan(
        [Tree(instance, (instance.fibre_number[f] for f in each.fibres)) for each in subnetworks],
        [index[path.subnetwork] for path in paths],
        [colour[path.wavelength] for path in paths],
    )


def _continued(taken: list[int], length: int) -> list[int]:
    """`taken`, and then the lowest positive numbers that it lacks."""
    return [*taken, *sorted(set(range(1, length + 1)).difference(taken))]
