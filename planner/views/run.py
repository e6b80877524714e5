"""One run: its page, its live updates, cancelling it and downloading its design."""

from typing import Any

from django.db.models import Case, When
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planner import actions, limits
from planner.charts.gaps import gap_chart
from planner.charts.runs import bounds_chart, columns_chart, goal_charts
from planner.exports import EXPORTS, export_response
from planner.forms.runs import RunForm
from planner.models import Run
from planner.survey import Survey
from planner.tables.cuts import without_backup_table
from planner.tables.facts import ending_of, new_lightpaths, settings_of
from planner.tables.optics import shortfall_table
from planner.tables.parts import cost_summary
from planner.verdict import advised_verdict
from planner.views.common import Request, best_among, page_of
from planner.views.design import SECTIONS, diagram, equipment, fibres, lightpaths, spectrum

IN_THE_HEADING = ("topology", "demand_set", "requests")


@require_safe
@never_cache
def run(request: Request, pk: int) -> HttpResponse:
    """The whole page, or for htmx the one section of the design that it is about to replace."""
    run = with_design(pk)
    survey = Survey.of(run)
    if request.htmx.target == "without-backup":
        return render(request, "runs/without_backup.html", _without_backup(request, run))
    if (section := request.htmx.target) in SECTIONS:
        if survey is None:
            raise Http404("This run has no design.")
        context = {"run": run, **SECTIONS[section](request, survey)}
        return render(request, f"runs/design/{section}.html", context)

    context = {
        **_progress(run, survey),
        "settings": [fact for fact in settings_of(run) if fact.key not in IN_THE_HEADING],
        "ending": ending_of(run),
        "new_lightpaths": new_lightpaths(run),
        "is_best": run.pk in best_among([run]),
        "exports": EXPORTS,
        "rival": _rival(run, run.roadm_count) if run.fixed_id else None,
        "passive": _rival(run, 0) if run.roadm_count else None,
        "no_roadms": urlencode(dict.fromkeys(RunForm.ROADMS, "")),
        "price": (run.wavelengths or 0) - roadm.wavelengths
        if (roadm := run.numbers.filtered)
        else 0,
    }
    if short := run.numbers.shortfall:
        context |= {
            "shortfall_table": shortfall_table(short),
            "shortfall_page": page_of(request, short, "short"),
            "shortfall_is_cut": len(short) == limits.SHORTFALL_PAIRS,
        }
    if survey:
        context |= {} if run.is_active else _without_backup(request, run)
        if survey.parts and not run.is_active:
            context["cost"] = cost_summary(survey.parts)
        details = [] if run.is_active else [spectrum, fibres, lightpaths, equipment]
        for part in [diagram, *details]:
            context |= part(request, survey)
    return render(request, "runs/detail.html", context)


@require_safe
@never_cache
def live(request: Request, pk: int) -> HttpResponse:
    """What changes while a run is active. The design comes along only if it is not `?shown=`."""
    run = get_object_or_404(Run.objects.for_list().prefetch_related("history"), pk=pk)
    if not run.is_active:
        return HttpResponseClientRefresh()
    drawn: dict[str, Any] = {}
    if run.has_design and request.GET.get("shown") != _stamp(run):
        run = with_design(pk)
        drawn = diagram(request, survey) if (survey := Survey.of(run)) else {}
    return render(request, "runs/live.html", _progress(run) | drawn)


@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    actions.cancel_run(request.user, run)
    return redirect(run)


@require_safe
def export(request: Request, pk: int, key: str) -> HttpResponse:
    return export_response(with_design(pk), key)


def with_design(pk: int) -> Run:
    related = ("owner", "demand_set__topology", "stored_design", "fixed", "start", "study")
    runs = Run.objects.with_approval().select_related(*related).prefetch_related("history")
    unused = ("demand_set__requests", "fixed__document", "start__document")
    return get_object_or_404(runs.defer(*unused), pk=pk)


def surveyed(pk: int) -> tuple[Run, Survey]:
    """For the pages that only a run with a design has."""
    run = with_design(pk)
    if (survey := Survey.of(run)) is None:
        raise Http404("This run has no design.")
    return run, survey


def _rival(run: Run, roadms: int) -> Run | None:
    """The optimiser's best free design for the same services and reach, with so few ROADM nodes.

    Against a passive design, one that was allowed no more trees comes first.
    """
    if not run.design:
        return None
    free = Run.objects.filter(demand_set=run.demand_set_id, fixed=None, reach_km=run.reach_km)
    free = free.filter(duplex=run.duplex, protect=run.protect)
    free = free.filter(roadm_count__lte=roadms, wavelengths__isnull=False)
    more_trees = Case(When(trees__lte=len(run.design.subnetworks), then=0), default=1)
    order: list[Any] = [] if run.roadm_count else [more_trees]
    return free.order_by(*order, "-protected_count", "wavelengths", "id").first()


def _without_backup(request: Request, run: Run) -> dict[str, Any]:
    counted = run.result.protection
    table = without_backup_table(counted.others if counted else ())
    return {"others_table": table, "others_page": page_of(request, table.rows, "others")}


def _progress(run: Run, survey: Survey | None = None) -> dict[str, Any]:
    return {
        "run": run,
        "verdict": advised_verdict(run, survey),
        "gap_chart": gap_chart(run),
        "numbers": run.numbers,
        "fewest_found": getattr(run.numbers.fewest_roadms, "found", None) is not None,
        "stamp": _stamp(run),
        "convergence_chart": bounds_chart(run),
        "columns_chart": columns_chart(run),
        "goal_charts": goal_charts(run),
        "has_master": any(point.restricted_master is not None for point in run.history.all()),
    }


def _stamp(run: Run) -> str:
    """Changes with the design, and with the LP bound, which must never stand beside other trees."""
    return f"{run.wavelengths}/{run.roadm_count}/{run.protected_count}/{run.lp_bound}"
