"""Filters, search and ordering, shared by the list pages and the API."""

import re
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import F, Q, QuerySet

from optimizer.settings import SCENARIO_LIMITS, SETTINGS
from planner import limits
from planner.models import DemandSet, Drawing, Library, Project, Run, Study, Topology

DESIGNS = [("passive", "Passive"), ("roadms", "With ROADM nodes")]
_OVER_BUDGET = Q(wavelengths__gt=F("channels"))
OUTCOMES = {
    "optimal": ("Optimal", Q(status="optimal")),
    "feasible": ("Feasible", Q(status="feasible")),
    "over_budget": ("Over budget", _OVER_BUDGET),
    "unprotected": ("Not all protected", Q(unprotected_count__gt=0)),
    "infeasible": ("Infeasible", Q(status="infeasible", wavelengths=None)),
    "no_design": ("No design", Q(status="unknown", wavelengths=None)),
    "approved": ("Approved", Q(project__approved_run=F("pk"))),
}
"""How a run came out, in the words of its badge. `status` files a design over budget elsewhere."""
_ORDERED_LIMITS = [name for name in SCENARIO_LIMITS if SETTINGS[name].kind is not list]


class IntegerFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=0, max_value=limits.LARGEST_INTEGER, **options)


class StableOrdering(filters.OrderingFilter):
    """Empty values come last on every database, and ties fall to the newest so that pages hold."""

    def __init__(self, *own: str, **renamed: str) -> None:
        names = {name: name for name in ("id", "name", "created_at", *own)}
        renamed = {"owner": "owner__username", **renamed}
        super().__init__(fields=names | {column: name for name, column in renamed.items()})

    def filter(self, qs: QuerySet, value: Sequence[str] | None) -> QuerySet:
        order = []
        for name in filter(None, value or ()):
            column = F(self.param_map[name.removeprefix("-")])
            order.append((column.desc if name.startswith("-") else column.asc)(nulls_last=True))
        return qs.order_by(*order, "-id") if order else qs


class ItemFilter(filters.FilterSet):
    searched: tuple[str, ...] = ("name", "notes")

    q = filters.CharFilter(
        method="search",
        label="Search",
        max_length=200,
        help_text="Words in names and notes, or an id: “Run 4” or “#4”.",
    )
    owner = filters.CharFilter("owner__username", label="Owner", help_text="A user name.")

    def search(self, items: QuerySet, _name: str, text: str) -> QuerySet:
        noun = items.model._meta.verbose_name
        if numbered := re.search(rf"(?:\b{noun} *#?|#)([0-9]{{1,9}})(?!\S)", text, re.IGNORECASE):
            rest = text[: numbered.start()] + text[numbered.end() :]
            is_that_one = Q(pk=int(numbered[1])) & self._having(rest)
            return items.filter(is_that_one | Q(name__icontains=text))
        return items.filter(self._having(text))

    def _having(self, text: str) -> Q:
        each = ((Q(**{f"{f}__icontains": word}) for f in self.searched) for word in text.split())
        return Q(*(reduce(or_, matches) for matches in each))


class ProjectFilter(ItemFilter):
    project = IntegerFilter("pk", label="Project")
    ordering = StableOrdering("approved_at")

    class Meta:
        model = Project
        fields: list[str] = []


class LibraryFilter(ItemFilter):
    project = IntegerFilter("project_id", label="Project")
    ordering = StableOrdering()

    class Meta:
        model = Library
        fields: list[str] = []


class TopologyFilter(ItemFilter):
    project = IntegerFilter("project_id", label="Project")
    parent = IntegerFilter("parent_id", label="Parent", help_text="The copies of this topology.")
    source = filters.ChoiceFilter(choices=Topology.Source.choices)
    ordering = StableOrdering("node_count", "link_count")

    class Meta:
        model = Topology
        fields: list[str] = []


class DemandSetFilter(ItemFilter):
    searched = ("name", "notes", "topology__name")

    project = IntegerFilter("topology__project_id", label="Project")
    topology = IntegerFilter("topology_id", label="Topology")
    kind = filters.ChoiceFilter(choices=DemandSet.Kind.choices)
    ordering = StableOrdering("kind", "request_count", topology="topology__name")

    class Meta:
        model = DemandSet
        fields: list[str] = []


class DrawingFilter(ItemFilter):
    searched = ("name", "notes", "topology__name")

    project = IntegerFilter("topology__project_id", label="Project")
    topology = IntegerFilter("topology_id", label="Topology")
    ordering = StableOrdering("subnetwork_count", "fibre_count", topology="topology__name")

    class Meta:
        model = Drawing
        fields: list[str] = []


class StudyFilter(ItemFilter):
    searched = ("name", "notes", "topology__name")

    project = IntegerFilter("project_id", label="Project")
    topology = IntegerFilter("topology_id", label="Topology")
    ordering = StableOrdering(topology="topology__name")

    class Meta:
        model = Study
        fields: list[str] = []


class RunFilter(ItemFilter):
    searched = ("name", "notes", "demand_set__name", "demand_set__topology__name", "method")

    project = IntegerFilter("project_id", label="Project")
    topology = IntegerFilter("demand_set__topology_id", label="Topology")
    demand_set = IntegerFilter("demand_set_id", label="Demand set")
    library = IntegerFilter("library_id", label="Library")
    study = IntegerFilter("study_id", label="Study")
    drawing = IntegerFilter("fixed__drawing_id", label="Drawing", help_text="Runs that fixed it.")
    state = filters.MultipleChoiceFilter(choices=Run.State.choices, distinct=False)
    status = filters.ChoiceFilter(choices=Run.ResultStatus.choices)
    outcome = filters.ChoiceFilter(
        choices=[(key, label) for key, (label, _) in OUTCOMES.items()],
        method="with_outcome",
        label="Outcome",
    )
    method = filters.ChoiceFilter(choices=Run.SolveMethod.choices)
    trees = IntegerFilter()
    roadms = IntegerFilter()
    design = filters.ChoiceFilter(
        choices=DESIGNS, method="with_design", label="Design", help_text="What it found."
    )
    best = filters.ChoiceFilter(
        choices=[("true", "Only the best run of each scenario"), ("false", "All runs")],
        method="best_only",
        label="Best of its scenario",
    )
    ordering = StableOrdering(
        *("state", "status", *_ORDERED_LIMITS, "method", "time_limit_s", "seed", "elapsed_s"),
        *("wavelengths", "roadm_count", "lp_bound", "lp_gap", "lower_bound", "gap", "finished_at"),
        topology="demand_set__topology__name",
        demand_set="demand_set__name",
    )

    class Meta:
        model = Run
        fields: list[str] = []

    def with_outcome(self, runs: QuerySet, _name: str, outcome: str) -> QuerySet:
        return runs.filter(OUTCOMES[outcome][1])

    def with_design(self, runs: QuerySet, _name: str, kind: str) -> QuerySet:
        if kind == "passive":
            return runs.filter(roadm_count=0, wavelengths__isnull=False)
        return runs.filter(roadm_count__gt=0)

    def best_only(self, runs: QuerySet, _name: str, wanted: str) -> QuerySet:
        best = Run.objects.best_of_scenarios().values("pk")
        return runs.filter(pk__in=best) if wanted == "true" else runs
