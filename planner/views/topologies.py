"""The list of topologies, one topology, and the catalogue."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from optimizer import catalogue
from planner import actions
from planner.diagrams.maps import topology_map
from planner.exports.inputs import INPUT_EXPORTS, input_response
from planner.filters import TopologyFilter
from planner.models import DemandSet, Drawing, Run, Topology
from planner.views.common import Request, latest_runs, listing


@require_safe
def topologies(request: Request) -> HttpResponse:
    context = listing(request, TopologyFilter, Topology.objects.for_list())
    shown = list(context["page"])
    sets = DemandSet.objects.filter(topology__in=shown).values_list("topology")
    runs = Run.objects.filter(demand_set__topology__in=shown).values_list("demand_set__topology")
    set_counts, run_counts = (dict(rows.order_by().annotate(Count("id"))) for rows in (sets, runs))
    context["rows"] = [(t, set_counts.get(t.pk, 0), run_counts.get(t.pk, 0)) for t in shown]
    return render(request, "topologies/list.html", context)


@require_safe
def topology(request: Request, pk: int) -> HttpResponse:
    topology = get_object_or_404(Topology.objects.select_related("owner"), pk=pk)
    context = {
        "topology": topology,
        "map": topology_map(topology.network),
        "demand_sets": DemandSet.objects.for_list().filter(topology=topology),
        "drawings": Drawing.objects.for_list().filter(topology=topology),
        "exports": INPUT_EXPORTS,
        **latest_runs(demand_set__topology=topology),
    }
    return render(request, "topologies/detail.html", context)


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
    try:
        topology = actions.import_from_catalogue(request.user, key)
    except ValidationError as refusal:
        raise Http404(" ".join(refusal.messages)) from refusal
    messages.success(request, f"Imported “{topology}” from the catalogue.")
    return redirect(topology)
