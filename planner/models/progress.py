"""What workers write beside a run: its design, its history, and that they are alive."""

from datetime import timedelta
from typing import Any, Self

from django.db import models
from django.db.models.functions import Now

from optimizer.document import design_to_document
from optimizer.planning.packed import PackedDesign
from planner.models.encoding import design_from_columns
from planner.models.runs import Run


class StoredDesign(models.Model):
    run = models.OneToOneField(
        Run, on_delete=models.CASCADE, primary_key=True, related_name="stored_design"
    )
    subnetworks = models.JSONField(help_text="As in a dfop-design/1.")
    lightpaths = models.BinaryField(help_text="The rows of a `PackedDesign`.")
    roadms = models.JSONField(default=list, blank=True, help_text="The nodes that are ROADMs.")
    without_backup = models.JSONField(
        default=list,
        blank=True,
        help_text="Under protection, a list of [source, target, count, kind].",
    )
    outline = models.JSONField(
        default=dict, blank=True, help_text="For a study's table, which must not read documents."
    )

    def __str__(self) -> str:
        return f"Design of run {self.pk}"

    @property
    def design(self) -> PackedDesign:
        return design_from_columns(self.subnetworks, self.lightpaths, self.roadms)

    @property
    def document(self) -> dict[str, Any]:
        return design_to_document(self.design)


class ProgressPoint(models.Model):
    """A run's numbers at a moment when they changed."""

    NUMBERS = (
        *("wavelengths", "lp_bound", "lower_bound", "master_lp", "lp_value"),
        *("roadm_count", "protected_count"),
    )

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="history")
    elapsed_s = models.FloatField()
    stage = models.CharField(max_length=100)
    wavelengths = models.PositiveIntegerField(null=True, blank=True)
    lp_bound = models.FloatField(null=True, blank=True)
    lower_bound = models.PositiveIntegerField(null=True, blank=True)
    master_lp = models.FloatField(null=True, blank=True)
    lp_value = models.FloatField(
        null=True, blank=True, help_text="The default method's restricted master. Not a bound."
    )
    roadm_count = models.PositiveIntegerField(default=0, help_text="The design's ROADM nodes.")
    protected_count = models.PositiveIntegerField(default=0, help_text="Requests with a backup.")
    columns = models.JSONField(default=dict, help_text="Columns so far, by pricer.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Run {self.run_id} at {self.elapsed_s:.1f} s"

    @property
    def restricted_master(self) -> float | None:
        """Whichever master the run's method solves."""
        return self.master_lp if self.lp_value is None else self.lp_value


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
