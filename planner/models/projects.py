"""Projects, which group topologies, runs and studies, and name one approved design."""

from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower

from planner.models.base import Item, label


class ProjectQuerySet(models.QuerySet["Project"]):
    def for_list(self) -> Self:
        return self.select_related("owner", "approved_by", "approved_run")

    def labelled(self) -> Self:
        """By name, for choosing from."""
        return self.only("name").annotate(label=label(Project)).order_by(Lower("name"), "id")

    def default(self) -> "Project":
        """The one that takes whatever names no project."""
        return self.get_or_create(is_default=True, defaults={"name": "Default"})[0]


class Project(Item):
    PAGE = "project"

    is_default = models.BooleanField(default=False, editable=False)
    approved_run = models.ForeignKey(
        "planner.Run", on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.PROTECT, null=True, blank=True, related_name="+"
    )
    approved_at = models.DateTimeField(null=True, blank=True)

    objects = ProjectQuerySet.as_manager()

    class Meta(Item.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["is_default"],
                condition=models.Q(is_default=True),
                name="one_default_project",
            )
        ]


class InProject(models.Model):
    """A topology, library, run or study. Demand sets and drawings are where their topology is."""

    project = models.ForeignKey(Project, on_delete=models.PROTECT, related_name="%(class)s_set")

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if self._state.adding and self.project_id is None:
            self.project = Project.objects.default()
        super().save(**options)
