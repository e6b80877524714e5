"""What the views share: the signed-in request, and lists that keep their state in the URL."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_filters import FilterSet
from django_htmx.middleware import HtmxDetails

from planner import limits
from planner.models import DemandSet, Project, Run

ROWS_PER_PAGE = 25
PROJECT = "project"


class Request(HttpRequest):
    """A request as the middleware hands it on. Every page is behind sign-in."""

    user: User
    htmx: HtmxDetails
    switcher: dict[str, Any]
    """Under `by_project`, the context of the project switcher."""


def integer(text: str | None) -> int | None:
    """The id or count in a query parameter; None for anything else."""
    if text and text.isdecimal() and len(text) <= 10 and int(text) <= limits.LARGEST_INTEGER:
        return int(text)
    return None


def page_of(request: Request, rows: Any, parameter: str = "page") -> Page:
    return Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get(parameter))


def listing(request: Request, filters: type[FilterSet], rows: QuerySet) -> dict[str, Any]:
    """The context of a list page. Filters left empty, and those that make no sense, are ignored."""
    given = request.GET.copy()
    for name in [name for name, value in given.items() if not value]:
        del given[name]
    chosen = filters(given, rows)
    return {
        "page": page_of(request, chosen.qs),
        "filter_errors": chosen.errors,
        "filtered": bool(given.keys() & chosen.filters.keys() - {"ordering", "project"}),
    }


def working_project(request: Request) -> int | None:
    """The id of the project that the member last switched to. `?project=` switches, or lifts it."""
    if "project" in request.GET:
        _switch(request, integer(request.GET["project"]))
    return request.session.get(PROJECT)


def by_project(view: Callable[[Request], HttpResponse]) -> Callable[[Request], HttpResponse]:
    """Gives a list page the switcher's context. Its bare address leads to the working project.

    Any other address shows just what it says, so that it can be shared.
    """

    @wraps(view)
    def switched(request: Request) -> HttpResponse:
        projects = {project.pk: project for project in Project.objects.labelled()}
        if (working := working_project(request)) not in projects:
            _switch(request, None)
        elif not (request.GET or request.htmx):
            return redirect(f"{request.path}?project={working}")
        shown = projects.get(integer(request.GET.get("project")) or 0)
        request.switcher = {"projects": projects.values(), "project": shown}
        return view(request)

    return switched


def _switch(request: Request, project: int | None) -> None:
    if request.session.get(PROJECT) != project:  # Or every page would write the session.
        request.session[PROJECT] = project


def demand_set_named(text: str | None) -> DemandSet | None:
    pk = integer(text)
    return DemandSet.objects.select_related("topology").filter(pk=pk).first() if pk else None


def first_demand_set(request: Request) -> DemandSet | None:
    """The demands that the link names, else those that the member last ran, else the newest.

    Those of the working project come first.
    """
    sets = DemandSet.objects.select_related("topology")
    topology, project = integer(request.GET.get("topology")), working_project(request)
    own = sets.filter(topology__project=project) if project else sets
    return (
        demand_set_named(request.GET.get("demand_set"))
        or (sets.filter(topology=topology).first() if topology else None)
        or own.filter(runs__owner=request.user).order_by("-runs__id").first()
        or own.first()
        or (sets.first() if project else None)
    )


def best_among(runs: Any) -> set[int]:
    """Which of these runs beat a rival to be the best of their scenario."""
    scenarios = Run.objects.filter(demand_set__in={run.demand_set_id for run in runs})
    return set(scenarios.best_of_several().values_list("pk", flat=True))


def latest_runs(**of: Any) -> dict[str, Any]:
    """The context of the short list of runs on the page of what they used."""
    runs = list(Run.objects.for_list().filter(**of)[:5])
    return {"runs": runs, "best": best_among(runs)}
