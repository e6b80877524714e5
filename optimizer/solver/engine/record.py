"""Everything that a run has found and proven so far. Safe to share between threads."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from optimizer.bulk_json import collector_paused
from optimizer.design import Design
from optimizer.problem import Problem
from optimizer.result import (
    PROTECTED_FLOW,
    FewestRoadms,
    Filtered,
    LowerBound,
    MasterLp,
    Result,
    Shortfall,
    StageReport,
)
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import Layout
from optimizer.solver.engine.plan import Plan, cost, to_design, without_surplus


class Record:
    """`count_wavelengths` is the verifier: it raises on a design that is not valid. Under a mode,
    `fall_short` first names the pairs of a design that do not close, the worst first."""

    def __init__(
        self,
        instance: Instance,
        count_wavelengths: Callable[[Problem, Design], int],
        fall_short: Callable[[Design], tuple[Shortfall, ...]] = lambda _: (),
    ) -> None:
        self.instance = instance
        self.best: Plan | Layout | None = None
        self.result = Result("unknown")
        self.stage = "start"
        self.improved_at = time.monotonic()
        self.checking_s = 0.0
        """What it took to verify the last design, and so what the next will take."""
        self._count_wavelengths = count_wavelengths
        self.fall_short = fall_short
        self.fitting: int | None = None
        """Where the fewest ROADMs are sought: those of the best design, if it fits the budget."""
        self.unprotected = instance.backups
        self._protected_floor = 0
        self._costs: tuple[float, ...] = (math.inf,)
        self._stages: dict[str, StageReport] = {}
        self._lock = threading.RLock()

    def relaxed(self, problem: Problem) -> "Record":
        """An empty one for a problem with no mode."""
        return Record(Instance(problem), self._count_wavelengths)

    @property
    def plan(self) -> Plan | None:
        """The best design, if it is passive."""
        return self.best if isinstance(self.best, Plan) else None

    @property
    def passive(self) -> bool:
        """Whether only passive designs still count, so that their proofs hold."""
        return self.instance.problem.most_roadms == 0 or self.fitting == 0

    @property
    def trees_suffice(self) -> bool:
        """Whether the search for passive trees, and its exact method, can take over."""
        return self.passive and self.instance.plain and not self.instance.noisy

    @property
    def settled(self) -> bool:
        return self.result.status in ("optimal", "infeasible")

    @property
    def ceiling(self) -> int:
        """A plan improves the record if it has fewer wavelengths than this."""
        best = self.result.wavelengths
        return self.instance.requests + 1 if best is None else best

    @property
    def floor(self) -> int:
        return self.result.lower_bound.value if self.result.lower_bound else 0

    def offer(self, found: Plan | Layout, stage: str) -> bool:
        """Verifies and keeps the design if it is the best so far."""
        instance, began = self.instance, time.monotonic()
        unprotected = instance.backups - (len(found.backed) if isinstance(found, Layout) else 0)
        fitting = None if unprotected else self._fitting(found)
        rank = unprotected, math.inf if fitting is None else fitting
        if self.best is not None and (*rank, found.wavelengths) > self._costs[:3]:
            return False
        if isinstance(found, Plan):
            found = without_surplus(instance, found)
            costs, spell = (*rank, *cost(instance, found)), partial(to_design, instance, found)
        else:
            found = found.trimmed(instance)
            costs, spell = (*rank, *found.cost(instance)), partial(found.design, instance)
        if self.best is not None and costs >= self._costs:
            return False
        with collector_paused():
            design = spell()
            if shortfall := self.fall_short(design):
                self._note_miss(shortfall)
                return False
            wavelengths = self._count_wavelengths(instance.problem, design)
        with self._lock:
            self.checking_s = time.monotonic() - began
            if self.best is not None and costs >= self._costs:
                return False
            if self.best is None or costs[:3] < self._costs[:3]:
                self.improved_at = time.monotonic()
            if self.best is not None:
                self.credit(stage, wavelengths_saved=max(0, self.ceiling - wavelengths))
            if self.best is None or found.fibres != self.best.fibres:
                self._update(lp_bound=None, lp_converged=False, lp_value=None)
            self.best, self._costs, self.fitting = found, costs, fitting
            self.unprotected = unprotected
            self._update(design=design, wavelengths=wavelengths, shortfall=())
            self.prove_protected(self._protected_floor)
        return True

    def _note_miss(self, shortfall: tuple[Shortfall, ...]) -> None:
        """While there is no design, the result has the nearest miss."""
        with self._lock:
            nearest = self.result.shortfall
            if self.best is None and not (nearest and nearest[0].db <= shortfall[0].db):
                self._update(shortfall=shortfall)

    def _fitting(self, found: Plan | Layout) -> int | None:
        problem = self.instance.problem
        if not problem.fewest_roadms or found.wavelengths > (problem.channels or math.inf):
            return None
        return len(found.sites) if isinstance(found, Layout) else 0

    def prove_roadms(self, at_least: int) -> None:
        """Notes that no design with fewer ROADM nodes fits the budget."""
        with self._lock:
            self._update(fewest_roadms=FewestRoadms(None, at_least))

    def prove(self, value: int, method: str) -> None:
        """Notes that no design has fewer than `value` wavelengths."""
        with self._lock:
            if self.result.lower_bound is None or value > self.floor:
                self.improved_at = time.monotonic()
                self._update(lower_bound=LowerBound(value, method))

    def prove_protected(self, value: int) -> None:
        """The same for designs with full protection. It counts once the best design is one."""
        with self._lock:
            self._protected_floor = max(self._protected_floor, value)
            if value and not self.unprotected:
                self.prove(value, PROTECTED_FLOW)

    def prove_infeasible(self, reason: str) -> None:
        with self._lock:
            assert self.best is None, "a problem with a verified design was called infeasible"
            dropped: dict[str, Any] = {"lower_bound": None, "shortfall": ()}
            self.result = replace(self.result, status="infeasible", reason=reason, **dropped)

    def bound_trees(self, of: Plan | Layout, bound: float, converged: bool, value: float) -> None:
        """Notes the LP on a design's wiring, unless a better one has replaced it."""
        with self._lock:
            if self.best is not None and of.fibres == self.best.fibres:
                bound = bound if converged else max(bound, self.result.lp_bound or 0.0)
                self._update(lp_bound=bound, lp_converged=converged, lp_value=round(value, 4))

    def note_master(self, value: float, converged: bool) -> None:
        with self._lock:
            self._update(master_lp=MasterLp(round(value, 6), converged))

    def note_filtered(self, filtered: Filtered | None) -> None:
        with self._lock:
            self._update(filtered=filtered)

    def credit(
        self, stage: str, seconds: float = 0.0, columns: int = 0, wavelengths_saved: int = 0
    ) -> None:
        with self._lock:
            old = self._stages.get(stage, StageReport(stage))
            self._stages[stage] = StageReport(
                stage,
                round(old.seconds + seconds, 6),
                old.columns + columns,
                old.wavelengths_saved + wavelengths_saved,
            )
            self.result = replace(self.result, stages=tuple(self._stages.values()))

    @contextmanager
    def working_on(self, stage: str) -> Iterator[None]:
        self.stage, began = stage, time.monotonic()
        try:
            yield
        finally:
            self.credit(stage, seconds=time.monotonic() - began)

    def _update(self, **changes: Any) -> None:
        result = replace(self.result, **changes)
        if result.status == "infeasible":
            assert result.design is None, "a problem called infeasible has a verified design"
            return
        if result.wavelengths is not None:
            floor = result.lower_bound.value if result.lower_bound else -1
            assert floor <= result.wavelengths, f"false bound {result.lower_bound}"
            needed = result.fewest_roadms.at_least if result.fewest_roadms else 0
            fewest = (self.fitting or 0) <= max(needed, len(self.instance.sites))
            proven = floor == result.wavelengths and fewest and not self.unprotected
            status = "optimal" if proven else "feasible"
            result = replace(result, status=status)  # type: ignore[arg-type]
        self.result = result
