"""Subnetworks that a run can be given: a member's drawing, and a run's own copy of a design."""

from functools import cached_property
from typing import Self

from django.db import models

from optimizer.design import Design
from optimizer.document import design_from_document
from planner.models.base import NAME_LENGTH, Item
from planner.models.topologies import Topology


class DrawingQuerySet(models.QuerySet["Drawing"]):
    def for_list(self) -> Self:
        return self.select_related("owner", "topology").defer(
            "subnetworks", "topology__nodes", "topology__links"
        )


class Drawing(Item):
    """Fibres assigned to subnetworks by hand. It may be unfinished: a run checks it again."""

    PAGE = "drawing"

    topology = models.ForeignKey(Topology, on_delete=models.PROTECT, related_name="drawings")
    subnetwork_count = models.PositiveIntegerField()
    fibre_count = models.PositiveIntegerField()
    subnetworks = models.JSONField(help_text="As in a dfop-design/1.")
    roadms = models.JSONField(default=list, blank=True, help_text="The nodes that are ROADMs.")

    objects = DrawingQuerySet.as_manager()

    @cached_property
    def design(self) -> Design:
        return design_from_document({"subnetworks": self.subnetworks, "roadms": self.roadms})


class SnapshotQuerySet(models.QuerySet["Snapshot"]):
    def unused(self) -> Self:
        return self.filter(fixed_in=None, start_of=None, studies=None).only("pk")


class Snapshot(models.Model):
    """A design as a run was given it. Its origin may go on improving, or be deleted."""

    name = models.CharField(max_length=NAME_LENGTH, help_text="Where it came from, in words.")
    run = models.ForeignKey(
        "planner.Run", on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )
    drawing = models.ForeignKey(
        Drawing, on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )
    digest = models.CharField(max_length=64, help_text="The same for the same design.")
    document = models.JSONField(help_text="The subnetworks and lightpaths of a dfop-design/1.")
    left_out = models.JSONField(
        default=list, blank=True, help_text="What of a relative's design did not fit, in sentences."
    )

    objects = SnapshotQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @cached_property
    def design(self) -> Design:
        return design_from_document(self.document)
