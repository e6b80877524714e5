"""One demand set, and the ways to make one."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from optimizer.formats import TEMPLATES
from planner import actions
from planner.charts.heatmap import heat_map
from planner.exports.inputs import INPUT_EXPORTS
from planner.forms.base import ActionForm, FileForm
from planner.forms.demands import (
    MATRIX_NODES,
    GrowthForm,
    HubDemandsForm,
    ListForm,
    MatrixForm,
    RandomDemandsForm,
)
from planner.forms.reading import DemandReadingForm
from planner.models import DemandSet, Topology, Upload
from planner.views.common import Request, integer, latest_runs
from planner.views.uploads import reading_context, reading_data, receive


@require_http_methods(["GET", "HEAD", "POST"])
def demand_set(request: Request, pk: int) -> HttpResponse:
    """A POST adds a grown copy."""
    demand_set = get_object_or_404(DemandSet.objects.select_related("owner", "topology"), pk=pk)
    growth = GrowthForm(request.POST if request.method == "POST" else None)
    if growth.is_valid():
        with growth.showing_refusals():
            made = actions.add_grown_demands(request.user, demand_set, **growth.cleaned_data)
            return _saved(request, made)
    context = {
        "demand_set": demand_set,
        "growth": growth,
        "heat_map": heat_map(demand_set.topology.network.names, demand_set.demands),
        "largest": max(demand_set.demands, key=lambda demand: demand.count),
        "exports": INPUT_EXPORTS,
        **latest_runs(demand_set=demand_set),
    }
    return render(request, "demands/detail.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: Request, pk: int) -> HttpResponse:
    """Four forms on one page; `kind` says which was sent."""
    topology = get_object_or_404(Topology, pk=pk)
    kind = request.POST.get("kind")
    uniform = ActionForm(request.POST if kind == "uniform" else None)
    random = RandomDemandsForm(request.POST if kind == "random" else None)
    hub = HubDemandsForm(topology, request.POST if kind == "hub" else None)
    file = FileForm(request.POST, request.FILES) if kind == "file" else FileForm()
    if uniform.is_valid():
        with uniform.showing_refusals():
            return _saved(request, actions.add_uniform_demands(request.user, topology))
    if random.is_valid():
        with random.showing_refusals():
            made = actions.add_random_demands(request.user, topology, **random.cleaned_data)
            return _saved(request, made)
    if hub.is_valid():
        with hub.showing_refusals():
            made = actions.add_hub_demands(request.user, topology, **hub.cleaned_data)
            return _saved(request, made)
    if upload := receive(request, file):
        return redirect(f"{reverse('demand-set-preview', args=[pk])}?upload={upload.pk}")
    context = {
        "topology": topology,
        "pairs": topology.node_count * (topology.node_count - 1),
        "uniform_form": uniform,
        "random_form": random,
        "hub_form": hub,
        "file_form": file,
        "templates": {name: file for name, file in TEMPLATES.items() if "demand" in name},
    }
    return render(request, "demands/new.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def preview(request: Request, pk: int) -> HttpResponse:
    """`?upload=` is a file of the member's, or the one that the topology came from."""
    topology = get_object_or_404(Topology, pk=pk)
    readable = Upload.objects.filter(Q(owner=request.user) | Q(pk=topology.upload_id))
    upload = get_object_or_404(readable, pk=integer(request.GET.get("upload")))
    form = DemandReadingForm(reading_data(request))
    reading = options = None
    if form.is_valid():
        with form.showing_refusals():
            options = form.read_options()
            reading = actions.preview_demands(topology, upload, options)
            if "save" in request.POST:
                made = actions.import_demands(
                    request.user, topology, upload, options, **form.naming
                )
                return _saved(request, made)
    context = {
        "topology": topology,
        "upload": upload,
        "form": form,
        "heat_map": reading and heat_map(topology.network.names, reading.demands),
        **reading_context(reading, options),
    }
    return render(request, "demands/preview.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def copy(request: Request, pk: int) -> HttpResponse:
    original = get_object_or_404(DemandSet.objects.select_related("topology"), pk=pk)
    fits_matrix = original.topology.node_count <= MATRIX_NODES
    as_matrix = fits_matrix and request.GET.get("as") != "list"
    form = (MatrixForm if as_matrix else ListForm)(original, request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            made = actions.add_listed_demands(
                request.user,
                original.topology,
                form.requests(),
                original=original,
                both_ways=form.cleaned_data["both_ways"],
                **form.naming,
            )
            return _saved(request, made)
    context = {
        "original": original,
        "form": form,
        "fits_matrix": fits_matrix,
        "as_matrix": as_matrix,
    }
    return render(request, "demands/copy.html", context)


def _saved(request: Request, demand_set: DemandSet) -> HttpResponse:
    messages.success(request, f"Saved the demand set “{demand_set}”.")
    return redirect(demand_set)
