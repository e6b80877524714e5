"""Choosing a design to build on: an earlier run's, a drawing, a file, or one that a run kept."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db.models import Case, QuerySet, When

from planner import limits
from planner.models import Drawing, Run, Snapshot, Topology, Upload

Source = Run | Drawing | Upload | Snapshot
Choices = list[tuple[str, Any]]

RECENT = 40
"""How many runs and drawings are offered. Older ones are chosen from their own pages."""


def token(source: Source | None) -> str:
    """How a form or an address names it, such as `run:3`."""
    return f"{source._meta.model_name}:{source.pk}" if source else ""


def find(text: str | None, user: User) -> Source | None:
    kinds: dict[str, QuerySet[Any]] = {
        "run": Run.objects.select_related("demand_set__topology", "stored_design"),
        "drawing": Drawing.objects.select_related("topology"),
        "upload": Upload.objects.filter(owner=user),
        "snapshot": Snapshot.objects.all(),
    }
    kind, _, number = (text or "").partition(":")
    if kind not in kinds or not (number.isdecimal() and len(number) <= 10):
        return None
    return kinds[kind].filter(pk=min(int(number), limits.LARGEST_INTEGER)).first()


class SourceField(forms.CharField):
    """The form sets `user`, and the widget's choices."""

    widget = forms.Select
    user: User

    def clean(self, value: Any) -> Source | None:
        text = super().clean(value)
        source = find(text, self.user)
        if text and source is None:
            raise forms.ValidationError("That design is no longer there. Choose another.")
        return source


def offered_runs(topology: Topology) -> Choices:
    """Its own first, then those of its family."""
    runs = Run.objects.filter(demand_set__topology__in=topology.family_members())
    elsewhere = Case(When(demand_set__topology=topology, then=0), default=1)
    runs = runs.filter(wavelengths__isnull=False).order_by(elsewhere, "-id")
    rows = runs.values_list("pk", "name", "wavelengths")[:RECENT]
    return [(f"run:{pk}", f"Run {pk}: {name} (W {w:,})") for pk, name, w in rows]


def offered_drawings(topology: Topology) -> Choices:
    drawings = Drawing.objects.filter(topology__in=topology.family_members())
    elsewhere = Case(When(topology=topology, then=0), default=1)
    rows = drawings.order_by(elsewhere, "-id").values_list("pk", "name")[:RECENT]
    return [(f"drawing:{pk}", f"Drawing {pk}: {name}") for pk, name in rows]


def choices(nothing: str, groups: dict[str, Choices], chosen: str | None, user: User) -> Choices:
    """The groups that are not empty, and what is `chosen` even if it is in none of them."""
    listed = any(value == chosen for group in groups.values() for value, _ in group)
    other = None if listed else find(chosen, user)
    return [
        ("", nothing),
        *([(token(other), _label(other))] if other else []),
        *((title, group) for title, group in groups.items() if group),
    ]


def _label(source: Source) -> str:
    if isinstance(source, Run | Drawing):
        return f"{type(source).__name__} {source.pk}: {source.name}"
    return source.name if isinstance(source, Snapshot) else f"File {source.filename}"
