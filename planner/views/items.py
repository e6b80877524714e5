"""Renaming, moving and deleting, which work alike for everything that members make."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from planner import actions
from planner.actions.common import require_control
from planner.forms.base import MoveForm, RenameForm
from planner.models import DemandSet, Drawing, Item, Library, Project, Run, Study, Topology
from planner.models.projects import InProject
from planner.views.common import Request

Model = type[Project | Topology | DemandSet | Drawing | Library | Run | Study]


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: Request, pk: int, model: Model) -> HttpResponse:
    item = _controlled(request, model, pk)
    now = {"name": item.name, "notes": item.notes, "project": getattr(item, "project_id", None)}
    kind = MoveForm if isinstance(item, InProject) else RenameForm
    form = kind(request.POST or None, initial=now)
    if form.is_valid():
        with form.showing_refusals():
            actions.change(request.user, item, **form.cleaned_data)
            return redirect(item)
    context = {"item": item, "noun": model._meta.verbose_name, "form": form}
    return render(request, "items/edit.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: Request, pk: int, model: Model) -> HttpResponse:
    """Runs go too only if the form that the member confirmed listed every one of them."""
    item = _controlled(request, model, pk)
    found = actions.dependants(item)
    listed = ",".join(str(run.pk) for run in found.runs)
    if request.method == "POST":
        try:
            confirmed = bool(listed) and request.POST.get("runs") == listed
            actions.delete(request.user, item, with_runs=confirmed)
        except actions.InUseError:
            messages.warning(request, "Nothing was deleted. Check the runs below and confirm.")
            return redirect(request.path)
        except actions.KeptError:
            return redirect(request.path)  # That page says why.
        messages.success(request, f"Deleted the {model._meta.verbose_name} “{item}”.")
        if isinstance(item, DemandSet | Drawing):
            return redirect(item.topology)
        return redirect(str(model._meta.verbose_name_plural))

    context = {
        "item": item,
        "noun": model._meta.verbose_name,
        "dependants": found,
        "groups": [
            group
            for group in (found.demand_sets, found.drawings, found.studies, found.runs)
            if group
        ],
        "listed": listed,
        "why_kept": actions.why_kept(item, found),
        "copies": item.copies.count() if isinstance(item, Topology) else 0,
        "blocked": not all(other.may_be_changed_by(request.user) for other in found.items),
    }
    return render(request, "items/delete.html", context)


def _controlled(request: Request, model: Model, pk: int) -> Item:
    item = get_object_or_404(model.objects.for_list(), pk=pk)
    require_control(request.user, item)
    return item
