"""Projects: their list, a page for each, and approving a run."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from planner import actions
from planner.filters import ProjectFilter
from planner.forms.base import RenameForm
from planner.models import Project, Run, Study, Topology
from planner.models.base import label
from planner.views.common import Request, latest_runs, listing

SHOWN = 8


@require_safe
def projects(request: Request) -> HttpResponse:
    sizes = {"topologies": _size(Topology), "runs": _size(Run), "studies": _size(Study)}
    rows = Project.objects.for_list().annotate(label=label(Project), **sizes)
    return render(request, "projects/list.html", listing(request, ProjectFilter, rows))


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: Request) -> HttpResponse:
    form = RenameForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            return redirect(actions.add_project(request.user, **form.naming))
    return render(request, "projects/new.html", {"form": form})


@require_safe
def project(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project.objects.select_related("owner"), pk=pk)
    context = {
        "project": project,
        "approved": Run.objects.for_list().filter(pk=project.approved_run_id or 0).first(),
        "topologies": Topology.objects.for_list().labelled().filter(project=project)[:SHOWN],
        "studies": Study.objects.for_list().filter(project=project)[:SHOWN],
        **latest_runs(project=project),
    }
    return render(request, "projects/detail.html", context)


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    try:
        actions.approve(request.user, run)
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect(run)


@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    actions.withdraw_approval(run)
    return redirect(run)


def _size(model: type[Topology | Run | Study]) -> Coalesce:
    own = model.objects.filter(project=OuterRef("pk")).order_by().values("project")
    return Coalesce(Subquery(own.annotate(n=Count("pk")).values("n")), 0)
