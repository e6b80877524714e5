"""The form for a new run, with its check before queueing."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from planner import actions
from planner.forms.runs import RunForm, advise_reach, settings_like
from planner.models import Run
from planner.views.common import Request, demand_set_named, first_demand_set, integer

PRESETS = ("trees", "reach_km", "channels", "method", "fix", "start_from", *RunForm.ROADMS)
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
            for name in (*RunForm.ON_ONE_TOPOLOGY, "roadm_sites"):
                data[name] = ""
    form = RunForm(request.user, chosen.topology if chosen else None, data, request.FILES)
    changes = {"moved": moved, "new_designs": moved or bool(request.FILES)}
    return render(request, "runs/new_check.html", _checked(form) | changes)


def _blank_form(request: Request) -> HttpResponse:
    like = None
    if "like" in request.GET:
        like = get_object_or_404(Run, pk=integer(request.GET["like"]))
    demand_set = like.demand_set if like else first_demand_set(request)
    if demand_set is None:
        return render(request, "runs/new.html")
    values = settings_like(like) if like else {"reach_km": advise_reach(demand_set).km}
    values |= {name: request.GET[name] for name in PRESETS if name in request.GET}
    topology = demand_set.topology
    form = RunForm(request.user, topology, initial={"demand_set": demand_set.pk, **values})
    check = _checked(RunForm(request.user, topology, {field.name: field.value() for field in form}))
    return render(request, "runs/new.html", check | {"form": form, "like": like})


def _checked(form: RunForm) -> dict[str, Any]:
    obstacle = None
    if form.is_valid():
        with form.showing_refusals():
            obstacle = actions.check_run(form.cleaned_data["demand_set"], **form.run_settings)
    demand_set = form.cleaned_data.get("demand_set")
    return {
        "form": form,
        "checked": form,
        "obstacle": obstacle,
        "passes": form.is_valid() and not obstacle,
        "demand_set": demand_set,
        "advice": demand_set and advise_reach(demand_set),
    }
