"""A design's signal quality in a chosen mode, and the files that go with it."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from optimizer.errors import InputError
from optimizer.grid import GRIDS
from optimizer.planning.optics import Optics
from planner.charts.margins import margin_chart
from planner.diagrams.noise import WORST_SHOWN, noise_map, worst_map
from planner.exports.downloads import download, file_stem
from planner.exports.optics import ZIP, gnpy_archive, parts_sheets
from planner.exports.sheets import CSV, XLSX, rows_of, write_csv, write_workbook
from planner.survey import Survey
from planner.tables.optics import noise_shares, quality_table, source_table
from planner.views.choice import Choice
from planner.views.common import Request, integer, page_of

Context = dict[str, Any]


@require_safe
@never_cache
def optics(request: Request, pk: int) -> HttpResponse:
    """For a `Choice`. For htmx, only the section that it is about to replace."""
    choice = Choice(request, pk)
    grids = [(key, f"{g.channels} × {g.spacing_ghz} GHz, {key}") for key, g in GRIDS.items()]
    context = choice.context() | {"grids": grids}
    try:
        survey, found = choice.survey, choice.optics
    except InputError as error:
        context["problems"] = error.problems
        return render(request, "runs/optics.html", context, status=400)
    if (section := request.htmx.target) in _SECTIONS:
        context |= _SECTIONS[section](request, survey, found)
        return render(request, f"runs/optics/{section}.html", context)
    context |= {
        "summary": found.summary(),
        "margin_chart": margin_chart(found.histogram, found.mode.name),
        "worst_map": worst_map(survey, found),
        "worst_count": min(WORST_SHOWN, len(found.margin_db)),
    }
    for part in _SECTIONS.values():
        context |= part(request, survey, found)
    return render(request, "runs/optics.html", context)


@require_safe
def export(request: Request, pk: int, key: str) -> HttpResponse:
    """Unlike a run's other files, these follow a `Choice`, and `?lightpath=`."""
    choice = Choice(request, pk)
    run, survey = choice.run, choice.survey
    stem = file_stem("run", run.pk, run.name)
    try:
        if key == "parts.xlsx":
            return download(write_workbook(parts_sheets(choice.parts)), XLSX, f"{stem}-{key}")
        found = choice.optics
        if key == "signal.csv":
            return download(write_csv(rows_of(quality_table(survey, found))), CSV, f"{stem}-{key}")
        if key == "gnpy.zip":
            place = _place(request, found)
            return download(gnpy_archive(found, place), ZIP, f"{stem}-lightpath-{place + 1}-{key}")
    except InputError as error:
        context = {"run": run, "problems": error.problems}
        return render(request, "runs/no_file.html", context, status=400)
    raise Http404(f"There is no export {key!r}; choose signal.csv, parts.xlsx or gnpy.zip.")


def _place(request: Request, found: Optics) -> int:
    """Of the lightpath with the number `?lightpath=`, or else of the worst."""
    if not (text := request.GET.get("lightpath")):
        return int(found.worst_first[0])
    if (number := integer(text)) is None:
        raise InputError(f"the lightpath is {text!r:.60}; give its number")
    return number - 1


def _qualities(request: Request, survey: Survey, found: Optics) -> Context:
    ordering = request.GET.get("ordering", "margin")
    table = quality_table(survey, found, request.GET.get("q", "")).ordered(ordering)
    page = page_of(request, table.rows)
    failing = [number for number, _ in page if found.margin_db[number - 1] < 0]
    return {"quality_table": table, "ordering": ordering, "page": page, "failing": failing}


def _noise(request: Request, survey: Survey, found: Optics) -> Context:
    try:
        noise = found.noise(place := _place(request, found))
    except InputError as error:
        return {"noise_problem": str(error)}
    on, off = source_table(noise, on_route=True), source_table(noise, on_route=False)
    return {
        "noise": noise,
        "figures": found.rows([place])[0],
        "noise_map": noise_map(survey, found, noise),
        "shares": noise_shares(noise),
        "on_route": on,
        "on_route_page": page_of(request, on.rows, "on"),
        "off_route": off,
        "off_route_page": page_of(request, off.rows, "off"),
    }


_SECTIONS: dict[str, Callable[[Request, Survey, Optics], Context]] = {
    "qualities": _qualities,
    "noise": _noise,
}
