"""Everything that a run has found and proven so far. Safe to share between threads."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from optimizer.bulk_json import collector_paused
from optimizer.design import Design
from optimizer.result import Filtered, LowerBound, MasterLp, Result, StageReport
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan, cost, to_design, without_surplus


class Record:
    """`count_wavelengths` is the verifier: it raises on a design that is not valid."""

    def __init__(self, instance: Instance, count_wavelengths: Callable[[Design], int]) -> None:
        self.instance = instance
        self.plan: Plan | None = None
        self.result = Result("unknown")
        self.stage = "start"
        self.improved_at = time.monotonic()
        self.checking_s = 0.0
        """What it took to verify the last design, and so what the next will take."""
        self._count_wavelengths = count_wavelengths
        self._costs = (instance.requests + 1, 0, 0)
        self._stages: dict[str, StageReport] = {}
        self._lock = threading.RLock()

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

    def offer(self, plan: Plan, stage: str) -> bool:
        """Verifies and keeps the plan if it is the best so far."""
        if plan.wavelengths > self.ceiling:
            return False
        began, plan = time.monotonic(), without_surplus(self.instance, plan)
        if (costs := cost(self.instance, plan)) >= self._costs:
            return False
        with collector_paused():
            design = to_design(self.instance, plan)
            wavelengths = self._count_wavelengths(design)
        with self._lock:
            self.checking_s = time.monotonic() - began
            if costs >= self._costs:
                return False
            if wavelengths < self.ceiling:
                self.improved_at = time.monotonic()
            if self.plan is not None:
                self.credit(stage, wavelengths_saved=self.ceiling - wavelengths)
            if self.plan is None or plan.fibres != self.plan.fibres:
                self._update(lp_bound=None, lp_converged=False, lp_value=None)
            self.plan, self._costs = plan, costs
            self._update(design=design, wavelengths=wavelengths)
        return True

    def prove(self, value: int, method: str) -> None:
        """Notes that no design has fewer than `value` wavelengths."""
        with self._lock:
            if self.result.lower_bound is None or value > self.floor:
                self.improved_at = time.monotonic()
                self._update(lower_bound=LowerBound(value, method))

    def prove_infeasible(self, reason: str) -> None:
        with self._lock:
            assert self.plan is None, "a problem with a verified design was called infeasible"
            self.result = replace(self.result, status="infeasible", reason=reason, lower_bound=None)

    def bound_trees(self, plan: Plan, bound: float, converged: bool, value: float) -> None:
        """Notes the LP on the trees of `plan`, unless better ones have replaced them."""
        with self._lock:
            if self.plan is not None and plan.fibres == self.plan.fibres:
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
            status = "optimal" if floor == result.wavelengths else "feasible"
            result = replace(result, status=status)  # type: ignore[arg-type]
        self.result = result
