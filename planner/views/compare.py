"""Runs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from optimizer.design import Design
from optimizer.errors import InputError
from planner import comparison
from planner.charts.runs import bounds_chart, columns_chart, results_chart
from planner.diagrams.atlas import Place
from planner.diagrams.changes import change_map, matching_shades
from planner.diagrams.figure import Figure
from planner.diagrams.fsn import fsn_diagram, subnetwork_keys
from planner.diagrams.maps import LINK, Mark
from planner.models import Run
from planner.survey import Survey
from planner.tables.facts import COSTS
from planner.tables.wording import listed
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
        baseline = comparison.baseline_named(request.GET.get("baseline"), runs)
    except InputError as error:
        return render(request, "compare/refused.html", {"problems": error.problems}, status=400)
    address = f"{reverse('compare')}?runs={','.join(str(run.pk) for run in runs)}"
    chosen = "" if baseline is runs[0] else f"&baseline={baseline.pk}"
    if len(request.GET.getlist("runs")) > 1:  # As ticked in a form.
        return redirect(address + chosen)

    surveys, places = [Survey.of(run) for run in runs], comparison.places_in(runs, baseline)
    compared = comparison.compare(runs, surveys, baseline)
    context = {
        "runs": runs,
        "baseline": baseline,
        "runs_address": address,
        "address": address + chosen,
        "comparison": compared,
        "risks": _shared(compared["runs"], "risks"),
        "assumptions": _shared(compared["runs"], "assumptions"),
        "costs": [row for row in compared["results"] if row["key"] in COSTS],
        "libraries": dict.fromkeys(
            f"“{each.library.name}”, in {each.library.price_unit}" for each in surveys if each
        ),
        "only_differences": request.GET.get("only") == "differences",
        "panels": _panels(runs, surveys, places),
        "results_chart": results_chart(runs),
        "convergence_chart": bounds_chart(*runs),
        "columns_chart": columns_chart(*runs),
    }
    if (changes := comparison.changes_between(runs, baseline)) is not None:
        at = 1 - runs.index(baseline)
        roadms = {
            place.onto.nodes[node]
            for survey, place in zip(surveys, places, strict=True)
            for node in (survey.design.roadms if survey else ())
        }
        names, other = (f"run {baseline.pk}", f"run {runs[at].pk}"), places[at]
        context["change_map"] = change_map(other.onto.target, changes, *names, roadms, other.bands)
    return render(request, "compare/detail.html", context)


def _shared(
    runs: Sequence[comparison.ComparedRun], part: Literal["risks", "assumptions"]
) -> list[str]:
    """Each sentence of the verdicts' `part` once, naming its runs unless it holds for all."""
    whose: dict[str, list[str]] = {}
    for run in runs:
        for sentence in run["verdict"][part]:
            whose.setdefault(sentence, []).append(str(run["id"]))
    return [
        sentence
        if len(ids) == len(runs)
        else f"Run{'s' * (len(ids) > 1)} {listed(ids)}: {sentence}"
        for sentence, ids in whose.items()
    ]


def _panels(
    runs: Sequence[Run], surveys: Sequence[Survey | None], places: Sequence[Place]
) -> list[Panel]:
    """Subnetworks take the colours of their counterparts in the family's first design."""
    families = [place.family for place in places]
    firsts: dict[int, Design] = {}
    panels = []
    for run, survey, place in zip(runs, surveys, places, strict=True):
        if survey and (wiring := comparison.wiring_of(run, place)):
            shades = matching_shades(firsts.setdefault(place.family, wiring), wiring)
            figure = fsn_diagram(survey, subnetwork_keys(survey, shades), place)
        else:
            bare = dict.fromkeys(run.topology.network.fibres, Mark(LINK, "no design"))
            figure = place.figure(f"Map of {run.topology}", bare, (), ())
        panels.append(Panel(run, figure, families.index(place.family)))
    return panels
