"""The list of topologies, one topology, and the catalogue."""

from operator import attrgetter
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from optimizer import catalogue
from optimizer.settings import SETTINGS
from planner import actions
from planner.diagrams.edits import difference_map
from planner.diagrams.maps import topology_map
from planner.exports.inputs import INPUT_EXPORTS, input_response
from planner.filters import TopologyFilter
from planner.forms.sources import RECENT
from planner.models import DemandSet, Drawing, Project, Run, Topology
from planner.models.base import label
from planner.views.common import Request, by_project, latest_runs, listing, working_project


@require_safe
@by_project
def topologies(request: Request) -> HttpResponse:
    rows = Topology.objects.for_list().labelled().annotate(parent_label=label(Topology, "parent__"))
    context = request.switcher | listing(request, TopologyFilter, rows)
    shown = list(context["page"])
    sets = DemandSet.objects.filter(topology__in=shown).values_list("topology")
    runs = Run.objects.filter(demand_set__topology__in=shown).values_list("demand_set__topology")
    set_counts, run_counts = (dict(its.order_by().annotate(Count("id"))) for its in (sets, runs))
    context["rows"] = [(t, set_counts.get(t.pk, 0), run_counts.get(t.pk, 0)) for t in shown]
    return render(request, "topologies/list.html", context)


@require_safe
def topology(request: Request, pk: int) -> HttpResponse:
    loaded = Topology.objects.select_related("owner", "project", "parent")
    topology = get_object_or_404(loaded, pk=pk)
    parent = topology.parent
    relation = parent.relation_to(topology) if parent else None
    demand_sets = list(DemandSet.objects.for_list().filter(topology=topology))
    context = {
        "topology": topology,
        "map": difference_map(relation) if relation else topology_map(topology.network),
        "relation": relation,
        "copies": Topology.objects.for_list().labelled().filter(parent=topology),
        "parent_runs": _parent_runs(topology, demand_sets) if parent else [],
        "demand_sets": demand_sets,
        "drawings": Drawing.objects.for_list().filter(topology=topology),
        "exports": INPUT_EXPORTS,
        **latest_runs(demand_set__topology=topology),
    }
    return render(request, "topologies/detail.html", context)


def _parent_runs(copy: Topology, demand_sets: list[DemandSet]) -> list[tuple[Run, Any, Any]]:
    """The parent's latest designs, each with the copy's like demands and its latest like run."""
    brought = {each.options.get("brought_from"): each.pk for each in demand_sets}
    designed = Run.objects.filter(wavelengths__isnull=False)
    own = list(designed.filter(demand_set__topology=copy)[:RECENT])
    asked = attrgetter(*(n for n, s in SETTINGS.items() if s.scenario and s.kind is not list))
    rows = []
    for run in designed.filter(demand_set__topology=copy.parent_id)[:3]:
        demands = brought.get(run.demand_set_id)
        alike = (r for r in own if r.demand_set_id == demands and asked(r) == asked(run))
        rows.append((run, demands, next(alike, None)))
    return rows


@require_safe
def export(request: Request, pk: int, key: str, model: type[Topology | DemandSet]) -> HttpResponse:
    return input_response(cast(Topology | DemandSet, get_object_or_404(model, pk=pk)), key)


@require_safe
def browse_catalogue(request: Request) -> HttpResponse:
    entries = catalogue.search(request.GET.get("q", ""))
    credits = dict.fromkeys(entry.credit for entry in entries)
    return render(request, "topologies/catalogue.html", {"entries": entries, "credits": credits})


@require_POST
def import_entry(request: Request, key: str) -> HttpResponse:
    project = Project.objects.filter(pk=working_project(request) or 0).first()
    try:
        topology = actions.import_from_catalogue(request.user, key, project=project)
    except ValidationError as refusal:
        raise Http404(" ".join(refusal.messages)) from refusal
    messages.success(request, f"Imported “{topology}” from the catalogue.")
    return redirect(topology)
