"""Studies: their list, the form for a new one, and one study as it runs and afterwards."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planner import actions, comparison
from planner.charts.costs import cost_chart
from planner.charts.studies import DEMANDS, SEED, along, study_chart, swept
from planner.exports.studies import STUDY_EXPORTS, study_response
from planner.filters import Run, StudyFilter
from planner.forms.runs import advise_reach, settings_like
from planner.forms.studies import StudyForm, listed
from planner.models import Study, Topology
from planner.models.base import label
from planner.studies import results
from planner.tables.facts import shared_settings_of
from planner.views.common import (
    Request,
    by_project,
    first_demand_set,
    integer,
    listing,
    working_project,
)


@require_safe
@by_project
def studies(request: Request) -> HttpResponse:
    rows = Study.objects.for_list().annotate(topology_label=label(Topology, "topology__"))
    context = request.switcher | listing(request, StudyFilter, rows)
    context["any_active"] = any(study.is_active for study in context["page"])
    return render(request, "studies/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: Request) -> HttpResponse:
    """`?like=` a study copies its settings; `?demand_set=` or `?topology=` chooses the demands."""
    if request.method != "POST":
        return _blank_form(request)
    form = _sent_form(request)
    if "round_up" in request.POST:
        form = form.rounded_up("demand_sets")
        return _form_page(request, form, checked=form)
    if form.is_valid():
        with form.showing_refusals():
            study = actions.start_study(
                request.user,
                project=form.cleaned_data["project"],
                idempotency_key=form.idempotency_key,
                **form.naming,
                **form.study_settings,
            )
            return redirect(study)
    return _form_page(request, form, checked=form, refused=True)


@require_POST
def check(request: Request) -> HttpResponse:
    form = _sent_form(request)
    form.full_clean()
    context = {"form": form, "checked": form, "new_designs": bool(request.FILES), "live": True}
    return render(request, "studies/new_check.html", context)


@require_safe
@never_cache
def study(request: Request, pk: int) -> HttpResponse:
    """For htmx, only what changes while the study is active."""
    study = get_object_or_404(Study.objects.for_list(), pk=pk)
    if request.htmx and not study.is_active:
        return HttpResponseClientRefresh()
    rows = results(study)
    varied = swept(rows)
    first = Run.objects.for_list().filter(study=study).first()
    places_roadms = any(row["roadms"] is not None or row["roadm_count"] for row in rows)
    context = {
        "study": study,
        "rows": rows,
        "chart": study_chart(rows, study.shared["channels"], study.topology.node_count),
        "library": (library := study.equipment_library),
        "cost_chart": cost_chart(rows, library.price_unit, study.shared["channels"]),
        "places_roadms": places_roadms,
        "limits_trees": not places_roadms or any(row["trees"] for row in rows),
        "along": along(rows).title,
        "varies_demands": DEMANDS in varied,
        "varies_seed": SEED in varied,
        "has_doubt": any(row["doubt"] for row in rows),
        "has_master_lp": any(row["master_lp"] is not None for row in rows),
        "has_roadm": any(row["filtered_wavelengths"] is not None for row in rows),
        "has_unprotected": any(row["unprotected"] for row in rows),
        "comparable": comparison.FEWEST <= len(rows) <= comparison.MOST,
        "settings": shared_settings_of(first) if first else [],
        "exports": STUDY_EXPORTS,
    }
    return render(request, f"studies/{'live' if request.htmx else 'detail'}.html", context)


@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    actions.cancel_study(request.user, study)
    return redirect(study)


@require_safe
def export(request: Request, pk: int, key: str) -> HttpResponse:
    return study_response(get_object_or_404(Study, pk=pk), key)


def _sent_form(request: Request) -> StudyForm:
    topology = get_object_or_404(Topology, pk=integer(request.POST.get("topology")))
    return StudyForm(request.user, topology, request.POST.copy(), request.FILES)


def _blank_form(request: Request) -> HttpResponse:
    like = None
    if "like" in request.GET:
        like = get_object_or_404(Study, pk=integer(request.GET["like"]))
        run, topology = like.runs.first(), like.topology
        values = (settings_like(run) if run else {}) | {"demand_sets": like.sweep["demand_sets"]}
        values |= {name: listed(like.axes[name]) for name in Study.SWEPT.values()}
        most = like.axes["roadms"]
        values["roadms"] = "" if most == [None] else listed(most, unset="none")
    elif demand_set := first_demand_set(request):
        topology = demand_set.topology
        values = {"demand_sets": [demand_set.pk], "reaches_km": advise_reach(demand_set).km}
    else:
        return render(request, "studies/new.html")
    values["project"] = like.project_id if like else working_project(request)
    form = StudyForm(request.user, topology, initial=values)
    checked = StudyForm(request.user, topology, {field.name: field.value() for field in form})
    return _form_page(request, form, checked=checked, like=like)


def _form_page(request: Request, form: StudyForm, **context: Any) -> HttpResponse:
    usable = Topology.objects.exclude(demand_sets=None)
    context |= {"form": form, "topologies": usable.choices()}
    return render(request, "studies/new.html", context)
