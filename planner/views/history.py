"""The list of runs."""

from collections.abc import Iterator

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from planner import comparison
from planner.filters import DESIGNS, OUTCOMES, RunFilter
from planner.models import DemandSet, Drawing, Item, Library, Run, Study, Topology
from planner.models.base import label
from planner.views.common import Request, best_among, by_project, integer, listing


@require_safe
@by_project
def runs(request: Request) -> HttpResponse:
    rows = Run.objects.for_list().annotate(topology_label=label(Topology, "demand_set__topology__"))
    context = request.switcher | listing(request, RunFilter, rows)
    shown = list(context["page"])
    context |= {
        "runs": shown,
        "best": best_among(shown),
        "any_active": any(run.is_active for run in shown),
        "narrowed_to": list(_narrowed_to(request)),
        "topologies": Topology.objects.choices(),
        "owners": User.objects.order_by("username").values_list("username", "username"),
        "states": Run.State.choices,
        "outcomes": [(key, title) for key, (title, _) in OUTCOMES.items()],
        "designs": DESIGNS,
        "fewest": comparison.FEWEST,
        "most": comparison.MOST,
    }
    return render(request, "runs/list.html", context)


def _narrowed_to(request: Request) -> Iterator[tuple[str, Item]]:
    """The filters that only links set. Each shows as a ticked box, so that it can be lifted."""
    models: dict[str, type[Item]] = {"demand_set": DemandSet, "study": Study, "drawing": Drawing}
    for name, model in (models | {"library": Library}).items():
        if pk := integer(request.GET.get(name)):
            yield from ((name, item) for item in model._default_manager.only("name").filter(pk=pk))
