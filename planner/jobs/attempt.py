"""One worker's claim on a run. Each write names its token, so a stale claim changes nothing."""

from dataclasses import replace
from typing import Any, Self
from uuid import UUID, uuid4

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, Now

from optimizer.document import result_to_document
from optimizer.options import Options
from optimizer.result import Progress, Result
from planner.models import ProgressPoint, Run, StoredDesign

FINISHED = "finished"
MAX_CRASHES = 3
LEAST_RESUMED_S = 5.0
"""A run that was interrupted at its very end gets this long to finish its bounds."""


class Attempt:
    def __init__(self, run: Run, token: UUID) -> None:
        self.run = run
        self._row = Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=token)
        self._inherited = run.result
        self._saved_design = run.design
        self._last_point: ProgressPoint | None = None

    @classmethod
    def claim_oldest(cls, up_to: int) -> Self | None:
        """Claims the oldest queued run whose id is at most `up_to`, if there is one."""
        queued, token = Run.objects.queued().filter(id__lte=up_to), uuid4()
        while pk := queued.values_list("pk", flat=True).first():
            # Of several workers that try for one run, the UPDATE's condition lets one through.
            queued.filter(pk=pk).update(
                state=Run.State.RUNNING,
                stage="starting the solver",
                attempt=token,
                heartbeat_at=Now(),
                started_at=Coalesce("started_at", Now()),
                version=settings.VERSION,
            )
            claimed = Run.objects.select_related("demand_set__topology", "stored_design")
            if run := claimed.filter(pk=pk, attempt=token).first():
                return cls(run, token)
        return None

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
        if progress.best.ending:  # The solver's last word, which `finish` saves.
            return self.beat(progress.elapsed_s)
        return self._save(progress, stage=progress.stage)

    def finish(self, result: Result, elapsed_s: float) -> bool:
        return self._save(Progress(elapsed_s, FINISHED, result), **_ended(Run.State.FINISHED))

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
        point = ProgressPoint(
            run_id=self.run.pk,
            elapsed_s=elapsed_s,
            stage=progress.stage,
            columns={stage.name: stage.columns for stage in best.stages if stage.columns},
            **{name: columns[name] for name in ProgressPoint.NUMBERS},
        )
        document = None if best.design is self._saved_design else _design_document(best)
        with transaction.atomic():
            _limit_idle_time()
            if not self._row.update(heartbeat_at=Now(), elapsed_s=elapsed_s, **columns, **changes):
                return False
            if document:
                StoredDesign(run_id=self.run.pk, document=document).save()
            if point.stage == FINISHED or _is_news(point, self._last_point):
                point.save()
        self._saved_design = best.design
        self._last_point = point if point.pk else self._last_point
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


def _is_news(point: ProgressPoint, last: ProgressPoint | None) -> bool:
    """Each better W or bound is; the rest ever more seldom, so that a day's history stays short."""
    if not last or (point.wavelengths, point.lower_bound) != (last.wavelengths, last.lower_bound):
        return True
    details = ("stage", "lp_bound", "master_lp", "columns")
    changed = any(getattr(point, name) != getattr(last, name) for name in details)
    return changed and point.elapsed_s > 1.01 * last.elapsed_s


def _limit_idle_time() -> None:
    """A worker that freezes or loses its network in a transaction must not keep the run locked."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = '20s'")
