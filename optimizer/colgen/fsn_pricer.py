"""The exact FSN pricing problem (section III-B)."""

from functools import cache

from ortools.sat.python import cp_model

from optimizer.colgen.columns import Duals, Fsn, Priced
from optimizer.colgen.solvers import Effort, in_time, price
from optimizer.colgen.tree_model import Flags, add_broadcast, add_route, add_tree
from optimizer.engine.instance import Instance
from optimizer.engine.tree import Tree


def price_fsn(instance: Instance, duals: Duals, effort: Effort) -> Priced[Fsn]:
    """The FSN of least reduced cost.

    Only requests with a reward get a route, and only those with a priced conflict a flood. As
    conflicts never earn, nothing needs to keep θ or φ from being too large: ω is left out.
    """
    if not duals.routed:
        return Priced(None, exhausted=True)
    model = cp_model.CpModel()
    tree = add_tree(model, instance)
    served = {request: model.new_bool_var("") for request in duals.routed}
    routes = _add_routes(model, instance, tree, served, effort)
    costs = [(served[request], -reward) for request, reward in duals.routed.items()]
    costs += [(tree[fibre], cost) for fibre, cost in duals.fibre.items()]

    @cache
    def flood(pair: int) -> Flags:
        return add_broadcast(model, instance, tree, routes[pair])

    for (one, other), cost in in_time(duals.conflict.items(), effort.clock):
        if one not in served or other not in served:
            continue
        costs.append((clash := model.new_bool_var(""), cost))
        pairs = instance.pair_of[one], instance.pair_of[other]
        for victim, culprit in (pairs, pairs[::-1]):
            # Light that meets a route follows it to its end, so the last fibre tells.
            for back in instance.leaving[instance.pairs[victim][1]]:
                meet = routes[victim][back ^ 1], flood(culprit)[back ^ 1]
                model.add_bool_or(clash, ~served[one], ~served[other], ~meet[0], ~meet[1])
    solver, exhausted = price(model, duals.tree, costs, effort)
    if solver is None:
        return Priced(None, exhausted)
    found = Tree(instance, (f for f, chosen in enumerate(tree) if solver.boolean_value(chosen)))
    requests = [k for k, chosen in served.items() if solver.boolean_value(chosen)]
    # The model's rounded lengths may let a route pass that is a hair too long.
    return Priced(Fsn.on(found, (k for k in requests if instance.pair_of[k] in found.ends)))


def _add_routes(
    model: cp_model.CpModel,
    instance: Instance,
    tree: Flags,
    served: dict[int, cp_model.IntVar],
    effort: Effort,
) -> dict[int, Flags]:
    """A route on the tree for each pair with a served request. Its requests share it."""
    routes = {}
    for pair in in_time(sorted({instance.pair_of[request] for request in served}), effort.clock):
        routed = model.new_bool_var("")
        model.add_max_equality(
            routed, [served[k] for k in instance.requests_of[pair] if k in served]
        )
        routes[pair] = add_route(model, instance, pair, routed)
        for on_route, on_tree in zip(routes[pair], tree, strict=True):
            model.add_implication(on_route, on_tree)
    return routes
