"""The editor of a topology's copy. Nothing is stored until it is saved."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from planner import actions
from planner.diagrams.edits import Projection, difference_map
from planner.forms.copies import TopologyCopyForm
from planner.models import Topology
from planner.views.common import Request


@require_http_methods(["GET", "HEAD", "POST"])
def copy(request: Request, pk: int) -> HttpResponse:
    """Any POST previews the form's edits; one with `save` stores the copy too."""
    parent = get_object_or_404(Topology, pk=pk)
    form = TopologyCopyForm(parent, request.POST)
    edited = relation = None
    if form.is_valid():
        with form.showing_refusals():
            edits, project = form.cleaned_data["edits"], form.cleaned_data["project"]
            if "save" in request.POST:
                made = actions.copy_topology(
                    request.user, parent, edits, project=project, **form.naming
                )
                messages.success(request, f"Saved the copy “{made}”.")
                return redirect(made)
            edited, relation = actions.preview_copy(parent, edits)
    # While the edits are in error, a live page keeps the map that it has.
    drawn = relation or (None if request.htmx else parent.relation_to(parent))
    context = {
        "parent": parent,
        "form": form,
        "edited": edited,
        "relation": relation,
        "map": drawn and difference_map(drawn, form.clicked),
        "projection": Projection.of(parent.network),
    }
    return render(request, f"topologies/copy{'_live' if request.htmx else ''}.html", context)
