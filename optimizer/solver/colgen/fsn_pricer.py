"""The exact FSN pricing problem (section III-B)."""

import random
from collections import defaultdict
from functools import cache

from ortools.sat.python import cp_model

from optimizer.solver.colgen.columns import Duals, Fsn, Priced
from optimizer.solver.colgen.solvers import price
from optimizer.solver.colgen.tree_model import Flags, add_broadcast, add_route, add_tree
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.tree import Tree

_MOST_ROUTE_FLAGS = 20_000
"""CP-SAT can take seconds to notice a halt on a larger model."""


def price_fsn(instance: Instance, duals: Duals, effort: Effort) -> Priced[Fsn]:
    """The FSN of least reduced cost.

    Only requests with a reward get a route, and only those with a priced conflict a flood. As
    conflicts never earn, nothing needs to keep θ or φ from being too large: ω is left out.
    """
    if not duals.routed:
        return Priced(None, exhausted=True)
    model = cp_model.CpModel()
    tree = add_tree(model, instance)
    served = {request: model.new_bool_var("") for request in _candidates(instance, duals, effort)}
    routes = _add_routes(model, instance, tree, served, effort)
    costs = [(chosen, -duals.routed[request]) for request, chosen in served.items()]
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
        return Priced(None, exhausted and len(served) == len(duals.routed))
    found = Tree(instance, (f for f, chosen in enumerate(tree) if solver.boolean_value(chosen)))
    requests = [k for k, chosen in served.items() if solver.boolean_value(chosen)]
    # The model's rounded lengths may let a route pass that is a hair too long.
    fsn = Fsn.on(found, (k for k in requests if instance.pair_of[k] in found.ends))
    # Most duals are zero, so many columns tie. The fuller ones shorten the generation.
    return Priced(_with_free_requests(_with_free_fibres(fsn, duals, effort), duals))


def _candidates(instance: Instance, duals: Duals, effort: Effort) -> list[int]:
    """The requests with a reward. Where they are too many, a sample that favours high rewards:
    it can yield a column, but no proof."""
    draw = random.Random(effort.seed)
    ranked = sorted(duals.routed, key=lambda request: -duals.routed[request] * draw.uniform(1, 2))
    pairs = list(dict.fromkeys(instance.pair_of[request] for request in ranked))
    kept = set(pairs[: 1 + _MOST_ROUTE_FLAGS // instance.fibres])
    return [request for request in duals.routed if instance.pair_of[request] in kept]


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


def _with_free_fibres(fsn: Fsn, duals: Duals, effort: Effort) -> Fsn:
    """Grows the tree wherever that costs nothing."""
    instance, priced = fsn.tree.instance, _priced_clashes(fsn, duals)
    nodes = list({end[fibre] for fibre in fsn.fibres for end in (instance.tail, instance.head)})
    for node in in_time(nodes, effort.clock):
        for fibre in (f for out in instance.leaving[node] for f in (out, out ^ 1)):
            new = {instance.tail[fibre], instance.head[fibre]}.difference(nodes)
            if fibre in duals.fibre or fibre in fsn.fibres or not (new or fibre ^ 1 in fsn.fibres):
                continue
            grown = Fsn.on(Tree(instance, (*fsn.fibres, fibre)), fsn.requests)
            if _priced_clashes(grown, duals) == priced:
                fsn = grown
                nodes += new
    return fsn


def _with_free_requests(fsn: Fsn, duals: Duals) -> Fsn:
    """Also serves each request that has a route, and no priced clash with a served one."""
    tree, served = fsn.tree, set(fsn.requests)
    routable = [k for pair in sorted(tree.ends) for k in tree.instance.requests_of[pair]]
    rivals = defaultdict(set)
    for one, other in _priced_clashes(Fsn.on(tree, routable), duals):
        rivals[one].add(other)
        rivals[other].add(one)
    for request in routable:
        if served.isdisjoint(rivals[request]):
            served.add(request)
    return Fsn.on(tree, served)


def _priced_clashes(fsn: Fsn, duals: Duals) -> list[tuple[int, int]]:
    return [(one, other) for one, other in duals.conflict if fsn.rivals[one] >> other & 1]
