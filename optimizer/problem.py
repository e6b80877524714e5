"""What a design must serve, and within which limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from optimizer.demands import Demand, asymmetries, check_requests, count_requests
from optimizer.design import Design
from optimizer.errors import AsymmetricDemandsError, InputError, first_few
from optimizer.fixed import Fixed as Fixed
from optimizer.fixed import built_problems
from optimizer.grid import Grid, choose
from optimizer.library import DEFAULT_LIBRARY, Library, Mode
from optimizer.network import REACH_SLACK_KM as REACH_SLACK_KM
from optimizer.network import Network

_PAIRS_NAMED = 10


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
    roadms: int | None = None
    """At most this many ROADM nodes, the named ones included. None: only the named ones."""
    roadm_sites: tuple[str, ...] = ()
    fewest_roadms: bool = False
    """The fewest ROADM nodes that meet `channels`, `protect` and `mode`, and then the lowest W."""
    duplex: bool = False
    """Each lightpath has a partner that runs back over its links, on its wavelength."""
    protect: bool = False
    """Asks for a link-disjoint backup for as many requests as can be, and then for the lowest W."""
    mode: str | None = None
    """Every lightpath must close in this transceiver mode of the library. Blank is None."""
    library: Library | None = None
    """None: the default one."""
    grid: str = ""
    """The key of the frequency grid. Empty: the one that suits `channels` and `mode`."""

    def __post_init__(self) -> None:
        check_requests(count_requests(self.demands))
        vars(self)["mode"] = (self.mode or "").strip() or None
        problems = [
            *self._limit_problems(),
            *self._optical_problems(),
            *self._roadm_problems(),
            *self._demand_problems(),
        ]
        if problems:
            raise InputError(problems)
        if mode := self.transceiver:
            vars(self)["mode"] = mode.name  # As the library spells it.
        if problems := list(self._symmetry_problems()):
            raise AsymmetricDemandsError(problems)
        if self.fixed and (problems := list(self._fixed_problems(self.fixed))):
            raise InputError(first_few(problems))

    @property
    def equipment_library(self) -> Library:
        return self.library or DEFAULT_LIBRARY

    @property
    def transceiver(self) -> Mode | None:
        """The mode that `mode` names."""
        return self.equipment_library.mode(self.mode)

    @property
    def frequency_grid(self) -> Grid:
        return choose(self.channels, self.grid, self.transceiver)[1]

    @property
    def named_roadms(self) -> tuple[str, ...]:
        """The nodes that are ROADMs in every valid design, sorted."""
        return tuple(sorted({*self.roadm_sites, *(self.fixed.roadms if self.fixed else ())}))

    @property
    def most_roadms(self) -> int:
        """The most ROADM nodes that a valid design may have. With 0 the problem is passive."""
        nodes = len(self.network.nodes)
        if self.roadms is not None:
            return min(self.roadms, nodes)
        return nodes if self.fewest_roadms else len(self.named_roadms)

    def admitting(self, design: Design) -> "Problem":
        """For checking a finished design: its backups will do, and so will its ROADM nodes
        where nothing is said of those."""
        problem = replace(self, protect=True) if design.has_backups and not self.protect else self
        if self.roadms is not None or self.most_roadms or self.fixed or not design.roadms:
            return problem
        return replace(problem, roadms=len(design.roadms))

    def check_method(self, method: str) -> None:
        """Raises `InputError` if `method` cannot solve this problem."""
        if method != "paper":
            return
        if self.fixed is not None:
            raise InputError("method 'paper' designs its own trees; use 'auto' to keep built ones")
        if self.most_roadms or self.fewest_roadms:
            raise InputError("method 'paper' designs passive networks; use 'auto' for ROADM nodes")
        if self.duplex:
            raise InputError("method 'paper' routes each direction apart; use 'auto' for duplex")
        if self.protect:
            raise InputError("method 'paper' plans no backups; use 'auto' for protection")
        if self.mode or self.library:
            raise InputError(
                "method 'paper' takes no account of noise; use 'auto' for a mode or a library"
            )

    def _symmetry_problems(self) -> Iterator[str]:
        if not (self.duplex and (uneven := asymmetries(self.demands))):
            return
        named = "; ".join(
            f"{d.source}→{d.target} has {d.count:,} and {d.target}→{d.source} has {back:,}"
            for d, back in uneven[:_PAIRS_NAMED]
        )
        more = len(uneven) - _PAIRS_NAMED
        yield (
            f"duplex needs as many requests each way, but {named}"
            f"{f'; and {more:,} more pair(s) differ' if more > 0 else ''}: round each pair up to "
            f"its busier direction, which adds {sum(d.count - n for d, n in uneven):,} request(s)"
        )

    def _roadm_problems(self) -> Iterator[str]:
        named, names = self.named_roadms, set(self.network.names)
        yield from (
            f"the ROADM site {n!r} is not a node of the network" for n in named if n not in names
        )
        if self.roadms is not None and self.roadms < 0:
            yield f"the limit on ROADM nodes is {self.roadms}; it must be at least 0"
        elif self.roadms is not None and len(named) > self.roadms:
            how = "named" if self.roadm_sites else "kept"
            yield (
                f"the limit on ROADM nodes is {self.roadms}, but {len(named)} "
                f"{'is' if len(named) == 1 else 'are'} {how}: {', '.join(named)}"
            )
        if self.trees is not None and self.most_roadms > 0:
            yield (
                "a limit on trees does not combine with ROADM nodes, which cut the network into "
                "many small subnetworks: leave one of the two out"
            )
        if self.fixed:
            yield from self._placing_problems(self.fixed.roadms)
        elif self.fewest_roadms and self.channels is None and not (self.protect or self.mode):
            yield (
                "the fewest ROADM nodes need a channel budget to fit: give the channels, "
                "or ask for protection or a mode"
            )

    def _placing_problems(self, kept: tuple[str, ...]) -> Iterator[str]:
        why = "no ROADM node is added to a design that is kept"
        if self.roadms is not None and self.roadms > len(kept):
            yield f"{why}: it has {len(kept)}, and the limit on ROADM nodes is {self.roadms}"
        if others := sorted(set(self.roadm_sites) - set(kept)):
            yield f"{why}, and it has none at {', '.join(others)}"
        if self.fewest_roadms:
            yield f"{why}, so the fewest cannot be sought"

    def _fixed_problems(self, fixed: Fixed) -> Iterator[str]:
        trees = len(fixed.subnetworks)
        if not (trees or fixed.new_trees):
            yield "the design to keep has no subnetworks, and new trees are not allowed"
        if self.trees is not None and trees > self.trees:
            yield f"{trees} trees are fixed, but the limit on trees is {self.trees}"
        built = fixed.design
        if built.has_backups and not self.protect:
            yield "the lightpaths to keep include backups: ask for protection, or do not keep them"
        yield from built_problems(self.network, self.demands, built, self.reach_km, self.duplex)

    def _limit_problems(self) -> Iterator[str]:
        if self.trees is not None and self.trees < 1:
            yield f"the limit on trees is {self.trees}; it must be at least 1"
        if self.channels is not None and self.channels < 1:
            yield f"the channel budget is {self.channels}; it must be at least 1"
        if self.reach_km is None:
            return
        if not (math.isfinite(self.reach_km) and self.reach_km > 0):
            yield f"the reach is {self.reach_km} km; it must be a positive number"
        if lack := self.network.lacks_lengths("a reach"):
            yield f"{lack} or leave the reach out"

    def _optical_problems(self) -> Iterator[str]:
        if self.mode and (lack := self.network.lacks_lengths("a mode")):
            yield f"{lack} or leave the mode out"
        try:
            _ = self.frequency_grid
        except InputError as error:
            yield from error.problems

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
