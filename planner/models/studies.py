"""A study: runs that were started together, to be read side by side."""

from collections import Counter
from functools import cached_property
from typing import Any, Self

from django.db import models

from planner.models.base import Item
from planner.models.drawings import Snapshot
from planner.models.libraries import UsesLibrary
from planner.models.projects import InProject
from planner.models.runs import Run
from planner.models.topologies import Topology

_SWEPT = {"trees": "trees", "reach_km": "reaches_km", "seed": "seeds", "roadms": "roadms"}


class StudyQuerySet(models.QuerySet["Study"]):
    def for_list(self) -> Self:
        return (
            self.select_related("owner", "project", "topology", "fixed")
            .defer("topology__nodes", "topology__links", "fixed__document")
            .prefetch_related(models.Prefetch("runs", Run.objects.only("study", "state")))
        )


class Study(InProject, UsesLibrary, Item):
    PAGE = "study"
    SWEPT = _SWEPT
    """The settings that differ between its runs, each with the name of its list."""
    SETTINGS = tuple(name for name in Run.SETTINGS if name not in _SWEPT)

    topology = models.ForeignKey(Topology, on_delete=models.PROTECT, related_name="studies")
    sweep = models.JSONField(help_text="The lists demand_sets, trees, reaches_km and seeds.")
    settings = models.JSONField(help_text="What all of its runs share.")
    fixed = models.ForeignKey(
        Snapshot, on_delete=models.PROTECT, null=True, blank=True, related_name="studies"
    )
    idempotency_key = models.CharField(max_length=255, blank=True)
    cancelled = models.BooleanField(default=False)

    objects = StudyQuerySet.as_manager()

    class Meta(Item.Meta):
        verbose_name_plural = "studies"
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "idempotency_key"],
                condition=~models.Q(idempotency_key=""),
                name="one_study_per_idempotency_key",
            )
        ]

    @property
    def axes(self) -> dict[str, list[Any]]:
        """`sweep`, with the lists that the version that stored it did not know."""
        unswept = {axis: [getattr(Run(), name)] for name, axis in self.SWEPT.items()}
        return unswept | self.sweep

    @property
    def shared(self) -> dict[str, Any]:
        """Likewise for `settings`."""
        blank = Run()
        return {name: getattr(blank, name) for name in self.SETTINGS} | self.settings

    @cached_property
    def _states(self) -> Counter[str]:
        return Counter(run.state for run in self.runs.all())

    @property
    def run_count(self) -> int:
        return self._states.total()

    @property
    def ended_count(self) -> int:
        return self.run_count - sum(self._states[state] for state in Run.ACTIVE)

    @property
    def is_active(self) -> bool:
        return self.ended_count < self.run_count

    @property
    def state(self) -> str:
        """As for a run. It has failed if any of its runs has."""
        if self.is_active:
            untouched = self._states[Run.State.QUEUED] == self.run_count
            return Run.State.QUEUED if untouched else Run.State.RUNNING
        if self.cancelled:
            return Run.State.CANCELLED
        return Run.State.FAILED if self._states[Run.State.FAILED] else Run.State.FINISHED

    def reload(self) -> None:
        self.refresh_from_db()
        self.__dict__.pop("_states", None)
