"""Runs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from optimizer.errors import InputError
from planner import comparison
from planner.charts.runs import bounds_chart, columns_chart, results_chart
from planner.diagrams.changes import change_map, matching_shades
from planner.diagrams.figure import Figure
from planner.diagrams.fsn import fsn_diagram, subnetwork_keys
from planner.diagrams.maps import topology_map
from planner.models import Run
from planner.survey import Survey
from planner.views.common import Request


@dataclass(frozen=True)
class Panel:
    """Panels of one `group` share a layout, so they zoom and highlight together."""

    run: Run
    figure: Figure
    group: int


@require_safe
def compare(request: Request) -> HttpResponse:
    try:
        runs = comparison.runs_named(",".join(request.GET.getlist("runs")))
    except InputError as error:
        return render(request, "compare/refused.html", {"problems": error.problems}, status=400)
    address = f"{reverse('compare')}?runs={','.join(str(run.pk) for run in runs)}"
    if len(request.GET.getlist("runs")) > 1:  # As ticked in a form.
        return redirect(address)

    surveys = [Survey.of(run) for run in runs]
    context = {
        "runs": runs,
        "address": address,
        "comparison": comparison.compare(runs, surveys),
        "only_differences": request.GET.get("only") == "differences",
        "panels": _panels(runs, surveys),
        "results_chart": results_chart(runs),
        "convergence_chart": bounds_chart(*runs),
        "columns_chart": columns_chart(*runs),
    }
    if (changes := comparison.changes_between(runs)) is not None:
        first, second = (f"run {run.pk}" for run in runs)
        roadms = {node for survey in surveys if survey for node in survey.design.roadms}
        context["change_map"] = change_map(runs[0].topology.network, changes, first, second, roadms)
    return render(request, "compare/detail.html", context)


def _panels(runs: Sequence[Run], surveys: Sequence[Survey | None]) -> list[Panel]:
    """Subnetworks take the colours of their counterparts in the topology's first design."""
    networks = [run.topology.network for run in runs]
    firsts = {run.topology.network: run.design for run in reversed(runs) if run.design}
    panels = []
    for run, network, survey in zip(runs, networks, surveys, strict=True):
        if survey:
            shades = matching_shades(firsts[network], survey.design)
            figure = fsn_diagram(survey, subnetwork_keys(survey, shades))
        else:
            figure = topology_map(network)
        panels.append(Panel(run, figure, networks.index(network)))
    return panels
