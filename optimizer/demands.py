"""Demand, counted in unit requests: one wavelength's worth of traffic each."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

from optimizer.errors import InputError
from optimizer.network import Network


@dataclass(frozen=True, slots=True)
class Demand:
    """`count` requests from `source` to `target`."""

    source: str
    target: str
    count: int = 1


def count_requests(demands: Iterable[Demand]) -> int:
    return sum(demand.count for demand in demands)


def uniform_demands(network: Network) -> tuple[Demand, ...]:
    """One request per ordered pair of nodes."""
    return tuple(Demand(source, target) for source, target in permutations(network.names, 2))


def random_demands(network: Network, seed: int, low: int = 1, high: int = 3) -> tuple[Demand, ...]:
    """Between `low` and `high` requests per ordered pair; the defaults are the paper's."""
    if not 0 <= low <= high:
        raise InputError(f"requests per pair run from {low} to {high}; need 0 ≤ low ≤ high")
    draw = random.Random(seed)
    counts = ((pair, draw.randint(low, high)) for pair in permutations(network.names, 2))
    return tuple(Demand(source, target, count) for (source, target), count in counts if count)
