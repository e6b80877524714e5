"""What the cut of a link, or the failure of a node, does to a run's design."""

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from planner.cuts import failure_in
from planner.diagrams.cuts import cut_map
from planner.tables.cuts import fate_table
from planner.views.common import Request, page_of
from planner.views.run import surveyed


@require_safe
@never_cache
def cuts(request: Request, pk: int) -> HttpResponse:
    """The rankings, and `?link=`, `?node=` or else the worst cut. For htmx, only that failure."""
    run, survey = surveyed(pk)
    try:
        failure = failure_in(request.GET, survey.network)
    except ValidationError as error:
        raise Http404(*error.messages) from error
    kind, place = failure or ("link", survey.cuts.links[0].place)
    affected = survey.cuts.affected(kind, place)
    fates = fate_table(survey, affected)
    links = {link.id: (index, link) for index, link in enumerate(survey.network.links)}
    context = {
        "run": run,
        "survey": survey,
        "place": place,
        "link": links[place][1] if kind == "link" else None,
        "counts": {fate: len(requests) for fate, requests in affected._asdict().items()},
        "figure": cut_map(survey, kind, place, affected),
        "fate_table": fates,
        "page": page_of(request, fates.rows),
    }
    if request.htmx.target == "failure":
        return render(request, "runs/failure.html", context)
    ranked = [(cut, *links[cut.place]) for cut in survey.cuts.links]
    return render(request, "runs/cuts.html", context | {"ranked_links": ranked})
