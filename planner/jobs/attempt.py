"""One worker's claim on a run. Each write names its token, so a stale claim changes nothing."""

from dataclasses import replace
from operator import attrgetter
from typing import Any, Self
from uuid import UUID, uuid4

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, Now

from optimizer.design import Design
from optimizer.options import Options
from optimizer.planning.budget import judge
from optimizer.result import Progress, Protection, Result
from planner.models import ProgressPoint, Run, StoredDesign
from planner.models.doubts import FAULTY_VERSION, without
from planner.models.encoding import design_to_columns, worst_cut
from planner.models.run_columns import Standing
from planner.studies import outline

FINISHED = "finished"
WAITING = "waiting for tighter runs"
MAX_CRASHES = 3
LEAST_RESUMED_S = 5.0
"""A run that was interrupted at its very end gets this long to finish its bounds. So does a study's
run that has used its time, and then goes on from the better design of a tighter one."""


class Attempt:
    def __init__(self, run: Run, token: UUID) -> None:
        self.run = run
        self._row = Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=token)
        self._inherited = run.result
        self._saved_design: Design | None = run.design
        self._last_point: ProgressPoint | None = None
        self._tighter_had_ended = not run.tighter.filter(state__in=Run.ACTIVE).exists()
        self._better_start = self._tighter_design()

    @classmethod
    def claim_oldest(cls, up_to: int) -> Self | None:
        """Claims the oldest queued run whose id is at most `up_to`, if there is one."""
        token = uuid4()
        while pk := Run.objects.ready(up_to).values_list("pk", flat=True).first():
            _drop_doubtful_proofs(pk)
            # Of several workers that try for one run, the UPDATE's condition lets one through.
            Run.objects.queued().filter(pk=pk).update(
                state=Run.State.RUNNING,
                stage="starting the solver",
                attempt=token,
                heartbeat_at=Now(),
                started_at=Coalesce("started_at", Now()),
                version=settings.VERSION,
            )
            claimed = Run.objects.select_related("demand_set__topology", "stored_design")
            claimed = claimed.select_related("fixed", "start")
            if run := claimed.filter(pk=pk, attempt=token).first():
                return cls(run, token)
        return None

    @property
    def options(self) -> Options:
        """The run's own, continued from where earlier attempts or its study's tighter runs got."""
        limit = self.run.time_limit_s
        remaining = max(limit - self.run.elapsed_s, min(limit, LEAST_RESUMED_S))
        own = self.run.options
        start = self._better_start or self.run.design or own.start
        return replace(own, time_limit_s=remaining, start=start)

    def beat(self, elapsed_s: float = 0.0, stage: str = "") -> bool:
        """Like every write, returns whether the run is still this attempt's."""
        news = {"elapsed_s": self.run.elapsed_s + elapsed_s, "stage": stage or F("stage")}
        return bool(self._row.update(heartbeat_at=Now(), **news))

    def record(self, progress: Progress) -> bool:
        if progress.best.ending:  # The solver's last word, which `finish` saves.
            return self.beat(progress.elapsed_s)
        return self._save(progress, stage=progress.stage)

    def finish(self, result: Result, elapsed_s: float) -> bool:
        """A study's runs go side by side, yet none may end worse than a tighter one.

        A run that might is queued again with its result. Once the tighter runs have ended, it
        finishes as it is or goes on from a better design.
        """
        if self._may_be_beaten(result):
            return self._save(
                Progress(elapsed_s, WAITING, result), **_REQUEUED | {"stage": WAITING}
            )
        return self._save(Progress(elapsed_s, FINISHED, result), **_ended(Run.State.FINISHED))

    def finish_if_solved(self) -> bool:
        """Ends the wait of a run that no tighter one has beaten, with no need of a solver."""
        if solved := bool(self.run.ending) and not self._better_start:
            self.finish(self._inherited, 0)
        return solved

    def fail(self, reason: str) -> None:
        self._row.update(reason=reason, **_ended(Run.State.FAILED))

    def crash(self, cause: str) -> None:
        count_crash(self._row, cause)

    def release(self) -> None:
        """Puts the run back in the queue, through no fault of its own."""
        self._row.update(**_REQUEUED)

    def _tighter_design(self) -> Design | None:
        """The best one, if it beats the run's own."""
        best = self.run.tighter.best_first().select_related("stored_design").first()
        if best and self.run.prefers(Standing.of(best.result), self._inherited):
            return best.design
        return None

    def _may_be_beaten(self, result: Result) -> bool:
        proven = result.gap == 0 if result.design else result.status == "infeasible"
        if (fewest := result.fewest_roadms) and fewest.found is not None:
            proven = proven and fewest.proven
        if result.protection and result.protection.unprotected:
            proven = False
        if proven or self._tighter_had_ended:
            return False
        rivals = self.run.tighter.values_list("state", *Standing._fields)
        return any(
            state in Run.ACTIVE or self.run.prefers(Standing(*standing), result)
            for state, *standing in rivals
        )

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
        stored = None
        if best.design and best.design is not self._saved_design:
            stored = self._stored(best.design, best.protection)
            columns["worst_cut"] = worst_cut(self.run.topology.network, best.design)
        with transaction.atomic():
            _limit_idle_time()
            if not self._row.update(heartbeat_at=Now(), elapsed_s=elapsed_s, **columns, **changes):
                return False
            if stored:
                stored.save()
            if point.stage == FINISHED or _is_news(point, self._last_point):
                point.save()
        self._saved_design = best.design
        self._last_point = point if point.pk else self._last_point
        return True

    def _stored(self, design: Design, counted: Protection | None) -> StoredDesign:
        others = counted.others if counted else ()
        run = self.run
        return StoredDesign(
            run_id=run.pk,
            without_backup=[[each.source, each.target, each.count, each.kind] for each in others],
            outline=outline(run.topology.network, design, run) if run.study_id else {},
            **design_to_columns(design),
        )

    def _with_inherited(self, result: Result) -> Result:
        """A resumed solve starts its proofs afresh, but what was found before still stands.

        So does a bound for designs with at most so many ROADM nodes: a better one has no more.
        """
        before = self._inherited
        if self.run.prefers(Standing.of(before), result):
            return replace(before, ending=result.ending)
        result = whole = replace(result, filtered=result.filtered or before.filtered)
        bound, fewest = before.lower_bound, before.fewest_roadms
        if bound and not (result.lower_bound and result.lower_bound.value >= bound.value):
            status = "optimal" if bound.value == result.wavelengths else result.status
            whole = replace(whole, lower_bound=bound, status=status)
        if fewest and fewest.at_least > getattr(result.fewest_roadms, "at_least", 0):
            whole = replace(whole, fewest_roadms=fewest)
        return result if whole is result else judge(self.run.problem, whole)


def count_crash(runs: QuerySet[Run], cause: str) -> int:
    """Requeues these running runs, or fails those that crash for the last time. Designs stay."""
    reason = f"The run crashed {MAX_CRASHES} times. The last time, {cause}."
    failed = runs.filter(crashes__gte=MAX_CRASHES - 1).update(
        crashes=F("crashes") + 1, reason=reason, **_ended(Run.State.FAILED)
    )
    return failed + runs.update(crashes=F("crashes") + 1, **_REQUEUED)


def _drop_doubtful_proofs(pk: int) -> None:
    """Before a queued run takes this version's number, and so would pass for sound."""
    row = Run.objects.queued().filter(pk=pk, version=FAULTY_VERSION)
    if (run := row.first()) and (unproven := run.unproven):
        if "lower_bound" in unproven:
            points = ProgressPoint.objects.filter(run__in=row, lower_bound__gte=run.lower_bound)
            points.update(lower_bound=None)
        row.update(**Run.columns_of(without(unproven, run.numbers)))


_REQUEUED = {"state": Run.State.QUEUED, "stage": "", "attempt": None}


def _ended(state: Run.State) -> dict[str, Any]:
    return {"state": state, "stage": "", "attempt": None, "finished_at": Now()}


def _is_news(point: ProgressPoint, last: ProgressPoint | None) -> bool:
    """Each new design or bound is; the rest ever more seldom, to keep a day's history short."""
    headline = attrgetter(*Standing._fields, "lower_bound")
    if not last or headline(point) != headline(last):
        return True
    details = ("stage", "lp_bound", "master_lp", "lp_value", "columns")
    changed = any(getattr(point, name) != getattr(last, name) for name in details)
    return changed and point.elapsed_s > 1.01 * last.elapsed_s


def _limit_idle_time() -> None:
    """A worker that freezes or loses its network in a transaction must not keep the run locked."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = '20s'")
