"""A design in numbers, and the way between it and a `Design`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optimizer.design import BACKUP, Design, Lightpath, Subnetwork
from optimizer.solver.engine.instance import Instance, Numbers
from optimizer.solver.engine.tree import Tree, connected_parts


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


def rides(instance: Instance, plan: Plan) -> Iterator[tuple[Tree, Numbers, Numbers]]:
    """Each tree with its requests, and for each of those the index of its route there."""
    tree_of = np.array(plan.tree_of, np.intp)
    for index, tree in enumerate(plan.trees):
        requests = np.flatnonzero(tree_of == index)
        yield tree, requests, np.searchsorted(tree.routes.pair, instance.request_pairs[requests])


def fibre_loads(instance: Instance, plan: Plan) -> dict[int, int]:
    """The requests on each fibre that a route uses."""
    loads: dict[int, int] = {}
    for tree, _, routes in rides(instance, plan):
        loads |= tree.loads(routes)
    return loads


def route_ends(instance: Instance, plan: Plan) -> Numbers:
    """The first fibre of each request, and its last."""
    ends = np.zeros((2, instance.requests), np.intp)
    for tree, requests, routes in rides(instance, plan):
        ends[:, requests] = tree.routes.first[routes], tree.routes.last[routes]
    return ends


def cost(instance: Instance, plan: Plan) -> tuple[int, int, int]:
    """Wavelengths, fibres and waste, in the order in which they count."""
    waste = sum(int(tree.waste[routes].sum()) for tree, _, routes in rides(instance, plan))
    return plan.wavelengths, sum(len(tree.fibres) for tree in plan.trees), waste


def without_surplus(instance: Instance, plan: Plan) -> Plan:
    """Drops the fibres that no route uses and the gaps between colours.

    Fewer fibres flood less, so the colours stay valid. An idle fibre stays only in a built tree,
    or where the limit on trees leaves no other way to keep a subnetwork connected.
    """
    used, built = set(fibre_loads(instance, plan)), instance.built
    new = [tree.fibres for tree in plan.trees[len(built) :]]
    groups = [part for each in new for part in connected_parts(instance, used.intersection(each))]
    if len(groups) > (room := instance.trees - len(built)):
        groups = [group for each in new if (group := _trimmed(instance, each, used))]
        while len(groups) < room:
            group = next(group for group in groups if not used.issuperset(group))
            groups.remove(group)
            group.remove(next(fibre for fibre in group if fibre not in used))
            groups += (_trimmed(instance, part, used) for part in connected_parts(instance, group))
    groups = [*map(sorted, built), *sorted(groups, key=lambda group: (-len(group), group))]
    owner = np.zeros(instance.fibres, np.intp)
    for index, group in enumerate(groups):
        owner[group] = index
    known = {tree.fibres: tree for tree in plan.trees}
    return Plan(
        [known.get(tuple(group)) or Tree(instance, group) for group in groups],
        owner[route_ends(instance, plan)[0]].tolist(),
        np.unique(plan.colour_of, return_inverse=True)[1].tolist(),
    )


def _trimmed(instance: Instance, fibres: Iterable[int], used: set[int]) -> list[int]:
    """The used fibres of a tree, and one fibre of each idle link that lies between them."""
    owned = set(fibres)
    idle = {
        fibre >> 1: fibre for fibre in sorted(owned) if used.isdisjoint({fibre, fibre ^ 1} & owned)
    }
    around = defaultdict(set)
    for fibre in owned:
        around[instance.tail[fibre]].add(fibre)
        around[instance.head[fibre]].add(fibre ^ 1)
    nodes = list(around)
    for node in nodes:
        if len(around[node]) == 1 and (out := min(around[node])) >> 1 in idle:
            del idle[out >> 1]
            around[instance.head[out]].remove(out ^ 1)
            nodes.append(instance.head[out])
    return sorted([*owned & used, *idle.values()])


def to_design(instance: Instance, plan: Plan) -> Design:
    """Built trees keep their ids and kept colours their wavelengths; new ones fill the gaps."""
    fibres, built = instance.named, instance.fixed.subnetworks
    ids = continued([subnetwork.id for subnetwork in built], len(plan.trees))
    wavelengths = continued(instance.kept_wavelengths, max(plan.colour_of, default=0) + 1)
    routes: list[tuple[str, ...]] = []
    route_of = np.zeros(instance.requests, np.intp)
    for tree, requests, ridden in rides(instance, plan):
        route_of[requests] = len(routes) + np.arange(len(requests))
        routes += tree.named_routes(ridden)
    each_route = map(routes.__getitem__, route_of.tolist())
    lightpaths = (
        Lightpath(route[0], route[-1], ids[tree], wavelengths[colour], route)
        for route, tree, colour in zip(each_route, plan.tree_of, plan.colour_of, strict=True)
    )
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
    paths, colours = in_request_order(instance, design)
    return Plan(
        [Tree(instance, (instance.fibre_number[f] for f in each.fibres)) for each in subnetworks],
        [index[path.subnetwork] for path in paths],
        colours,
    )


def in_request_order(instance: Instance, design: Design) -> tuple[list[Lightpath], list[int]]:
    """The design's lightpaths, and their colours. Backups follow all the others."""
    lit = {path: i for i, path in enumerate(instance.fixed.lightpaths)}
    paths = (
        sorted(design.lightpaths, key=lambda p: lit.get(p, len(lit))) if lit else design.lightpaths
    )
    paths = sorted(
        paths, key=lambda p: (p.role == BACKUP, instance.pair_between(p.source, p.target))
    )
    new = {path.wavelength for path in paths}.difference(instance.kept_wavelengths)
    colour = {each: i for i, each in enumerate([*instance.kept_wavelengths, *sorted(new)])}
    return paths, [colour[path.wavelength] for path in paths]


def continued(taken: list[int], length: int) -> list[int]:
    """`taken`, and then the lowest positive numbers that it lacks."""
    return [*taken, *sorted(set(range(1, length + 1)).difference(taken))]
