"""What a design must serve, and within which limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from optimizer.demands import Demand, check_requests, count_requests
from optimizer.design import Design
from optimizer.errors import InputError, first_few
from optimizer.fixed import Fixed as Fixed
from optimizer.fixed import built_problems
from optimizer.network import REACH_SLACK_KM as REACH_SLACK_KM
from optimizer.network import Network


@dataclass(frozen=True)
class Problem:
    """A network, its demands and the limits, checked on creation. None means no limit."""

    network: Network
    demands: tuple[Demand, ...]
    trees: int | None = None
    reach_km: float | None = None
    channels: int | None = None
    """The wavelengths that the equipment offers. A design that needs more is still reported."""
    fixed: Fixed | None = None

    def __post_init__(self) -> None:
        check_requests(count_requests(self.demands))
        if problems := [*self._limit_problems(), *self._demand_problems()]:
            raise InputError(problems)
        if self.fixed and (problems := list(self._fixed_problems(self.fixed))):
            raise InputError(first_few(problems))

    def _fixed_problems(self, fixed: Fixed) -> Iterator[str]:
        trees = len(fixed.subnetworks)
        if not (trees or fixed.new_trees):
            yield "the design to keep has no subnetworks, and new trees are not allowed"
        if self.trees is not None and trees > self.trees:
            yield f"{trees} trees are fixed, but the limit on trees is {self.trees}"
        built = Design(fixed.subnetworks, fixed.lightpaths)
        yield from built_problems(self.network, self.demands, built, self.reach_km)

    def _limit_problems(self) -> Iterator[str]:
        if self.trees is not None and self.trees < 1:
            yield f"the limit on trees is {self.trees}; it must be at least 1"
        if self.channels is not None and self.channels < 1:
            yield f"the channel budget is {self.channels}; it must be at least 1"
        if self.reach_km is None:
            return
        if not (math.isfinite(self.reach_km) and self.reach_km > 0):
            yield f"the reach is {self.reach_km} km; it must be a positive number"
        if unknown := [link.id for link in self.network.links if link.km is None]:
            more = f" and {len(unknown) - 5} more" if len(unknown) > 5 else ""
            yield (
                f"a reach needs the length of every link, and none is known for "
                f"{', '.join(unknown[:5])}{more}: give the lengths or leave the reach out"
            )

    def _demand_problems(self) -> Iterator[str]:
        names = set(self.network.names)
        seen = set()
        for demand in self.demands:
            pair = demand.source, demand.target
            faults = [f"names the unknown node {n!r}" for n in pair if n not in names]
            if demand.source == demand.target:
                faults.append("runs from a node to itself")
            if demand.count < 1:
                faults.append(f"has {demand.count} requests; it needs at least 1")
            if pair in seen:
                faults.append("is listed twice; add up its counts")
            for fault in faults:
                yield f"demand {demand.source!r}→{demand.target!r} {fault}"
            seen.add(pair)
