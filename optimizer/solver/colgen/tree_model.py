"""Rule 2, routes and floods as CP-SAT constraints (section III-B)."""

import math

from ortools.sat.python import cp_model

from optimizer.solver.engine.instance import Instance

Flags = list[cp_model.IntVar]

_STEPS_IN_REACH = 10**12


def flags(model: cp_model.CpModel, count: int) -> Flags:
    return [model.new_bool_var("") for _ in range(count)]


def add_tree(model: cp_model.CpModel, instance: Instance) -> Flags:
    """A flag for each fibre. The links under the chosen ones form one tree, or there are none.

    Each node of the tree but its lowest hangs from a parent of smaller depth. That forbids laser
    loops as the paper's subtour rows do, of which there is one for each set of nodes.
    """
    chosen, hangs = flags(model, instance.fibres), flags(model, instance.fibres)
    inside, root = flags(model, instance.nodes), flags(model, instance.nodes)
    depth = [model.new_int_var(0, instance.nodes - 1, "") for _ in range(instance.nodes)]
    model.add_at_most_one(root)
    for node, leaving in enumerate(instance.leaving):
        model.add_exactly_one(~inside[node], root[node], *(hangs[fibre] for fibre in leaving))
        model.add_bool_and([~lower for lower in inside[:node]]).only_enforce_if(root[node])
    for fibre, (child, parent) in enumerate(zip(instance.tail, instance.head, strict=True)):
        model.add(depth[child] > depth[parent]).only_enforce_if(hangs[fibre])
        model.add_implication(hangs[fibre], inside[parent])
        model.add_bool_or(~chosen[fibre], hangs[fibre], hangs[fibre ^ 1])
        model.add_bool_or(~hangs[fibre], chosen[fibre], chosen[fibre ^ 1])
    return chosen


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
