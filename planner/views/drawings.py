"""Drawing subnetworks by hand, with a check after every stroke; and a saved drawing."""

import json
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from optimizer.demands import count_requests
from optimizer.design import Design
from optimizer.document import design_to_document
from optimizer.planning.drawing import check_drawing
from planner import actions
from planner.diagrams.maps import ROADM
from planner.diagrams.sketch import FREE, pen, sketch
from planner.diagrams.svg import PALETTE
from planner.exports.downloads import download, file_stem
from planner.forms import sources
from planner.forms.drawings import DrawingForm, Owners, TrialForm, as_subnetworks, owners_in
from planner.forms.runs import advise_reach
from planner.forms.settings import whole
from planner.models import Drawing, Run, Topology
from planner.views.common import Request, latest_runs

SOURCES_LISTED, TARGETS_LISTED = 6, 4


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: Request, pk: int) -> HttpResponse:
    """The drawing board. `?from=run:3` or `?from=drawing:2` starts from those subnetworks."""
    topology = get_object_or_404(Topology, pk=pk)
    origin = _origin(request, topology)
    if request.method == "POST":
        form = DrawingForm(topology, request.POST)
        if form.is_valid():
            with form.showing_refusals():
                return _save(request, form)
    else:
        design = (origin.design if origin else None) or Design(())
        drawn = owners_in(design)
        numbers = " ".join(str(drawn.get(fibre, 0)) for fibre in topology.network.fibres)
        board = {"fibres": numbers, "roadms": list(design.roadms)}
        form = DrawingForm(topology, _first_trial(topology, origin) | board)
        form.full_clean()
    owners: Owners = form.cleaned_data.get("fibres", {})
    pens = max(len(PALETTE), 2 + max(owners.values(), default=0))
    context = {
        "topology": topology,
        "origin": origin,
        "map": sketch(topology.network, owners, form.cleaned_data.get("roadms", ())),
        "roadm": ROADM,
        "pens": [pen(number) for number in range(1, pens + 1)],
        "free": FREE,
        "links": [(link, [owners.get(f) for f in link.fibres]) for link in topology.network.links],
        "refused": request.method == "POST",
        **_verdict(form, form.design),
    }
    return render(request, "drawings/new.html", context)


@require_POST
def check(request: Request, pk: int) -> HttpResponse:
    form = DrawingForm(get_object_or_404(Topology, pk=pk), request.POST)
    form.full_clean()
    context = _verdict(form, form.design)
    return render(request, "drawings/verdict.html", context)


@require_safe
def drawing(request: Request, pk: int) -> HttpResponse:
    """`?demand_set=` and `?reach_km=` say what to check it against."""
    drawing = get_object_or_404(Drawing.objects.select_related("owner", "topology"), pk=pk)
    topology, owners = drawing.topology, owners_in(drawing.design)
    asked = request.GET.get("demand_set")
    form = TrialForm(topology, request.GET if asked else _first_trial(topology, None))
    form.full_clean()
    context = {
        "drawing": drawing,
        "map": sketch(topology.network, owners, drawing.roadms),
        "solve": _run_form(drawing, form),
        **_verdict(form, drawing.design),
        **latest_runs(fixed__drawing=drawing),
    }
    return render(request, "drawings/detail.html", context)


@require_safe
def export(request: Request, pk: int) -> HttpResponse:
    drawing = get_object_or_404(Drawing, pk=pk)
    content = json.dumps(design_to_document(drawing.design), ensure_ascii=False).encode()
    return download(content, "application/json", f"{file_stem('drawing', pk, drawing.name)}.json")


def _origin(request: Request, topology: Topology) -> Run | Drawing | None:
    if "from" not in request.GET:
        return None
    origin = sources.find(request.GET["from"], request.user)
    if not (isinstance(origin, Run | Drawing) and origin.topology == topology):
        raise Http404("This topology has no such run or drawing.")
    return origin


def _first_trial(topology: Topology, origin: Run | Drawing | None) -> dict[str, Any]:
    if isinstance(origin, Run):
        return {"demand_set": origin.demand_set_id, "reach_km": whole(origin.reach_km)}
    demand_set = topology.demand_sets.first()
    if demand_set is None:
        return {}
    return {"demand_set": demand_set.pk, "reach_km": advise_reach(demand_set).km}


def _save(request: Request, form: DrawingForm) -> HttpResponse:
    roadms = form.cleaned_data["roadms"]
    subnetworks = as_subnetworks(form.cleaned_data["fibres"], roadms)
    drawing = actions.save_drawing(
        request.user, form.topology, subnetworks, roadms=roadms, **form.naming
    )
    messages.success(request, f"Saved the drawing “{drawing}”.")
    if "solve" in request.POST:
        return redirect(_run_form(drawing, form))
    return redirect(f"{drawing.get_absolute_url()}?{urlencode(_trial(form))}")


def _trial(form: TrialForm) -> dict[str, Any]:
    demand_set, reach_km = (form.cleaned_data.get(name) for name in ("demand_set", "reach_km"))
    return {"demand_set": demand_set.pk if demand_set else "", "reach_km": whole(reach_km) or ""}


def _run_form(drawing: Drawing, form: TrialForm) -> str:
    """The address at which to solve it, with the demands and reach that it was checked against."""
    trial = _trial(form)
    if not trial["demand_set"]:
        return reverse("demand-set-new", args=[drawing.topology_id])
    return f"{reverse('run-new')}?{urlencode({'fix': sources.token(drawing), **trial})}"


def _verdict(form: TrialForm, design: Design) -> dict[str, Any]:
    """Without a demand set there are still loops and gaps to find."""
    network, subnetworks = form.topology.network, design_to_document(design)["subnetworks"]
    demand_set, reach_km = (form.cleaned_data.get(name) for name in ("demand_set", "reach_km"))
    found = None
    if demand_set:
        with form.showing_refusals():
            found = actions.check_drawing(
                demand_set, subnetworks, reach_km=reach_km, roadms=design.roadms
            )
    if found is None:
        demand_set, found = None, check_drawing(network, design.subnetworks, roadms=design.roadms)
    faulty = {fibre for fault in found.faults for fibre in fault.fibres}
    pairs = sorted((demand.source, demand.target) for demand in found.unrouted)
    unrouted = [(source, [t for _, t in its]) for source, its in groupby(pairs, lambda p: p[0])]
    unrouted.sort(key=lambda row: -len(row[1]))
    return {
        "form": form,
        "found": found,
        "demand_set": demand_set,
        "fibre_count": sum(len(tree.fibres) for tree in design.subnetworks),
        "roadm_count": len(design.roadms),
        "subnetwork_count": len(subnetworks),
        "faulty": [index for index, fibre in enumerate(network.fibres) if fibre in faulty],
        "unrouted_count": count_requests(found.unrouted),
        "unrouted": [
            (source, targets[:TARGETS_LISTED], len(targets[TARGETS_LISTED:]))
            for source, targets in unrouted[:SOURCES_LISTED]
        ],
        "more_sources": len(unrouted[SOURCES_LISTED:]),
    }
