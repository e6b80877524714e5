"""One worker's claim on a run. Every write names the claim's token, so a stale one changes nothing."""

from dataclasses import replace
from typing import Any, Self
from uuid import UUID, uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, Now

from optimizer.document import result_to_document
from optimizer.options import Options
from optimizer.result import Progress, Result
from planner.models import ProgressPoint, Run, StoredDesign

MAX_CRASHES = 3
LEAST_RESUMED_S = 5.0
"""A run that was interrupted at its very end gets this long to finish its bounds."""


class Attempt:
    def __init__(self, run: Run, token: UUID) -> None:
        self.run = run
        self._row = Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=token)
        self._inherited = run.result
        self._saved_design = run.design
        self._last_point: dict[str, Any] | None = None

    @classmethod
    def claim_oldest(cls, up_to: int) -> Self | None:
        """Claims the oldest queued run whose id is at most `up_to`, if there is one."""
        while pk := Run.objects.queued().filter(id__lte=up_to).values_list("pk", flat=True).first():
            token = uuid4()
            with transaction.atomic():
                if (
                    Run.objects.queued()
                    .filter(pk=pk)
                    .update(
                        state=Run.State.RUNNING,
                        stage="starting the solver",
                        attempt=token,
                        heartbeat_at=Now(),
                        started_at=Coalesce("started_at", Now()),
                        version=settings.VERSION,
                    )
                ):
                    runs = Run.objects.select_related("demand_set__topology", "stored_design")
                    run = runs.get(pk=pk)
                    break
        return cls(run, token) if pk else None

    @property
    def options(self) -> Options:
        """The run's own, continued from where earlier attempts left it."""
        limit = self.run.time_limit_s
        remaining = max(limit - self.run.elapsed_s, min(limit, LEAST_RESUMED_S))
        return replace(self.run.options, time_limit_s=remaining, start=self.run.design)

    def beat(self, elapsed_s: float = 0.0) -> bool:
        """Like every write, returns whether the run is still this attempt's."""
        return bool(self._row.update(heartbeat_at=Now(), elapsed_s=self.run.elapsed_s + elapsed_s))

    def record(self, progress: Progress) -> bool:
        return self._save(progress, stage=progress.stage)

    def finish(self, result: Result, elapsed_s: float) -> bool:
        return self._save(Progress(elapsed_s, "finished", result), **_ended(Run.State.FINISHED))

    def fail(self, reason: str) -> None:
        self._row.update(reason=reason, **_ended(Run.State.FAILED))

    def crash(self, cause: str) -> None:
        count_crash(self._row, cause)

    def release(self) -> None:
        """Puts the run back in the queue, through no fault of its own."""
        self._row.update(**_REQUEUED)

    def _save(self, progress: Progress, **changes: Any) -> bool:
        best = self._with_inherited(progress.best)
        elapsed_s = self.run.elapsed_s + progress.elapsed_s
        columns = Run.columns_of(best)
        point = {name: columns[name] for name in ProgressPoint.NUMBERS}
        point["stage"] = progress.stage
        point["columns"] = {stage.name: stage.columns for stage in best.stages if stage.columns}
        document = None if best.design is self._saved_design else _design_document(best)
        with transaction.atomic():
            if not self._row.update(heartbeat_at=Now(), elapsed_s=elapsed_s, **columns, **changes):
                return False
            if document:
                StoredDesign(run_id=self.run.pk, document=document).save()
            if point != self._last_point:
                ProgressPoint.objects.create(run_id=self.run.pk, elapsed_s=elapsed_s, **point)
        self._saved_design, self._last_point = best.design, point
        return True

    def _with_inherited(self, result: Result) -> Result:
        """A resumed solve starts its proofs afresh, but what was found before still stands."""
        before = self._inherited
        if before.design and not result.design:
            return replace(before, ending=result.ending)
        bounds = [bound for bound in (result.lower_bound, before.lower_bound) if bound]
        if not bounds:
            return result
        bound = max(bounds, key=lambda bound: bound.value)
        status = "optimal" if bound.value == result.wavelengths else result.status
        return replace(result, lower_bound=bound, status=status)


def count_crash(runs: QuerySet[Run], cause: str) -> int:
    """Requeues these running runs, or fails those that crash for the last time. Designs stay."""
    reason = f"The run crashed {MAX_CRASHES} times. The last time, {cause}."
    failed = runs.filter(crashes__gte=MAX_CRASHES - 1).update(
        crashes=F("crashes") + 1, reason=reason, **_ended(Run.State.FAILED)
    )
    return failed + runs.update(crashes=F("crashes") + 1, **_REQUEUED)


_REQUEUED = {"state": Run.State.QUEUED, "stage": "", "attempt": None}


def _ended(state: Run.State) -> dict[str, Any]:
    return {"state": state, "stage": "", "attempt": None, "finished_at": Now()}


def _design_document(result: Result) -> dict[str, Any]:
    document = result_to_document(result)
    return {part: document[part] for part in ("subnetworks", "lightpaths")}
