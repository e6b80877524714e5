"""Turns a fractional mix of wavelength configurations into a colouring, as in cutting stock."""

import math
from collections.abc import Iterable, Mapping, Sequence

from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.tree import Tree

_ALMOST = 1e-6


def rounded(
    instance: Instance, trees: Sequence[Tree], mix: Mapping[tuple[int, frozenset[int]], float]
) -> Plan:
    """Uses each configuration its whole number of times, and then once more wherever a request
    still needs it, the largest fractions first. The highest colours are thus the emptiest."""
    waiting = [list(requests) for requests in instance.requests_of]
    tree_of, colour_of, used = [0] * instance.requests, [0] * instance.requests, [0] * len(trees)

    def light(tree: int, pairs: Iterable[int]) -> None:
        requests = [waiting[pair].pop() for pair in pairs if waiting[pair]]
        for request in requests:
            tree_of[request], colour_of[request] = tree, used[tree]
        used[tree] += bool(requests)

    for column, times in mix.items():
        for _ in range(math.floor(times + _ALMOST)):
            light(*column)
    for column in sorted(mix, key=lambda column: -((mix[column] + _ALMOST) % 1)):
        light(*column)
    assert not any(waiting), "the mix does not cover the demand"
    return Plan(trees, tree_of, colour_of)
