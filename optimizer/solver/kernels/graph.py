"""An instance as arrays."""

from typing import NamedTuple

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.bits import Array, as_bits


class Graph(NamedTuple):
    """The tail of fibre f is head[f ^ 1]. The fibres out[at[v] : at[v + 1]] leave node v."""

    head: Array
    at: Array
    out: Array
    km: Array
    reach: float
    """Infinite where no route can exceed it."""
    built: int
    """The first trees, which never change."""
    asked: Array
    """Requests by source and target, without the kept ones."""
    wanted: Array
    """For each source, the set of its targets."""
    planes: Array
    """`asked` by binary digit, source and word, so that weighing a set is counting bits."""
    stakes: Array
    """In the same form, what it costs to leave a pair without a route."""
    first_request: Array


def make_graph(instance: Instance, shrink: float = 1.0) -> Graph:
    """`shrink` divides every pair's requests, down to one. What rounding takes from one pair goes
    to the next."""
    asked = np.zeros((instance.nodes, instance.nodes), np.int32)
    first_request = np.zeros_like(asked)
    lit = np.bincount(instance.request_pairs[list(instance.kept)], minlength=len(instance.pairs))
    unlit, pairs = instance.counts - lit, tuple(instance.pair_ends)
    asked[pairs] = np.maximum(unlit > 0, np.diff(np.rint(np.cumsum([0, *unlit]) / shrink)))
    first_request[pairs] = np.cumsum(instance.counts) - unlit
    longest = sum(sorted(instance.km[::2], reverse=True)[: instance.nodes - 1])
    return Graph(
        head=np.array(instance.head, np.uint32),
        at=np.cumsum([0, *map(len, instance.leaving)]).astype(np.uint32),
        out=np.array([fibre for fibres in instance.leaving for fibre in fibres], np.uint32),
        km=np.array(instance.km, np.float64),
        reach=instance.reach if instance.reach < longest else np.inf,
        built=len(instance.built),
        asked=asked,
        wanted=as_bits(asked > 0),
        planes=as_planes(asked),
        stakes=as_planes(asked),
        first_request=first_request,
    )


def as_planes(weights: Array) -> Array:
    digits = range(max(1, int(weights.max(initial=0)).bit_length()))
    return np.array([as_bits(weights >> digit & 1 > 0) for digit in digits])
