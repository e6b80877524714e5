"""What the views share: the signed-in request, and lists that keep their state in the URL."""

from typing import Any

from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django_filters import FilterSet
from django_htmx.middleware import HtmxDetails

from planner import limits
from planner.models import DemandSet, Run

ROWS_PER_PAGE = 25


class Request(HttpRequest):
    """A request as the middleware hands it on. Every page is behind sign-in."""

    user: User
    htmx: HtmxDetails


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
        "filtered": bool(given.keys() & chosen.filters.keys() - {"ordering"}),
    }


def demand_set_named(text: str | None) -> DemandSet | None:
    pk = integer(text)
    return DemandSet.objects.select_related("topology").filter(pk=pk).first() if pk else None


def first_demand_set(request: Request) -> DemandSet | None:
    """The demands that the link names, else those that the member last ran, else the newest."""
    sets = DemandSet.objects.select_related("topology")
    topology = integer(request.GET.get("topology"))
    return (
        demand_set_named(request.GET.get("demand_set"))
        or (sets.filter(topology=topology).first() if topology else None)
        or sets.filter(runs__owner=request.user).order_by("-runs__id").first()
        or sets.first()
    )


def best_among(runs: Any) -> set[int]:
    """Which of these runs beat a rival to be the best of their scenario."""
    scenarios = Run.objects.filter(demand_set__in={run.demand_set_id for run in runs})
    return set(scenarios.best_of_several().values_list("pk", flat=True))


def latest_runs(**of: Any) -> dict[str, Any]:
    """The context of the short list of runs on the page of what they used."""
    runs = list(Run.objects.for_list().filter(**of)[:5])
    return {"runs": runs, "best": best_among(runs)}
