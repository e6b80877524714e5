"""Turns a fractional mix of wavelength configurations into a colouring, as in cutting stock."""

import math
from collections import Counter
from collections.abc import Iterable

from optimizer.solver.engine.instance import Instance
from optimizer.solver.master.generation import TOLERANCE, Generation


def rounded(instance: Instance, lp: Generation) -> tuple[list[int], list[int], list[int]]:
    """The item, group and colour of each request.

    It uses each configuration its whole number of times, and then once more wherever a request
    still needs it, the largest fractions first. The highest colours are thus the emptiest.
    """
    waiting, pair_of = [list(requests) for requests in instance.requests_of], lp.pair_of.tolist()
    item_of, group_of, colour_of = ([0] * instance.requests for _ in range(3))
    used = Counter[int]()

    def light(group: int, items: Iterable[int]) -> None:
        lit = [(waiting[pair_of[item]].pop(), item) for item in items if waiting[pair_of[item]]]
        for request, item in lit:
            item_of[request], group_of[request], colour_of[request] = item, group, used[group]
        used[group] += bool(lit)

    for column, times in lp.mix.items():
        for _ in range(math.floor(times + TOLERANCE)):
            light(*column)
    for column in sorted(lp.mix, key=lambda column: -((lp.mix[column] + TOLERANCE) % 1)):
        light(*column)
    assert not any(waiting), "the mix does not cover the demand"
    return item_of, group_of, colour_of
