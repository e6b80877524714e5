"""Decides with CP-SAT whether given trees can do with so many colours."""

from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.sat import FOUND, Effort
from optimizer.solver.engine.tree import Tree

_MOST_CHOICES = 20_000
_WORK = 5.0
"""In CP-SAT's deterministic seconds."""


class UndecidedError(Exception):
    """Neither a colouring nor a proof that there is none."""


def colour_exactly(
    instance: Instance, trees: Sequence[Tree], colours: int, clock: Clock
) -> Plan | None:
    """None is a proof. `colours` must include the kept ones."""
    routes = [(t, pair) for t, tree in enumerate(trees) for pair in tree.ends]
    if len(routes) * colours > _MOST_CHOICES:
        raise UndecidedError
    model = cp_model.CpModel()
    lit = {(*route, c): model.new_bool_var("") for route in routes for c in range(colours)}
    of_pair = defaultdict(list)
    for choice in lit:
        of_pair[choice[1]].append(choice)
    for pair, count in enumerate(instance.counts):
        model.add(cp_model.LinearExpr.sum([lit[choice] for choice in of_pair[pair]]) == count)
    kept = {(tree, instance.pair_of[r], colour) for r, (tree, colour) in instance.kept.items()}
    model.add_bool_and(lit[choice] for choice in sorted(kept))
    for t, tree in enumerate(trees):
        for clique in _cliques(tree):
            if clock.expired:
                raise UndecidedError
            for colour in range(colours):
                model.add_at_most_one(lit[t, pair, colour] for pair in clique)
    solver, status = Effort(clock, work=_WORK).solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in FOUND:
        raise UndecidedError
    placed = dict(instance.kept)
    for pair, requests in enumerate(instance.unlit_of):
        new = [(c[0], c[2]) for c in of_pair[pair] if solver.value(lit[c]) and c not in kept]
        placed.update(zip(requests, new, strict=True))
    tree_of, colour_of = zip(*(placed[r] for r in range(instance.requests)), strict=True)
    return Plan(trees, tree_of, colour_of)


def _cliques(tree: Tree) -> list[tuple[int, ...]]:
    """The routes that start on one fibre, with those that end on one that it lights."""
    starting, ending = defaultdict(set), defaultdict(set)
    for pair, (first, last) in tree.ends.items():
        starting[first].add(pair)
        ending[last].add(pair)
    cliques = (starting[first] | ending[last] for first in starting for last in tree.flood(first))
    return sorted({tuple(sorted(clique)) for clique in cliques})
