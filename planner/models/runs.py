"""A run. Its design and its history have tables of their own, so that lists stay light."""

import math
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from typing import Any, Self, cast

from django.db import models
from django.db.models import Case, When
from django.db.models.functions import Now, RowNumber

from optimizer.document import result_from_document, result_to_document
from optimizer.grid import Grid, choose
from optimizer.options import Options
from optimizer.planning.packed import PackedDesign
from optimizer.problem import Fixed, Problem
from optimizer.result import (
    Ending,
    LowerBound,
    MasterLp,
    Result,
    StageReport,
    Status,
    WithoutBackup,
)
from optimizer.settings import (
    GRID,
    LIMITS,
    METHODS,
    SEARCH,
    SETTINGS,
    arguments,
    grid_labels,
)
from planner import limits
from planner.models.base import Item
from planner.models.doubts import FAULTY_VERSION, Claim, Doubt, doubt_about
from planner.models.drawings import Snapshot
from planner.models.libraries import UsesLibrary
from planner.models.projects import InProject
from planner.models.run_columns import FINDINGS, Standing, column_for, columns_of
from planner.models.topologies import DemandSet, Topology

_grids = grid_labels  # The first migration knows it by this name.


_WITHIN_BUDGET = models.Q(channels=None) | models.Q(wavelengths__lte=models.F("channels"))
_ROADMS_THAT_FIT = Case(
    When(_WITHIN_BUDGET, fewest_roadms=True, unprotected_count=0, then="roadm_count")
).asc(nulls_last=True)
_BEST_FIRST: list[Any] = ["-protected_count", _ROADMS_THAT_FIT, "wavelengths", "id"]


class RunQuerySet(models.QuerySet["Run"]):
    def for_list(self) -> Self:
        reading = ("options", "reading_notes", "warnings")
        related = ("owner", "project__approved_by", "demand_set__topology", "fixed", "start")
        return self.select_related(*related).defer(
            *("fixed__document", "start__document"),
            *(f"demand_set__{field}" for field in ("requests", *reading)),
            *(f"demand_set__topology__{field}" for field in ("nodes", "links", *reading)),
        )

    def with_approval(self) -> Self:
        """So that `is_approved`, and who approved, cost no query."""
        return self.select_related("project__approved_by")

    def best_of_scenarios(self) -> Self:
        """For each demand set, limits and fixed subnetworks: the first run with the best design.

        Its `entrants` are the scenario's runs that have a design, itself included.
        """
        asked: dict[str, Any] = {name: name for name, s in SETTINGS.items() if s.scenario}
        # For the fewest ROADM nodes the budget is part of the question. Else no limit is one of 0.
        asked["channels"] = Case(When(fewest_roadms=True, then="channels"))
        asked["roadms"] = Case(When(fewest_roadms=False, roadms=None, then=0), default="roadms")
        asked["library"] = Case(When(mode__isnull=False, then="library_digest"))
        scenario = ["demand_set", "fixed__digest", *asked.values()]
        rank = models.Window(RowNumber(), partition_by=scenario, order_by=_BEST_FIRST)
        entrants = models.Window(models.Count("id"), partition_by=scenario)
        designed = self.filter(wavelengths__isnull=False)
        return designed.annotate(rank=rank, entrants=entrants).filter(rank=1)

    def best_of_several(self) -> Self:
        """The best of each scenario in which it has a rival: those that pages mark as "Best"."""
        return self.best_of_scenarios().filter(entrants__gt=1)

    def best_first(self) -> Self:
        """Those that have a design, in the order of `Run.prefers`."""
        return self.filter(wavelengths__isnull=False).order_by(*_BEST_FIRST)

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


class Run(InProject, UsesLibrary, Item):
    PAGE = "run"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        FINISHED = "finished"
        CANCELLED = "cancelled"
        FAILED = "failed"

    class SolveMethod(models.TextChoices):
        AUTO = "auto", METHODS["auto"]
        PAPER = "paper", METHODS["paper"]

    class ResultStatus(models.TextChoices):
        OPTIMAL = "optimal"
        FEASIBLE = "feasible"
        INFEASIBLE = "infeasible"
        UNKNOWN = "unknown"

    ACTIVE = (State.QUEUED, State.RUNNING)
    SETTINGS = tuple(SETTINGS)
    FINDINGS = FINDINGS

    # What was asked. Each setting gets its column below; code reads these ones by name.
    trees: int | None
    reach_km: float | None
    channels: int | None
    mode: str | None
    roadms: int | None
    roadm_sites: list[str]
    fewest_roadms: bool
    duplex: bool
    protect: bool
    grid: str
    method: str
    time_limit_s: float
    seed: int
    keep_lightpaths: bool
    new_trees: bool
    demand_set = models.ForeignKey(DemandSet, on_delete=models.PROTECT, related_name="runs")
    fixed = models.ForeignKey(
        Snapshot, on_delete=models.PROTECT, null=True, blank=True, related_name="fixed_in"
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
    roadm_count = models.PositiveIntegerField(default=0, help_text="The design's ROADM nodes.")
    protected_count = models.PositiveIntegerField(default=0, help_text="Requests with a backup.")
    unprotected_count = models.PositiveIntegerField(
        default=0, help_text="Requests that might have a backup, but have none."
    )
    worst_cut = models.JSONField(null=True, blank=True, help_text="Its {link, lost, switched}.")
    lp_bound = models.FloatField(null=True, blank=True)
    lp_converged = models.BooleanField(default=False)
    lp_gap = models.FloatField(null=True, blank=True)
    lower_bound = models.PositiveIntegerField(null=True, blank=True)
    lower_bound_method = models.CharField(max_length=100, blank=True)
    gap = models.FloatField(null=True, blank=True)
    master_lp = models.FloatField(null=True, blank=True)
    master_lp_converged = models.BooleanField(default=False)
    lp_value = models.FloatField(null=True, blank=True)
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
    def is_approved(self) -> bool:
        return self.project.approved_run_id == self.pk

    @property
    def left_out(self) -> list[str]:
        """What did not fit here, of a relative's design that it keeps or starts from."""
        return [note for given in (self.fixed, self.start) if given for note in given.left_out]

    @property
    def allows_roadms(self) -> bool:
        return bool(self.roadms or self.roadm_sites or self.fewest_roadms or self.roadm_count)

    def prefers(self, rival: Standing, own: Result) -> bool:
        """Whether `rival` beats a result of this run, by what the run asks for.

        A better design may have more wavelengths: it protects more, or fits with fewer ROADM nodes.
        """
        # Not the rival's own count of the unprotected: under a shorter reach, fewer can be.
        protectable = own.protection.protected + own.protection.unprotected if own.protection else 0

        def cost(wavelengths: int | None, roadms: int, protected: int) -> tuple[float, ...]:
            if wavelengths is None:
                return (math.inf,)
            fits = protected >= protectable and wavelengths <= (self.channels or math.inf)
            return -protected, roadms if self.fewest_roadms and fits else math.inf, wavelengths

        return cost(*rival) < cost(*Standing.of(own))

    @property
    def bound_needs_protection(self) -> bool:
        """Whether its bound holds only for the designs that protect all that can be protected."""
        return LowerBound(0, self.lower_bound_method).needs_protection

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
        fixed = None
        if built := self.fixed.design if self.fixed else None:
            fixed = Fixed(built.subnetworks, built.lightpaths, self.new_trees, built.roadms)
        given = arguments((*LIMITS, GRID), self.serializable_value)
        given["library"] = self.own_library
        return Problem(self.topology.network, self.demand_set.demands, fixed=fixed, **given)

    @property
    def frequency_grid(self) -> Grid:
        mode = self.equipment_library.mode(self.mode) if self.mode else None
        return choose(self.channels, self.grid, mode)[1]

    @property
    def options(self) -> Options:
        start = self.start.design if self.start else None
        return Options(start=start, **arguments(SEARCH, self.serializable_value))

    @cached_property
    def design(self) -> PackedDesign | None:
        """The best design so far, which the verifier has passed.

        Load a running run with `select_related("stored_design")`, or this may be newer than its
        numbers.
        """
        return self.stored_design.design if self.has_design else None

    @property
    def result(self) -> Result:
        result = replace(self.numbers, design=self.design)
        if counted := result.protection:
            others = tuple(WithoutBackup(*each) for each in self.stored_design.without_backup)
            result = replace(result, protection=replace(counted, others=others))
        return result

    @property
    def document(self) -> dict[str, Any]:
        """The result as a design document, with each lightpath's frequency."""
        warning = {"doubt": doubt} if (doubt := self.doubt) else {}
        return warning | result_to_document(self.result, self.frequency_grid)

    @property
    def numbers(self) -> Result:
        """The result without its design and the requests with no backup, at no query."""
        bound, master = self.lower_bound, self.master_lp
        return replace(
            result_from_document(self.findings),
            status=cast(Status, self.status),
            wavelengths=self.wavelengths,
            lp_bound=self.lp_bound,
            lp_converged=self.lp_converged,
            lp_value=self.lp_value,
            lower_bound=None if bound is None else LowerBound(bound, self.lower_bound_method),
            master_lp=None if master is None else MasterLp(master, self.master_lp_converged),
            reason=self.reason or None,
            ending=cast(Ending, self.ending) or None,
            stages=tuple(StageReport(**stage) for stage in self.stages),
        )

    columns_of = staticmethod(columns_of)


for _setting in SETTINGS.values():
    column_for(_setting).contribute_to_class(Run, _setting.name)
