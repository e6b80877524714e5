"""A run, with its design and progress history in tables of their own so that lists stay light."""

from dataclasses import asdict
from datetime import timedelta
from functools import cached_property
from typing import Any, Self, cast

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Now, RowNumber

from optimizer.design import Design
from optimizer.document import design_from_document
from optimizer.options import Method, Options
from optimizer.problem import Problem
from optimizer.result import Ending, LowerBound, MasterLp, Result, StageReport, Status
from planner import limits
from planner.models.base import Item
from planner.models.topologies import DemandSet, Topology


def _between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class RunQuerySet(models.QuerySet["Run"]):
    def for_list(self) -> Self:
        reading = ("options", "reading_notes", "warnings")
        return self.select_related("owner", "demand_set__topology").defer(
            *(f"demand_set__{field}" for field in ("requests", *reading)),
            *(f"demand_set__topology__{field}" for field in ("nodes", "links", *reading)),
        )

    def best_of_scenarios(self) -> Self:
        """For each demand set, limit on trees and reach: the first run with the least W."""
        scenario = ["demand_set", "trees", "reach_km"]
        rank = models.Window(RowNumber(), partition_by=scenario, order_by=["wavelengths", "id"])
        return self.filter(wavelengths__isnull=False).annotate(rank=rank).filter(rank=1)

    def queued(self) -> Self:
        """In the order in which workers take them."""
        return self.filter(state=Run.State.QUEUED).order_by("id")

    def silent_for(self, seconds: float) -> Self:
        """Running without a heartbeat, by the database's clock: machines' clocks differ."""
        return self.filter(
            state=Run.State.RUNNING, heartbeat_at__lt=Now() - timedelta(seconds=seconds)
        )


class Run(Item):
    PAGE = "run"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        FINISHED = "finished"
        CANCELLED = "cancelled"
        FAILED = "failed"

    class SolveMethod(models.TextChoices):
        AUTO = "auto", "Automatic"
        PAPER = "paper", "The paper's algorithm"

    class ResultStatus(models.TextChoices):
        OPTIMAL = "optimal"
        FEASIBLE = "feasible"
        INFEASIBLE = "infeasible"
        UNKNOWN = "unknown"

    ACTIVE = (State.QUEUED, State.RUNNING)
    SETTINGS = ("trees", "reach_km", "method", "time_limit_s", "seed", "work_limit", "patience_s")

    # What was asked.
    demand_set = models.ForeignKey(DemandSet, on_delete=models.PROTECT, related_name="runs")
    trees = models.IntegerField(
        null=True,
        blank=True,
        validators=_between(1, limits.LARGEST_INTEGER),
        help_text="The most subnetworks that a design may have. Empty: no limit.",
    )
    reach_km = models.FloatField(
        "reach (km)",
        null=True,
        blank=True,
        validators=_between(0.001, 1e9),
        help_text="The longest route that a lightpath may take. Empty: no limit.",
    )
    method = models.CharField(max_length=20, choices=SolveMethod, default=SolveMethod.AUTO)
    time_limit_s = models.FloatField(
        "time limit (s)",
        default=Options.time_limit_s,
        validators=_between(0.1, limits.TIME_LIMIT_S),
        help_text="Wall-clock time. A run ends sooner once it is proven optimal.",
    )
    seed = models.IntegerField(default=0, validators=_between(0, limits.LARGEST_INTEGER))
    work_limit = models.IntegerField(
        null=True,
        blank=True,
        validators=_between(1, limits.LARGEST_INTEGER),
        help_text="Rounds of search. A run that ends on this limit gives one design per seed.",
    )
    patience_s = models.FloatField(
        "patience (s)",
        null=True,
        blank=True,
        validators=_between(0.1, limits.TIME_LIMIT_S),
        help_text="Stop when nothing has improved for this long.",
    )
    idempotency_key = models.CharField(max_length=255, blank=True)

    # How it is going.
    state = models.CharField(max_length=20, choices=State, default=State.QUEUED)
    stage = models.CharField(max_length=100, blank=True)
    elapsed_s = models.FloatField(default=0, help_text="Solving time, over all attempts.")
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    version = models.CharField(max_length=50, help_text="The DFOP version that solved it.")
    attempt = models.UUIDField(null=True, blank=True, help_text="Who may write to it now.")
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    crashes = models.PositiveSmallIntegerField(default=0)

    # The best result so far: see `columns_of`.
    status = models.CharField(max_length=20, choices=ResultStatus, default=ResultStatus.UNKNOWN)
    wavelengths = models.PositiveIntegerField(null=True, blank=True)
    lp_bound = models.FloatField(null=True, blank=True)
    lp_converged = models.BooleanField(default=False)
    lp_gap = models.FloatField(null=True, blank=True)
    lower_bound = models.PositiveIntegerField(null=True, blank=True)
    lower_bound_method = models.CharField(max_length=100, blank=True)
    gap = models.FloatField(null=True, blank=True)
    master_lp = models.FloatField(null=True, blank=True)
    master_lp_converged = models.BooleanField(default=False)
    reason = models.TextField(blank=True, help_text="Why there is no design, or why it failed.")
    ending = models.CharField(max_length=20, blank=True)
    stages = models.JSONField(default=list, blank=True)

    objects = RunQuerySet.as_manager()

    class Meta(Item.Meta):
        indexes = [
            models.Index(fields=["state", "id"], name="run_by_state"),
            models.Index(
                fields=["demand_set", "trees", "reach_km", "wavelengths"], name="run_by_scenario"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "idempotency_key"],
                condition=~models.Q(idempotency_key=""),
                name="one_run_per_idempotency_key",
            )
        ]

    @property
    def topology(self) -> Topology:
        return self.demand_set.topology

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def has_design(self) -> bool:
        return self.wavelengths is not None

    @property
    def progress(self) -> float:
        """From 0 to 1: the share of the time limit that is used, and 1 once the run has ended."""
        return min(self.elapsed_s / self.time_limit_s, 1.0) if self.is_active else 1.0

    @property
    def place_in_queue(self) -> int | None:
        """1 for the next run to start; None unless it is queued."""
        if self.state != self.State.QUEUED:
            return None
        return Run.objects.queued().filter(id__lt=self.pk).count() + 1

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.topology.network, self.demand_set.demands, self.trees, self.reach_km)

    @property
    def options(self) -> Options:
        return Options(
            cast(Method, self.method),
            self.time_limit_s,
            self.seed,
            self.work_limit,
            self.patience_s,
        )

    @cached_property
    def design(self) -> Design | None:
        """The best design so far, which the verifier has passed.

        Load a running run with `select_related("stored_design")`, or this may be newer than its
        numbers.
        """
        return design_from_document(self.stored_design.document) if self.has_design else None

    @property
    def result(self) -> Result:
        return Result(
            status=cast(Status, self.status),
            design=self.design,
            wavelengths=self.wavelengths,
            lp_bound=self.lp_bound,
            lp_converged=self.lp_converged,
            lower_bound=(
                None
                if self.lower_bound is None
                else LowerBound(self.lower_bound, self.lower_bound_method)
            ),
            master_lp=(
                None
                if self.master_lp is None
                else MasterLp(self.master_lp, self.master_lp_converged)
            ),
            reason=self.reason or None,
            ending=cast(Ending, self.ending) or None,
            stages=tuple(StageReport(**stage) for stage in self.stages),
        )

    @staticmethod
    def columns_of(result: Result) -> dict[str, Any]:
        """A result's numbers by column: the inverse of `result`."""
        bound, master = result.lower_bound, result.master_lp
        return {
            "status": result.status,
            "wavelengths": result.wavelengths,
            "lp_bound": result.lp_bound,
            "lp_converged": result.lp_converged,
            "lp_gap": result.lp_gap,
            "lower_bound": bound.value if bound else None,
            "lower_bound_method": bound.method if bound else "",
            "gap": result.gap,
            "master_lp": master.value if master else None,
            "master_lp_converged": master.converged if master else False,
            "reason": result.reason or "",
            "ending": result.ending or "",
            "stages": [asdict(stage) for stage in result.stages],
        }


class StoredDesign(models.Model):
    run = models.OneToOneField(
        Run, on_delete=models.CASCADE, primary_key=True, related_name="stored_design"
    )
    document = models.JSONField(help_text="The subnetworks and lightpaths of a dfop-design/1.")

    def __str__(self) -> str:
        return f"Design of run {self.pk}"


class ProgressPoint(models.Model):
    """A run's numbers at a moment when they changed."""

    NUMBERS = ("wavelengths", "lp_bound", "lower_bound", "master_lp")

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="history")
    elapsed_s = models.FloatField()
    stage = models.CharField(max_length=100)
    wavelengths = models.PositiveIntegerField(null=True, blank=True)
    lp_bound = models.FloatField(null=True, blank=True)
    lower_bound = models.PositiveIntegerField(null=True, blank=True)
    master_lp = models.FloatField(null=True, blank=True)
    columns = models.JSONField(default=dict, help_text="Columns so far, by pricer.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Run {self.run_id} at {self.elapsed_s:.1f} s"


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> Self:
        return self.filter(seen_at__gte=Now() - Worker.PRESUMED_DEAD_AFTER)


class Worker(models.Model):
    """A worker process, which renews its row while it lives."""

    PRESUMED_DEAD_AFTER = timedelta(seconds=15)

    name = models.CharField(max_length=300, primary_key=True)
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
