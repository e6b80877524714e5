"""Demand, counted in unit requests: one wavelength's worth of traffic each."""

import random
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

from optimizer.errors import InputError, TooManyRequestsError
from optimizer.network import Network

MAX_REQUESTS = 500_000
"""In one problem, whether it comes from a file, from Python or through the service."""
_SMALL_CAPACITY = (
    "The likely cause is a capacity that is too small, or in another unit than the traffic: "
    "give the traffic that one wavelength carries."
)


@dataclass(frozen=True, slots=True)
class Demand:
    """`count` requests from `source` to `target`."""

    source: str
    target: str
    count: int = 1


def count_requests(demands: Iterable[Demand]) -> int:
    return sum(demand.count for demand in demands)


def check_requests(count: int, cause: str = _SMALL_CAPACITY) -> None:
    """Refuses more requests than a problem may have."""
    if count > MAX_REQUESTS:
        raise TooManyRequestsError(
            f"the demands make {count:,} requests; a problem may have at most {MAX_REQUESTS:,}. "
            f"{cause}"
        )


def uniform_demands(network: Network) -> tuple[Demand, ...]:
    """One request per ordered pair of nodes."""
    _check_pairs(network, 1)
    return tuple(Demand(source, target) for source, target in permutations(network.names, 2))


def random_demands(network: Network, seed: int, low: int = 1, high: int = 3) -> tuple[Demand, ...]:
    """Between `low` and `high` requests per ordered pair; the defaults are the paper's."""
    if not 0 <= low <= high:
        raise InputError(f"requests per pair run from {low} to {high}; need 0 ≤ low ≤ high")
    _check_pairs(network, (low + high) / 2)
    draw = random.Random(seed)
    counts = ((pair, draw.randint(low, high)) for pair in permutations(network.names, 2))
    return tuple(Demand(source, target, count) for (source, target), count in counts if count)


def asymmetries(demands: Iterable[Demand]) -> list[tuple[Demand, int]]:
    """Each demand that has more requests than run back, with the number that do."""
    counts = {(demand.source, demand.target): demand.count for demand in demands}
    return [
        (Demand(source, target, count), back)
        for (source, target), count in counts.items()
        if (back := counts.get((target, source), 0)) < count
    ]


def symmetric(demands: Iterable[Demand]) -> tuple[Demand, ...]:
    """Rounds each pair of nodes up to the requests of its busier direction."""
    counts = Counter[tuple[str, str]]()
    for demand in demands:
        counts[demand.source, demand.target] += demand.count
    for (source, target), count in list(counts.items()):
        counts[target, source] = max(count, counts[target, source])
    return tuple(Demand(*pair, count) for pair, count in counts.items())


def _check_pairs(network: Network, each: float) -> None:
    """Before the pairs are listed, which for thousands of nodes takes minutes."""
    nodes = len(network.nodes)
    check_requests(
        int(nodes * (nodes - 1) * each),
        f"The cause is traffic between all pairs of {nodes:,} nodes: list only the pairs that "
        "need it, with a capacity that keeps their requests few.",
    )
