"""A design's bill of materials."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from optimizer.errors import InputError
from planner.tables.parts import amplifier_table, cost_summary, place_table
from planner.views.choice import Choice
from planner.views.common import Request, page_of


@require_safe
@never_cache
def parts(request: Request, pk: int) -> HttpResponse:
    """For a `Choice`."""
    choice = Choice(request, pk)
    context = choice.context()
    try:
        found = choice.parts
    except InputError as error:
        context["problems"] = error.problems
        return render(request, "runs/parts.html", context, status=400)
    places = place_table(found)
    context |= {
        "cost": cost_summary(found),
        "place_table": places,
        "place_page": page_of(request, places.rows),
    }
    try:
        context["failing"] = int((choice.optics.margin_db < 0).sum())
    except InputError as error:
        context["misfit"] = str(error)
    try:
        context["amplifier_table"] = amplifiers = amplifier_table(found)
        context["amplifier_page"] = page_of(request, amplifiers.rows, "amplifiers")
    except InputError as error:
        context["amplifier_problem"] = str(error)
    return render(request, "runs/parts.html", context)
