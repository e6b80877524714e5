"""The list of runs."""

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from planner import comparison
from planner.filters import RunFilter
from planner.models import DemandSet, Run, Topology
from planner.views.common import Request, best_among, integer, listing


@require_safe
def runs(request: Request) -> HttpResponse:
    context = listing(request, RunFilter, Run.objects.for_list())
    shown = list(context["page"])
    demand_set = integer(request.GET.get("demand_set"))
    context |= {
        "runs": shown,
        "best": best_among(shown),
        "any_active": any(run.is_active for run in shown),
        "demand_set": demand_set and DemandSet.objects.for_list().filter(pk=demand_set).first(),
        "topologies": Topology.objects.order_by("name").values_list("pk", "name"),
        "owners": User.objects.order_by("username").values_list("username", "username"),
        "states": Run.State.choices,
        "statuses": Run.ResultStatus.choices,
        "fewest": comparison.FEWEST,
        "most": comparison.MOST,
    }
    return render(request, "runs/list.html", context)
