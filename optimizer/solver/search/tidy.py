"""Among designs with the best W, seeks fewer fibres and then less waste."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, takewhile

import numpy as np

from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan, fibre_loads, without_surplus
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.tree import connected_parts
from optimizer.solver.search.polish import Polisher, count_colours, forest_of, placed_of, plan_of

STAGE = "tidying"
_WORK = 600_000_000
_ATTEMPT_WORK = 30_000_000
_PATIENCE = 30


def tidy(record: Record, rivals: Iterable[Plan], clock: Clock) -> None:
    """`rivals` are other plans with as many wavelengths as the record's."""
    assert record.plan is not None
    instance, work = record.instance, _WORK
    polisher, trimming = Polisher(instance), clock.within(0.7 * clock.remaining)
    for plan in chain([record.plan], rivals):
        trimmed, spent = _with_fewer_fibres(instance, polisher, plan, work, trimming)
        record.offer(trimmed, STAGE)
        if (work := work - spent) <= 0 or trimming.expired:
            break
    if len(record.plan.trees) > 1:
        with suppress(OutOfTimeError):
            record.offer(_with_less_waste(instance, record.plan, clock), STAGE)


def _with_fewer_fibres(
    instance: Instance, polisher: Polisher, plan: Plan, work: int, clock: Clock
) -> tuple[Plan, int]:
    """Tries to do without each new fibre, the least used first. Also returns the work spent."""
    plan, built, dice = without_surplus(instance, plan), len(instance.built), np.ones(1, np.uint64)
    loads, spent = fibre_loads(instance, plan), 0
    for fibre in sorted(loads.keys() & instance.free, key=lambda fibre: (loads[fibre], fibre)):
        if spent >= work or clock.expired:
            break
        trees = list(instance.built)
        for each in plan.trees[built:]:
            trees += connected_parts(instance, (f for f in each.fibres if f != fibre))
        if len(trees) > instance.trees:
            continue
        owner = forest_of(instance, trees)
        if (placed := polisher.first_fit(owner)) is None:
            continue
        placed, more = polisher.improve(
            owner, placed, dice, plan.wavelengths, lambda _: _PATIENCE, _ATTEMPT_WORK, clock
        )
        spent += more
        if count_colours(placed) <= plan.wavelengths:
            plan = plan_of(instance, owner, placed)
    return plan, spent


def _with_less_waste(instance: Instance, plan: Plan, clock: Clock) -> Plan:
    """Moves each request to a tree where it wastes less, if a colour is free for it there."""
    lights = np.zeros((instance.fibres, instance.fibres), bool)
    for tree in plan.trees:
        for first in in_time(tree.fibres, clock):
            lights[first, tree.flood(first)] = True
    firsts, lasts, colours = placed_of(instance, plan).astype(np.int64)
    tree_of, palette = list(plan.tree_of), max(plan.colour_of) + 1
    wastes: dict[int, dict[int, int]] = defaultdict(dict)
    for t, tree in in_time(enumerate(plan.trees), clock):
        for pair, waste in zip(tree.routes.pair.tolist(), tree.waste.tolist(), strict=True):
            wastes[pair][t] = waste
    for pair, waste_on in takewhile(lambda _: not clock.expired, wastes.items()):
        for t in sorted(waste_on, key=waste_on.__getitem__)[:-1]:
            if movers := [r for r in instance.unlit_of[pair] if waste_on[tree_of[r]] > waste_on[t]]:
                first, last = plan.trees[t].ends[pair]
                free = np.ones(palette, bool)
                free[colours[lights[first][lasts] | lights[:, last][firsts]]] = False
                for request, colour in zip(movers, np.flatnonzero(free), strict=False):
                    tree_of[request], colours[request] = t, colour
                    firsts[request], lasts[request] = first, last
    return Plan(plan.trees, tree_of, colours.tolist())
