"""A run. Its design and its history have tables of their own, so that lists stay light."""

from dataclasses import asdict, replace
from datetime import timedelta
from functools import cached_property
from typing import Any, Self, cast

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Now, RowNumber

from optimizer.document import result_from_document, result_to_document
from optimizer.options import Method, Options
from optimizer.planning.grid import GRIDS, Grid, choose
from optimizer.planning.packed import PackedDesign
from optimizer.problem import Fixed, Problem
from optimizer.result import Ending, LowerBound, MasterLp, Result, StageReport, Status
from planner import limits
from planner.models.base import Item
from planner.models.doubts import FAULTY_VERSION, Claim, Doubt, doubt_about
from planner.models.drawings import Snapshot
from planner.models.topologies import DemandSet, Topology


def _between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


def _grids() -> dict[str, str]:
    """A function, so that a new grid needs no migration."""
    return {key: grid.label for key, grid in GRIDS.items()}


class RunQuerySet(models.QuerySet["Run"]):
    def for_list(self) -> Self:
        reading = ("options", "reading_notes", "warnings")
        return self.select_related("owner", "demand_set__topology", "fixed", "start").defer(
            *("fixed__document", "start__document"),
            *(f"demand_set__{field}" for field in ("requests", *reading)),
            *(f"demand_set__topology__{field}" for field in ("nodes", "links", *reading)),
        )

    def best_of_scenarios(self) -> Self:
        """For each demand set, limits and fixed subnetworks: the first run with the least W."""
        scenario = ["demand_set", "trees", "reach_km", "fixed__digest", "new_trees"]
        rank = models.Window(RowNumber(), partition_by=scenario, order_by=["wavelengths", "id"])
        return self.filter(wavelengths__isnull=False).annotate(rank=rank).filter(rank=1)

    def queued(self) -> Self:
        """In the order in which workers take them."""
        return self.filter(state=Run.State.QUEUED).order_by("id")

    def ready(self, up_to: int = limits.LARGEST_INTEGER) -> Self:
        """Queued with an id of at most `up_to`, or solved already with no tighter run to await."""
        fresh = models.Q(ending="", id__lte=up_to)
        awaited = Run.objects.filter(looser=models.OuterRef("pk"), state__in=Run.ACTIVE)
        return self.queued().filter(fresh | (~models.Q(ending="") & ~models.Exists(awaited)))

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
    SETTINGS = (
        *("trees", "reach_km", "method", "time_limit_s", "seed", "work_limit", "patience_s"),
        *("channels", "grid", "keep_lightpaths", "new_trees"),
    )
    FINDINGS = ("budget", "restrictions", "filtered")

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
    channels = models.IntegerField(
        null=True,
        blank=True,
        validators=_between(1, limits.LARGEST_INTEGER),
        help_text="The wavelengths that the equipment offers. Empty: no budget.",
    )
    grid = models.CharField(
        max_length=20,
        blank=True,
        choices=_grids,
        help_text="Gives each wavelength its frequency. Empty: the one that suits the channels.",
    )
    fixed = models.ForeignKey(
        Snapshot, on_delete=models.PROTECT, null=True, blank=True, related_name="fixed_in"
    )
    keep_lightpaths = models.BooleanField(
        default=False, help_text="Keep the fixed design's lightpaths, and add only new traffic."
    )
    new_trees = models.BooleanField(
        default=False, help_text="Let new subnetworks use the fibres that the fixed ones leave."
    )
    start = models.ForeignKey(
        Snapshot, on_delete=models.PROTECT, null=True, blank=True, related_name="start_of"
    )
    study = models.ForeignKey(
        "planner.Study", on_delete=models.PROTECT, null=True, blank=True, related_name="runs"
    )
    tighter = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="looser",
        help_text="The runs of its study whose designs are valid for it, so that it is no worse.",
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
    reason = models.TextField(blank=True, help_text="Why no design exists or fits, or it failed.")
    ending = models.CharField(max_length=20, blank=True)
    stages = models.JSONField(default=list, blank=True)
    findings = models.JSONField(default=dict, blank=True, help_text="As in a dfop-design/1.")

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
    def doubt(self) -> Doubt | None:
        """None unless it holds a proof that may be false."""
        at_risk = self.version == FAULTY_VERSION and self.reach_km is not None
        return doubt_about(self.numbers) if at_risk else None

    @property
    def unproven(self) -> list[Claim]:
        return doubt["unproven"] if (doubt := self.doubt) else []

    @property
    def progress(self) -> float:
        """From 0 to 1: the share of the time limit that is used, and 1 once the run has ended."""
        return min(self.elapsed_s / self.time_limit_s, 1.0) if self.is_active else 1.0

    @property
    def place_in_queue(self) -> int | None:
        """1 for the next run to start; None unless it waits for a worker."""
        if self.state != self.State.QUEUED or self.ending:
            return None
        return Run.objects.queued().filter(ending="", id__lt=self.pk).count() + 1

    @cached_property
    def problem(self) -> Problem:
        built = self.fixed and self.fixed.design
        return Problem(
            self.topology.network,
            self.demand_set.demands,
            self.trees,
            self.reach_km,
            self.channels,
            Fixed(built.subnetworks, built.lightpaths, self.new_trees) if built else None,
        )

    @property
    def frequency_grid(self) -> Grid:
        return choose(self.channels, self.grid)[1]

    @property
    def options(self) -> Options:
        return Options(
            cast(Method, self.method),
            self.time_limit_s,
            self.seed,
            self.work_limit,
            self.patience_s,
            self.start.design if self.start else None,
        )

    @cached_property
    def design(self) -> PackedDesign | None:
        """The best design so far, which the verifier has passed.

        Load a running run with `select_related("stored_design")`, or this may be newer than its
        numbers.
        """
        return self.stored_design.design if self.has_design else None

    @property
    def result(self) -> Result:
        return replace(self.numbers, design=self.design)

    @property
    def document(self) -> dict[str, Any]:
        """The result as a dfop-design/1, with each lightpath's frequency."""
        warning = {"doubt": doubt} if (doubt := self.doubt) else {}
        return warning | result_to_document(self.result, self.frequency_grid)

    @property
    def numbers(self) -> Result:
        """The result without its design, which costs no query."""
        return replace(
            result_from_document(self.findings),
            status=cast(Status, self.status),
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
        """A result's numbers by column: the inverse of `numbers`."""
        document = result_to_document(replace(result, design=None))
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
            "findings": {name: document[name] for name in Run.FINDINGS},
        }
