"""Step 1 of the paper's scheme: the Welsh-Powell colouring of a spanning tree's requests."""

from collections.abc import Sequence

from optimizer.solver.colgen.clashes import Clashes
from optimizer.solver.engine.clock import Clock, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.tree import Tree


def welsh_powell(instance: Instance, trees: Sequence[Tree], clock: Clock) -> Plan:
    """Fills one colour after another, trying the requests with the most conflicts first.

    The trees must route every pair, and none twice.
    """
    tree_of, colour_of = [0] * instance.requests, [0] * instance.requests
    for index, tree in enumerate(trees):
        pairs = _by_degree(instance, tree, clock)
        clashes = Clashes(tree, dict(enumerate(pairs)))
        waiting = [instance.requests_of[pair] for pair in pairs]
        unfinished, colour = (1 << len(pairs)) - 1, 0
        while unfinished:
            members, allowed = [], unfinished
            while allowed:
                members.append((allowed & -allowed).bit_length() - 1)
                allowed &= ~clashes.of(members[-1])
            # The same pairs would fill each next colour, until one has no requests left.
            repeats = min(len(waiting[member]) for member in members)
            for member in in_time(members, clock):
                for offset, request in enumerate(waiting[member][:repeats]):
                    tree_of[request], colour_of[request] = index, colour + offset
                waiting[member] = waiting[member][repeats:]
                if not waiting[member]:
                    unfinished ^= 1 << member
            colour += repeats
    return Plan(trees, tree_of, colour_of)


def _by_degree(instance: Instance, tree: Tree, clock: Clock) -> list[int]:
    pairs = sorted(tree.ends)
    clashes = Clashes(tree, dict(enumerate(pairs)))
    # A set of pairs is weighed by its requests, one binary digit of their counts at a time.
    digits = [
        sum(1 << i for i, pair in enumerate(pairs) if instance.counts[pair] >> digit & 1)
        for digit in range(max(instance.counts).bit_length())
    ]
    degree = {}
    for i, pair in enumerate(in_time(pairs, clock)):
        rivals = clashes.of(i)
        degree[pair] = sum((rivals & mask).bit_count() << d for d, mask in enumerate(digits))
    return sorted(pairs, key=lambda pair: -degree[pair])
