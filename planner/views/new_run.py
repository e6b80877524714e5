"""The form for a new run, with its check before queueing."""

from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from planner import actions
from planner.forms.runs import RunForm, advise_reach, settings_like
from planner.forms.sources import token
from planner.models import Run, Topology
from planner.views.common import (
    Request,
    demand_set_named,
    first_demand_set,
    integer,
    working_project,
)

PRESETS = (
    "library",
    "trees",
    "reach_km",
    "channels",
    "mode",
    "method",
    "fix",
    "keep_lightpaths",
    "new_trees",
    "start_from",
    *RunForm.ROADMS,
)
"""The fields that a link can fill in, or empty."""


@require_http_methods(["GET", "HEAD", "POST"])
def new_run(request: Request) -> HttpResponse:
    """`?like=` a run copies its settings; `?demand_set=` or `?topology=` chooses the demands."""
    if request.method != "POST":
        return _blank_form(request)
    chosen = demand_set_named(request.POST.get("demand_set"))
    topology = chosen.topology if chosen else None
    form = RunForm(request.user, topology, request.POST.copy(), request.FILES)
    if "round_up" in request.POST:
        return render(request, "runs/new.html", _checked(form.rounded_up("demand_set")))
    context = _checked(form)
    if context["passes"]:
        with form.showing_refusals():
            run = actions.start_run(
                request.user,
                form.cleaned_data["demand_set"],
                project=form.cleaned_data["project"],
                idempotency_key=form.idempotency_key,
                **form.naming,
                **form.run_settings,
            )
            return redirect(run)
    return render(request, "runs/new.html", context | {"refused": True})


@require_POST
def check_run(request: Request) -> HttpResponse:
    """The check, as the user types. The designs on offer, and our reach, follow the demands."""
    data = request.POST.copy()
    chosen, before = (demand_set_named(data.get(name)) for name in ("demand_set", "advised_for"))
    moved = chosen != before
    if chosen and before and moved:
        if data.get("reach_km") == str(advise_reach(before).km or ""):
            data["reach_km"] = str(advise_reach(chosen).km or "")
        if chosen.topology_id != before.topology_id:
            _move_over(data, before.topology, chosen.topology)
    form = RunForm(request.user, chosen.topology if chosen else None, data, request.FILES)
    changes = {"moved": moved, "new_designs": moved or bool(request.FILES), "live": True}
    return render(request, "runs/new_check.html", _checked(form) | changes)


def _move_over(data: QueryDict, before: Topology, now: Topology) -> None:
    """On a relative, the chosen designs and ROADM sites still make sense."""
    relation = before.relation_to(now)
    sites = map(relation.node, data.getlist("roadm_sites")) if relation else ()
    data.setlist("roadm_sites", [site for site in sites if site])
    for name in RunForm.ON_ONE_TOPOLOGY:
        # A run's own copy of a design does not know its topology, and so cannot be carried over.
        if not relation or data.get(name, "").startswith("snapshot:"):
            data[name] = ""


def _like_elsewhere(like: Run, topology: Topology) -> dict[str, Any]:
    """The values that must change to repeat a run on another topology."""
    if not (relation := like.topology.relation_to(topology)):
        return dict.fromkeys((*RunForm.ON_ONE_TOPOLOGY, "roadm_sites"))
    values: dict[str, Any] = {
        "roadm_sites": list(filter(None, map(relation.node, like.roadm_sites)))
    }
    for name, given in (("fix", like.fixed), ("start_from", like.start)):
        values[name] = token(given.run or given.drawing or given) if given else ""
    return values


def _blank_form(request: Request) -> HttpResponse:
    like = None
    if "like" in request.GET:
        like = get_object_or_404(Run, pk=integer(request.GET["like"]))
    demand_set = first_demand_set(request) if not like or "demand_set" in request.GET else None
    demand_set = demand_set or (like.demand_set if like else None)
    if demand_set is None:
        return render(request, "runs/new.html")
    values = settings_like(like) if like else {"reach_km": advise_reach(demand_set).km}
    values["project"] = working_project(request)
    if like and like.topology != demand_set.topology:
        values |= _like_elsewhere(like, demand_set.topology)
    elif like:
        values["project"] = like.project_id
    values |= {name: request.GET[name] for name in PRESETS if name in request.GET}
    topology = demand_set.topology
    form = RunForm(request.user, topology, initial={"demand_set": demand_set.pk, **values})
    check = _checked(RunForm(request.user, topology, {field.name: field.value() for field in form}))
    return render(request, "runs/new.html", check | {"form": form, "like": like})


def _checked(form: RunForm) -> dict[str, Any]:
    review = None
    if form.is_valid():
        with form.showing_refusals():
            review = actions.review_run(form.cleaned_data["demand_set"], **form.run_settings)
    demand_set, obstacle = form.cleaned_data.get("demand_set"), review and review.obstacle
    return {
        "form": form,
        "checked": form,
        "obstacle": obstacle,
        "left_out": review and review.left_out,
        "passes": form.is_valid() and not obstacle,
        "demand_set": demand_set,
        "advice": demand_set and advise_reach(demand_set, form.cleaned_data.get("reach_km")),
    }
