"""Rule 2, routes and floods as CP-SAT constraints (section III-B)."""

import math
from collections.abc import Collection, Sequence

from ortools.sat.python import cp_model

from optimizer.solver.engine.instance import Instance

Flags = list[cp_model.IntVar]

_STEPS_IN_REACH = 10**12


def flags(model: cp_model.CpModel, count: int) -> Flags:
    return [model.new_bool_var("") for _ in range(count)]


def add_tree(model: cp_model.CpModel, instance: Instance) -> Flags:
    """A flag for each fibre. The links under the chosen ones form one tree, or there are none."""
    return add_tree_on(model, list(zip(instance.tail[::2], instance.head[::2], strict=True)))[0]


def add_tree_on(
    model: cp_model.CpModel, links: Sequence[tuple[int, int]], required: Collection[int] = ()
) -> tuple[Flags, dict[int, cp_model.IntVar]]:
    """A tree of some of `links` that holds the required nodes: two flags for each link, one for
    each direction, and a flag for each node.

    Each node of the tree but its first hangs from a parent of smaller depth. That forbids laser
    loops as the paper's subtour rows do, of which there is one for each set of nodes.
    """
    arcs = [arc for link in links for arc in (link, link[::-1])]
    nodes = list(dict.fromkeys([*required, *sorted(tail for tail, _ in arcs)]))
    chosen, hangs = flags(model, len(arcs)), flags(model, len(arcs))
    inside = dict(zip(nodes, flags(model, len(nodes)), strict=True))
    depth = {node: model.new_int_var(0, len(nodes) - 1, "") for node in nodes}
    supports: dict[int, Flags] = {node: [] for node in nodes}
    roots = flags(model, 1 if required else len(nodes))
    model.add_at_most_one(roots)
    model.add_bool_and([inside[node] for node in required])
    for place, root in enumerate(roots):
        supports[nodes[place]].append(root)
        model.add_bool_and([~inside[node] for node in nodes[:place]]).only_enforce_if(root)
    for arc, (child, parent) in enumerate(arcs):
        supports[child].append(hangs[arc])
        model.add(depth[child] > depth[parent]).only_enforce_if(hangs[arc])
        model.add_implication(hangs[arc], inside[parent])
        model.add_bool_or(~chosen[arc], hangs[arc], hangs[arc ^ 1])
        model.add_bool_or(~hangs[arc], chosen[arc], chosen[arc ^ 1])
    for node in nodes:
        model.add_exactly_one(~inside[node], *supports[node])
    return chosen, inside


def add_route(
    model: cp_model.CpModel, instance: Instance, pair: int, routed: cp_model.IntVar
) -> Flags:
    """The paper's ψ: if `routed`, a path of fibres that joins the pair within the reach."""
    source, target = instance.pairs[pair]
    route = flags(model, instance.fibres)
    for node, leaving in enumerate(instance.leaving):
        out = cp_model.LinearExpr.sum([route[fibre] for fibre in leaving])
        into = cp_model.LinearExpr.sum([route[fibre ^ 1] for fibre in leaving])
        if node in (source, target):
            model.add(out == (routed if node == source else 0))
            model.add(into == (routed if node == target else 0))
        else:
            model.add(into == out)
            model.add(into <= routed)
    if math.isfinite(instance.reach):
        # Rounded down, so that no route within the reach is lost.
        steps = [int(min(km / instance.reach, 2) * _STEPS_IN_REACH) for km in instance.km]
        model.add(cp_model.LinearExpr.weighted_sum(route, steps) <= _STEPS_IN_REACH)
    return route


def add_broadcast(model: cp_model.CpModel, instance: Instance, tree: Flags, route: Flags) -> Flags:
    """The paper's φ: at least the fibres of `tree` that the light of `route` reaches."""
    flood = flags(model, instance.fibres)
    for fibre, head in enumerate(instance.head):
        model.add_implication(route[fibre], flood[fibre])
        for onward in instance.leaving[head]:
            if instance.head[onward] != instance.tail[fibre]:
                model.add_bool_or(~flood[fibre], ~tree[onward], flood[onward])
    return flood
