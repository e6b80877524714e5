"""The form for a new run, with its check before queueing."""

from hashlib import sha256
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from planner import actions
from planner.forms.runs import RunForm, advise_reach, whole
from planner.models import DemandSet, Run
from planner.views.common import Request, integer


@require_http_methods(["GET", "HEAD", "POST"])
def new_run(request: Request) -> HttpResponse:
    """`?like=` a run copies its settings; `?demand_set=` or `?topology=` chooses the demands."""
    if request.method != "POST":
        return _blank_form(request)
    form = RunForm(request.POST)
    context = _checked(form)
    if context["passes"]:
        with form.showing_refusals():
            run = actions.start_run(
                request.user,
                form.cleaned_data["demand_set"],
                idempotency_key=_key(form),
                **form.naming,
                **form.run_settings,
            )
            return redirect(run)
    return render(request, "runs/new.html", context | {"refused": True})


@require_POST
def check_run(request: Request) -> HttpResponse:
    """The check, as the user types. A reach that we filled in follows the choice of demands."""
    data = request.POST.copy()
    chosen, before = (_demand_set(data.get(name)) for name in ("demand_set", "advised_for"))
    moved = chosen != before
    if chosen and before and moved and data.get("reach_km") == str(advise_reach(before).km or ""):
        data["reach_km"] = str(advise_reach(chosen).km or "")
    return render(request, "runs/new_check.html", _checked(RunForm(data)) | {"moved": moved})


def _blank_form(request: Request) -> HttpResponse:
    like = None
    if "like" in request.GET:
        like = get_object_or_404(Run, pk=integer(request.GET["like"]))
    demand_set = like.demand_set if like else _first_choice(request)
    if demand_set is None:
        return render(request, "runs/new.html")
    advice = advise_reach(demand_set)
    values = {name: whole(getattr(like, name)) for name in Run.SETTINGS} if like else {}
    form = RunForm(initial={"demand_set": demand_set.pk, "reach_km": advice.km, **values})
    check = _checked(RunForm({field.name: field.value() for field in form}))
    return render(request, "runs/new.html", check | {"form": form, "like": like})


def _first_choice(request: Request) -> DemandSet | None:
    """The demands that the link names, else those that the member last ran, else the newest."""
    sets = DemandSet.objects.select_related("topology")
    topology = integer(request.GET.get("topology"))
    return (
        _demand_set(request.GET.get("demand_set"))
        or (sets.filter(topology=topology).first() if topology else None)
        or sets.filter(runs__owner=request.user).order_by("-runs__id").first()
        or sets.first()
    )


def _demand_set(text: str | None) -> DemandSet | None:
    pk = integer(text)
    return DemandSet.objects.select_related("topology").filter(pk=pk).first() if pk else None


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


def _key(form: RunForm) -> str:
    """Going back to the form and changing it makes a new run; sending it twice does not."""
    values = form.cleaned_data
    if not values["key"]:
        return ""
    return sha256(repr((values["demand_set"].pk, sorted(values.items()))).encode()).hexdigest()
